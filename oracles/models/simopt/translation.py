"""States a SimOpt problem in the terms of our Problem contract.

SimOpt gives its deterministic constraints only as yes/no tests, several of which forget the
bounds. So the bounds are always ours to enforce, and the rules are written out as linear ones.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from oracles.domain import Domain, LinearConstraint, Variable
from oracles.errors import InputError, suggestion
from oracles.models.custom.formulation import Formulation
from oracles.models.custom.model import WorkerProblem
from oracles.models.custom.source.files import gather
from oracles.models.custom.workers.program import Program
from oracles.models.simopt import adapter
from oracles.problem import Limit, Objective

_VERSION = "1.2.4"
_TIMEOUT_SECONDS = 600.0
_MEMORY_MEGABYTES = 4096
_OBJECTIVE_NAMES = {
    "AMUSEMENTPARK-1": "Visitors lost",
    "EXAMPLE-2": "Value",
    "HOTEL-1": "Revenue",
    "RMITD-1": "Revenue",
    "TABLEALLOCATION-1": "Revenue",
}


def translated(name: str, factors: dict[str, Any]) -> WorkerProblem:
    arguments = (name, *_divided(name, factors))
    try:
        theirs = adapter.their_problem(*arguments)
    except ValidationError as error:
        first = error.errors()[0]
        cause = ": ".join([*map(str, first["loc"][:1]), first["msg"]])
        raise InputError(f"factors: SimOpt refuses them for {name}. {cause}") from None
    except (ValueError, TypeError, IndexError) as error:
        raise InputError(f"factors: SimOpt refuses them for {name}. {error}") from None
    formulation = _formulation(name, theirs)
    script = Path(adapter.__file__)
    program = Program(
        gather(script.parent, script.name, (), ()),
        tuple(variable.name for variable in formulation.domain.variables),
        _TIMEOUT_SECONDS,
        _MEMORY_MEGABYTES,
        (json.dumps(arguments),),
    )
    return WorkerProblem(program, formulation)


def _divided(name: str, factors: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The factors of the problem, and those of its model."""
    try:
        kind = adapter.their_class(name)
    except (ImportError, StopIteration):
        raise InputError(
            f"{name} needs simoptlib {_VERSION}, which is not installed, and which the packaged "
            'app lacks. In the folder of SimLattice\'s source: pip install ".[simopt]"'
        ) from None
    of_problem = set(kind.specifications) - {"budget"}
    of_model = set(kind.model_class.specifications) - kind.model_decision_factors
    for key in factors:
        if key not in of_problem | of_model:
            hint = suggestion(key, sorted(of_problem | of_model))
            raise InputError(f'factors: {name} has no factor "{key}" that can be set. {hint}')
    return (
        {key: value for key, value in factors.items() if key in of_problem},
        {key: value for key, value in factors.items() if key in of_model},
    )


def _formulation(name: str, theirs: Any) -> Formulation:
    domain = _domain(name, theirs)
    start = tuple(int(x) for x in theirs.factors["initial_solution"])
    if objection := domain.objection(start):
        raise InputError(f"factors: set initial_solution, as {list(start)} won't do: {objection}.")
    objective = Objective(_OBJECTIVE_NAMES.get(name, "Cost"), 0, maximise=theirs.minmax[0] > 0)
    notes = (f"SimOpt's {name}: {theirs.class_name}.",)
    formulation = Formulation(domain, ("objective",), objective, start=start, notes=notes)
    return (
        _with_contamination_limits(formulation, theirs.factors)
        if name == "CONTAM-1"
        else formulation
    )


def _with_contamination_limits(formulation: Formulation, factors: dict[str, Any]) -> Formulation:
    """The one discrete problem with stochastic constraints. Its cost needs no simulation."""
    stages = range(formulation.domain.dimension)
    for key in ("prev_cost", "error_prob", "upper_thres"):
        if len(factors[key]) != len(stages):
            raise InputError(f"factors: {key} needs a value for each of the {len(stages)} stages.")
    limits = (
        Limit(f"Stage {i + 1} under control", i, ">=", 1 - factors["error_prob"][i], share=True)
        for i in stages
    )
    return replace(
        formulation,
        outputs=tuple(f"constraint {i + 1}" for i in stages),
        objective=Objective("Cost", None),
        limits=tuple(limits),
        costs=tuple(factors["prev_cost"]),
    )


def _domain(name: str, theirs: Any) -> Domain:
    rules = tuple(_rules(name, theirs.model.factors, theirs.dim))
    highs = theirs.upper_bounds
    if name == "TABLEALLOCATION-1":
        highs = [rules[0].high // seats for seats in rules[0].weights]
    variables = (
        Variable(f"x{number}", _whole(low), _whole(high), natural_low=True, natural_high=True)
        for number, (low, high) in enumerate(zip(theirs.lower_bounds, highs, strict=True), 1)
    )
    return Domain(tuple(variables), rules)


def _rules(name: str, factors: dict[str, Any], dimension: int) -> Iterator[LinearConstraint]:
    if name == "TABLEALLOCATION-1":
        seats, most = tuple(factors["table_cap"]), factors["capacity"]
        if len(seats) != dimension or min(seats) < 1:
            raise InputError(f"factors: table_cap needs {dimension} table sizes, each 1 or more.")
        yield LinearConstraint(f"at most {most} seats in all", seats, high=most)
    elif name == "AMUSEMENTPARK-1":
        most = factors["park_capacity"]
        yield LinearConstraint(f"at most {most} places in all", (1,) * dimension, high=most)
    elif name == "RMITD-1":
        for i in range(1, dimension):
            weights = tuple((j == i - 1) - (j == i) for j in range(dimension))
            yield LinearConstraint(f"x{i} is at least x{i + 1}", weights, low=0)


def _whole(bound: float) -> int | None:
    return int(bound) if math.isfinite(bound) else None
