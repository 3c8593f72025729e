"""Staffing studies on made-up calls."""

from types import SimpleNamespace

import numpy as np

from app.study.problems.staffing import StaffingWithCalls
from oracles.histories import CallHistory
from oracles.models.staffing.kernels.tally import Rules, Timetable
from oracles.problem import Evidence
from oracles.views import Interval
from tests.oracles.support import simulate

USUAL = {"calls": {"file": "calls.csv"}, "handle_seconds": 180, "min_service_level": 0.8}


def forecast(calls, first_minute=480, slot_minutes=30, **log):
    return CallHistory(np.array([calls], float), first_minute, slot_minutes, forecast=True, **log)


def history(days, first_minute=480, slot_minutes=30, **log):
    return CallHistory(np.array(days, float), first_minute, slot_minutes, **log)


def swinging_history(peak=400, slots=16):
    """Forty days whose volumes differ by far more than chance."""
    rng = np.random.default_rng(0)
    shape = peak * np.sin(np.linspace(0.3, 2.8, slots))
    return history(rng.poisson(rng.gamma(50, 1 / 50, (40, 1)) * shape))


def study(calls, **settings):
    inputs = SimpleNamespace(read=lambda reader, source: calls)
    return StaffingWithCalls(**{**USUAL, **settings}).build(inputs)


def measured(problem, plan, count):
    """By name, each limit's ratio of means; its bound where there is nothing to measure."""
    means = simulate(problem, plan, count).mean(axis=1)
    pers = {None: 1.0, **dict(enumerate(means))}
    return {
        limit.name: means[limit.output] / per if (per := pers[limit.per]) else limit.bound
        for limit in problem.limits
    }


def shortfall(problem, plan, count):
    values = measured(problem, plan, count)
    return np.array([limit.sign * (values[limit.name] - limit.bound) for limit in problem.limits])


def offered(problem, count):
    """Calls as [interval, replication], for a study with a service level per interval."""
    outputs = simulate(problem, problem.starting_plans()[0], count)
    return outputs[[limit.per for limit in problem.limits]]


def evidence_for(problem, plan, count=100):
    def evidence(plan, **baselines):
        means = tuple(simulate(problem, plan, count).mean(axis=1).tolist())
        values = measured(problem, plan, count).values()
        return Evidence(
            plan, means, tuple(Interval(v, v - 0.01, v + 0.02) for v in values), baselines
        )

    return evidence(plan, **{name: evidence(other) for name, other in problem.baselines().items()})


def views_of(problem, plan):
    return {view.title: view for view in problem.views(evidence_for(problem, plan))}


def timetable(intervals, length):
    edges = length * np.arange(intervals + 1)
    return Timetable(edges, np.arange(intervals), edges, length, 0, intervals)


def rules(skills, answer, factors=None, at_once=None, slowdown=0.0):
    queues = 1 + max(map(max, skills))
    ranked = np.array([[*own, *[-1] * (queues - len(own))] for own in skills])
    able = np.array([[queue in own for queue in range(queues)] for own in skills])
    return Rules(
        ranked,
        np.float32(able * (1 if factors is None else factors)),
        np.full(queues, answer),
        np.full(queues, -1.0),
        np.ones(queues, int) if at_once is None else at_once,
        np.zeros(queues),
        slowdown,
        0.0,
    )


def centre(queues, teams, **settings):
    """`queues` gives each name its history, or a pair of that and its own settings."""
    pairs = {name: q if isinstance(q, tuple) else (q, {}) for name, q in queues.items()}
    rows = [{"name": name, **own} for name, (_, own) in pairs.items()]
    teams = [{"name": t, "serves": list(t)} if isinstance(t, str) else t for t in teams]
    given = StaffingWithCalls(**{**USUAL, "queues": rows, "teams": teams, **settings})
    return given.problem_for([calls for calls, _ in pairs.values()])


def whole_day(problem, plan, count, queue=None):
    return problem.whole_day(simulate(problem, plan, count).mean(axis=1), queue)
