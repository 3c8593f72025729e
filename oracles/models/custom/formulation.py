"""From the variables, rules and targets in the settings to the terms of the Problem contract."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from oracles.domain import Domain, LinearConstraint, Plan, Variable
from oracles.errors import InputError
from oracles.models.custom.rows import LimitSettings, LinearSettings, VariableSettings
from oracles.problem import Limit, Objective


@dataclass(frozen=True)
class Formulation:
    """What is asked of a model. `outputs` names the rows that the objective and limits use."""

    domain: Domain
    outputs: tuple[str, ...]
    objective: Objective
    limits: tuple[Limit, ...] = ()
    costs: tuple[float, ...] = ()
    start: Plan | None = None
    notes: tuple[str, ...] = ()


def formulate(
    variables: Sequence[VariableSettings],
    rules: Sequence[LinearSettings],
    objective: str | None,
    maximise: bool,
    targets: Sequence[LimitSettings],
) -> Formulation:
    domain, outputs = domain_of(variables, rules), outputs_of(objective, targets)
    goal = _objective(objective, maximise, variables)
    if not outputs:
        raise InputError("The study asks nothing of the model. Give it an objective or a limit.")
    limits = tuple(limit for target in targets for limit in _limits(target, outputs))
    costs = tuple(variable.cost or 0.0 for variable in variables)
    return Formulation(domain, outputs, goal, limits, costs, start_of(variables, domain))


def outputs_of(objective: str | None, targets: Sequence[LimitSettings]) -> tuple[str, ...]:
    """The outputs that the study needs, the objective first."""
    limited = (name for target in targets for name in (target.output, target.per))
    return tuple(dict.fromkeys(name for name in (objective, *limited) if name))


def domain_of(variables: Sequence[VariableSettings], rules: Sequence[LinearSettings]) -> Domain:
    names = [variable.name for variable in variables]
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f'variables: {count} of them are named "{name}". Give each its own name.')
    axes = (Variable(v.name, v.low, v.high, natural_low=v.low == 0) for v in variables)
    linear = (_rule(rule, number, names) for number, rule in enumerate(rules, 1))
    return Domain(tuple(axes), tuple(linear))


def start_of(variables: Sequence[VariableSettings], domain: Domain) -> Plan | None:
    start = tuple(v.start for v in variables if v.start is not None)
    if not start:
        return None
    for variable in variables:
        if variable.start is None:
            raise InputError(f'variables: "{variable.name}" has no start. Give all one, or none.')
    if objection := domain.objection(start):
        raise InputError(f"variables: the starting plan is not allowed, as {objection}.")
    return start


def _rule(rule: LinearSettings, number: int, names: list[str]) -> LinearConstraint:
    if len(rule.weights) != len(names):
        raise InputError(
            f"linear: rule {number} has {len(rule.weights)} weights, but needs one for each "
            f"variable ({', '.join(names)})."
        )
    terms = zip(rule.weights, names, strict=True)
    total = " + ".join(name if w == 1 else f"{w:g} × {name}" for w, name in terms if w) or "0"
    sides = (("at least", rule.at_least), ("at most", rule.at_most))
    bounds = " and ".join(f"{words} {bound:g}" for words, bound in sides if bound is not None)
    return LinearConstraint(
        rule.name or f"{total.replace('+ -', '− ')} is {bounds}",
        rule.weights,
        -math.inf if rule.at_least is None else rule.at_least,
        math.inf if rule.at_most is None else rule.at_most,
    )


def _objective(
    output: str | None, maximise: bool, variables: Sequence[VariableSettings]
) -> Objective:
    has_costs = any(variable.cost is not None for variable in variables)
    if output and has_costs:
        raise InputError(
            f'The study has both objective = "{output}" and costs for its variables. '
            "Remove one of the two; to combine them, add the costs up in the model."
        )
    if output:
        return Objective(output, 0, maximise)
    if not has_costs:
        raise InputError(
            "The study has no objective. Set objective to the name of one of the model's outputs, "
            "or give the variables a cost."
        )
    return Objective("Total" if maximise else "Cost", None, maximise)


def _limits(limit: LimitSettings, outputs: tuple[str, ...]) -> Iterator[Limit]:
    name = limit.name or (f"{limit.output} per {limit.per}" if limit.per else limit.output)
    per = outputs.index(limit.per) if limit.per else None
    both = limit.at_least is not None and limit.at_most is not None
    sides: list[tuple[Literal["<=", ">="], float | None, str]] = [
        (">=", limit.at_least, "lower"),
        ("<=", limit.at_most, "upper"),
    ]
    for sense, bound, side in sides:
        if bound is not None:
            title = f"{name} ({side})" if both else name
            yield Limit(title, outputs.index(limit.output), sense, bound, per, limit.share)
