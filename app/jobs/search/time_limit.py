"""Turns a time limit into a budget, since solvers plan their work in replications."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solvers.sampling.sampler import Sampler

_PATH = ("pace",)
_TRIAL_SHARE = 0.03
_UNLIMITED = 1e18


@dataclass(frozen=True)
class Pace:
    """A trial of `spent` replications showed that `per_second` is a safe rate to plan on."""

    spent: int
    per_second: float


def measure_pace(sampler: "Sampler", seconds: float, width: int) -> Pace:
    """A budget too small for a trial is not cut: the clock alone then keeps the time."""
    problem = sampler.problem
    plan = problem.fixed_start() or problem.domain.random_plan(sampler.rng("pace"))
    # Beside a fast kernel, the solver's own work takes much of the time.
    safety = 0.4 if problem.in_process else 0.85
    count, step, took, rate = width, width, 0.0, _UNLIMITED
    most = sampler.remaining * _TRIAL_SHARE
    try:
        if count + step <= most:
            sampler.observe([plan], _PATH, count)  # Worker processes start here.
        while took < _TRIAL_SHARE * seconds / 2 and count + step <= most:
            began = sampler.control.clock()
            sampler.observe([plan], _PATH, count := count + step)
            took = max(sampler.control.clock() - began, 1e-9)
            rate, step = safety * step / took, 2 * step
    finally:
        sampler.release(_PATH)
    return Pace(sampler.spent, rate)
