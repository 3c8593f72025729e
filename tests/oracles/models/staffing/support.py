"""Staffing studies on made-up calls."""

from types import SimpleNamespace

import numpy as np

from app.study.problems.staffing import StaffingWithCalls
from oracles.histories import CallHistory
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
    return {
        limit.name: means[limit.output] / means[limit.per] if means[limit.per] else limit.bound
        for limit in problem.limits
    }


def shortfall(problem, plan, count):
    values = measured(problem, plan, count)
    return np.array([limit.sign * (values[limit.name] - limit.bound) for limit in problem.limits])


def offered(problem, count):
    """Calls as [interval, replication], for a study with a service level per interval."""
    outputs = simulate(problem, problem.starting_plans()[0], count)
    return outputs[[limit.per for limit in problem.limits]]
