"""A walk-in clinic's day, in SimPy: patients see a nurse, and some then see a doctor.

A patient holds a consulting room from the nurse's call until they leave. Times are in minutes.
"""

import simpy

OPEN_MINUTES = 8 * 60
PATIENTS_A_DAY = 100
NURSE_MINUTES = 12
DOCTOR_MINUTES = 18
SHARE_NEEDING_DOCTOR = 0.6
PROMPT_MINUTES = 15


def simulate(x, rng):
    # Draw the whole day first, so that every plan faces the same patients.
    count = rng.poisson(PATIENTS_A_DAY)
    arrivals = rng.uniform(0, OPEN_MINUTES, count).tolist()
    with_nurse = rng.gamma(4, NURSE_MINUTES / 4, count).tolist()
    needs_doctor = rng.random(count) < SHARE_NEEDING_DOCTOR
    with_doctor = (needs_doctor * rng.gamma(3, DOCTOR_MINUTES / 3, count)).tolist()

    env = simpy.Environment()
    nurses = simpy.Resource(env, x.nurses)
    doctors = simpy.Resource(env, x.doctors)
    rooms = simpy.Resource(env, x.rooms)
    totals = {"patients": count, "seen_promptly": 0, "referred": 0, "doctor_wait": 0.0}

    def patient(arrival, nurse_minutes, doctor_minutes):
        yield env.timeout(arrival)
        with rooms.request() as room:
            yield room
            with nurses.request() as nurse:
                yield nurse
                totals["seen_promptly"] += env.now - arrival <= PROMPT_MINUTES
                yield env.timeout(nurse_minutes)
            if doctor_minutes:
                ready = env.now
                with doctors.request() as doctor:
                    yield doctor
                    totals["referred"] += 1
                    totals["doctor_wait"] += env.now - ready
                    yield env.timeout(doctor_minutes)

    for needs in zip(arrivals, with_nurse, with_doctor, strict=True):
        env.process(patient(*needs))
    env.run()
    return totals
