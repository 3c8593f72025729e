"""Presents a SimOpt problem as a model file, for the workers that run users' own models.

A worker loads it by its path, with the arguments of `their_problem` as JSON in sys.argv.
"""

import functools
import importlib
import json
import sys
from typing import Any

import numpy as np

_MODULUS = 4_294_944_443
"""The smaller of MRG32k3a's two."""


def their_class(name: str) -> Any:
    """From the module that the name begins with. SimOpt's own directory is slow to load."""
    module = importlib.import_module(f"simopt.models.{name.partition('-')[0].lower()}")
    return next(c for c in vars(module).values() if getattr(c, "class_name_abbr", "") == name)


def their_problem(name: str, factors: dict[str, Any], model_factors: dict[str, Any]) -> Any:
    return their_class(name)(fixed_factors=factors, model_fixed_factors=model_factors)


@functools.cache
def _loaded() -> tuple[Any, list[Any]]:
    from mrg32k3a.python import MRG32k3a

    problem = their_problem(*json.loads(sys.argv[1]))
    return problem, [MRG32k3a() for _ in range(problem.model.n_rngs)]


def simulate(x: tuple[int, ...], rng: np.random.Generator) -> dict[str, float]:
    """Each stream starts at a state drawn from the seed: jumping ahead would cost milliseconds."""
    problem, streams = _loaded()
    states = rng.integers(1, _MODULUS, (len(streams), 6)).tolist()
    for stream, state in zip(streams, states, strict=True):
        stream.seed(tuple(state))
        stream.gauss_next = None
    plan = tuple(x)
    problem.model.factors.update(problem.vector_to_factor_dict(plan))
    problem.model.before_replicate(streams)
    problem.before_replicate(streams)
    result = problem.replicate(plan)
    # SimOpt wants stochastic + deterministic ≤ 0, which is −stochastic ≥ deterministic.
    constraints = enumerate(result.stochastic_constraints or (), 1)
    limited = {f"constraint {number}": 0.0 - c.stochastic for number, c in constraints}
    return {"objective": float(result.objectives[0].value()), **limited}
