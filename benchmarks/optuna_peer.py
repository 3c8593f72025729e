"""Optuna's samplers with constraints, as peers for the default solver."""

import warnings

import optuna

from oracles.domain import Plan
from oracles.problem import Problem
from solvers.sampling.sampler import Sampler


def optuna_plan(
    problem: Problem, seed: int, budget: int, trials: int, kind: str = "tpe"
) -> Plan | None:
    """The best trial that looked feasible. Trials share the budget, and their random numbers."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore")
    sampler = Sampler(problem, seed, budget)

    def objective(trial: optuna.Trial) -> float:
        plan = tuple(trial.suggest_int(v.name, v.low, v.high) for v in problem.domain.variables)
        trial.set_user_attr("plan", plan)
        if plan not in problem.domain:
            trial.set_user_attr("excess", [1e6] * len(problem.limits))
            return 1e9
        estimate = sampler.estimate([plan], ("optuna",), budget // trials)[0]
        trial.set_user_attr("excess", list(estimate.excess))
        return estimate.cost

    excess = (lambda trial: trial.user_attrs["excess"]) if problem.limits else None
    if kind == "gp":
        chooser = optuna.samplers.GPSampler(seed=seed, constraints_func=excess)
    else:
        chooser = optuna.samplers.TPESampler(seed=seed, multivariate=True, constraints_func=excess)
    search = optuna.create_study(sampler=chooser)
    search.optimize(objective, n_trials=trials)
    feasible = [t for t in search.trials if max(t.user_attrs["excess"], default=0) <= 0]
    return tuple(min(feasible, key=lambda t: t.value).user_attrs["plan"]) if feasible else None
