"""Turns a time limit into a budget, since solvers plan their work in replications."""

import time
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from solvers.control import BudgetSpentError

if TYPE_CHECKING:
    from solvers.sampler import Sampler

_PATH = ("pace",)
_TRIAL_SHARE = 0.03


@dataclass(frozen=True)
class Pace:
    """A trial of `spent` replications showed that `per_second` is a safe rate to plan on."""

    spent: int
    per_second: float


def measure_pace(sampler: "Sampler", seconds: float, width: int) -> Pace:
    problem = sampler.problem
    plan = problem.fixed_start() or problem.domain.random_plan(sampler.rng("pace"))
    count, step, rate, took = 0, width, float(sampler.budget), 0.0
    with suppress(BudgetSpentError):
        sampler.observe([plan], _PATH, count := step)  # Worker processes start here.
        while took < _TRIAL_SHARE * seconds / 2 and count + step <= sampler.budget * _TRIAL_SHARE:
            began = time.perf_counter()
            sampler.observe([plan], _PATH, count := count + step)
            took = max(time.perf_counter() - began, 1e-9)
            rate, step = step / took, 2 * step
    sampler.release(_PATH)
    # Beside a fast kernel, the solver's own work takes much of the time.
    return Pace(sampler.spent, rate * (0.4 if problem.in_process else 0.85))
