"""From the variables, rules and targets in the settings to the terms of the Problem contract."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Literal

from oracles.domain import Domain, LinearConstraint, Plan, Variable
from oracles.errors import InputError
from oracles.models.custom.model import Question
from oracles.models.custom.settings import CustomSettings, LimitSettings, LinearSettings
from oracles.problem import Limit, Objective


def question_of(settings: CustomSettings) -> Question:
    domain, outputs = domain_of(settings), outputs_of(settings)
    objective = _objective(settings)
    if not outputs:
        raise InputError("The study asks nothing of the model. Give it an objective or a limit.")
    limits = tuple(made for limit in settings.limits for made in _limits(limit, outputs))
    costs = tuple(variable.cost or 0.0 for variable in settings.variables)
    return Question(domain, outputs, objective, limits, costs, start_of(settings, domain))


def outputs_of(settings: CustomSettings) -> tuple[str, ...]:
    """The outputs that the study needs, the objective first."""
    limited = (name for limit in settings.limits for name in (limit.output, limit.per))
    return tuple(dict.fromkeys(name for name in (settings.objective, *limited) if name))


def domain_of(settings: CustomSettings) -> Domain:
    names = [variable.name for variable in settings.variables]
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f'variables: {count} of them are named "{name}". Give each its own name.')
    variables = (
        Variable(v.name, v.low, v.high, natural_low=v.low == 0) for v in settings.variables
    )
    rules = (_rule(rule, number, names) for number, rule in enumerate(settings.linear, 1))
    return Domain(tuple(variables), tuple(rules))


def start_of(settings: CustomSettings, domain: Domain) -> Plan | None:
    start = tuple(v.start for v in settings.variables if v.start is not None)
    if not start:
        return None
    for variable in settings.variables:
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


def _objective(settings: CustomSettings) -> Objective:
    maximise = settings.goal == "maximise"
    has_costs = any(variable.cost is not None for variable in settings.variables)
    if settings.objective and has_costs:
        raise InputError(
            f'The study has both objective = "{settings.objective}" and costs for its variables. '
            "Remove one of the two; to combine them, add the costs up in the model."
        )
    if settings.objective:
        return Objective(settings.objective, 0, maximise)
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
