"""From the variables, rules and targets in the settings to the terms of the Problem contract."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from oracles.domain import Domain, LinearConstraint, Plan, Variable, as_typed, typed_plan
from oracles.errors import InputError
from oracles.models.custom.rows import LimitSettings, LinearSettings, VariableSettings
from oracles.problem import Limit, Objective


@dataclass(frozen=True)
class Event:
    """That a replication's `output`, divided by its `per` if there is one, lies within bounds.

    A limit on a chance or a percentile is a limit on the mean of such a yes or no.
    """

    output: str
    per: str | None
    at_least: float | None
    at_most: float | None

    def happens(self, top: float, bottom: float) -> bool:
        """A ratio of nothing to nothing, such as service when nobody came, is within any bounds."""
        if not top and not bottom:
            return True
        value = top / bottom if bottom else math.copysign(math.inf, top)
        too_low = self.at_least is not None and value < self.at_least
        return not too_low and (self.at_most is None or value <= self.at_most)


@dataclass(frozen=True)
class Percentile:
    """One that a target names, to be shown with the plan."""

    name: str
    output: str
    per: str | None
    share_below: float


@dataclass(frozen=True)
class Formulation:
    """What is asked of a model. `outputs` are the rows that the objective and limits use."""

    domain: Domain
    outputs: tuple[str | Event, ...]
    objective: Objective
    limits: tuple[Limit, ...] = ()
    costs: tuple[float, ...] = ()
    start: Plan | None = None
    notes: tuple[str, ...] = ()
    percentiles: tuple[Percentile, ...] = ()


def formulate(
    variables: Sequence[VariableSettings],
    rules: Sequence[LinearSettings],
    objective: str | None,
    maximise: bool,
    targets: Sequence[LimitSettings],
) -> Formulation:
    domain, goal = domain_of(variables, rules), _objective(objective, maximise, variables)
    rows: dict[str | Event, int] = {objective: 0} if objective else {}
    limits = tuple(limit for target in targets for limit in _limits(target, rows))
    if not rows:
        raise InputError("The study asks nothing of the model. Give it an objective or a target.")
    percentiles = (
        Percentile(f"{t.quantity}, {_ordinal(p)} percentile", t.output, t.per, p / 100)
        for t in targets
        if (p := t.percentile)
    )
    costs = tuple(variable.cost or 0.0 for variable in variables)
    start = start_of(variables, domain)
    return Formulation(domain, tuple(rows), goal, limits, costs, start, (), tuple(percentiles))


def outputs_of(objective: str | None, targets: Sequence[LimitSettings]) -> tuple[str, ...]:
    """The outputs that the study needs, the objective first."""
    limited = (name for target in targets for name in (target.output, target.per))
    return tuple(dict.fromkeys(name for name in (objective, *limited) if name))


def domain_of(variables: Sequence[VariableSettings], rules: Sequence[LinearSettings]) -> Domain:
    name, count = Counter(variable.name for variable in variables).most_common(1)[0]
    if count > 1:
        raise InputError(f'variables: {count} of them are named "{name}". Give each its own name.')
    axes = tuple(row.variable() for row in variables)
    return Domain(axes, tuple(_rule(rule, number, axes) for number, rule in enumerate(rules, 1)))


def start_of(variables: Sequence[VariableSettings], domain: Domain) -> Plan | None:
    start = [v.start for v in variables if v.start is not None]
    if not start:
        return None
    for variable in variables:
        if variable.start is None:
            raise InputError(f'variables: "{variable.name}" has no start. Give all one, or none.')
    return typed_plan(domain, start, "variables: the starting plan is not allowed")


def _rule(rule: LinearSettings, number: int, variables: Sequence[Variable]) -> LinearConstraint:
    """A rule is stated in values, and kept in positions."""
    if len(rule.weights) != len(variables):
        raise InputError(
            f"linear: rule {number} has {len(rule.weights)} weights, but needs one for each "
            f"variable ({', '.join(v.name for v in variables)})."
        )
    terms = list(zip(rule.weights, variables, strict=True))
    for weight, variable in terms:
        if weight and variable.choices:
            raise InputError(
                f'linear: rule {number} gives a weight to "{variable.name}", whose choices are no '
                "numbers. Make that weight 0, and rule plans out with feasible(x) instead."
            )
    total = " + ".join(v.name if w == 1 else f"{w:g} × {v.name}" for w, v in terms if w) or "0"
    offset = sum(as_typed(w) * as_typed(v.origin) for w, v in terms if v.origin)
    return LinearConstraint(
        rule.name or f"{total.replace('+ -', '− ')} is {_bounds(rule.at_least, rule.at_most)}",
        tuple(w if v.step == 1 else float(as_typed(w) * as_typed(v.step)) for w, v in terms),
        -math.inf if rule.at_least is None else float(as_typed(rule.at_least) - offset),
        math.inf if rule.at_most is None else float(as_typed(rule.at_most) - offset),
    )


def _bounds(at_least: float | None, at_most: float | None) -> str:
    sides = (("at least", at_least), ("at most", at_most))
    return " and ".join(f"{words} {bound:g}" for words, bound in sides if bound is not None)


def _inequality(quantity: str, at_least: float | None, at_most: float | None) -> str:
    if at_most is None:
        return f"{quantity} ≥ {at_least:g}"
    return f"{'' if at_least is None else f'{at_least:g} ≤ '}{quantity} ≤ {at_most:g}"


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


def _limits(target: LimitSettings, rows: dict[str | Event, int]) -> Iterator[Limit]:
    """A target's one or two limits. What they read is added to `rows`."""

    def row(wanted: str | Event) -> int:
        return rows.setdefault(wanted, len(rows))

    def chance(least: float | None, most: float | None, bound: float, side: str = "") -> Limit:
        own_name = target.name and f"{target.name}{side}"
        name = own_name or f"Chance of {_inequality(target.quantity, least, most)}"
        event = Event(target.output, target.per, least, most)
        return Limit(name, row(event), ">=", bound, share=True)

    least, most = target.at_least, target.at_most
    lower, upper = (" (lower)", " (upper)") if None not in (least, most) else ("", "")
    if target.chance is not None:
        yield chance(least, most, target.chance)
    elif target.percentile is not None:
        below = as_typed(target.percentile) / 100
        if least is not None:
            yield chance(least, None, float(1 - below), lower)
        if most is not None:
            yield chance(None, most, float(below), upper)
    else:
        output, per = row(target.output), row(target.per) if target.per else None
        sides: list[tuple[Literal["<=", ">="], float | None, str]] = [
            (">=", least, lower),
            ("<=", most, upper),
        ]
        for sense, bound, side in sides:
            if bound is not None:
                name = f"{target.name or target.quantity}{side}"
                yield Limit(name, output, sense, bound, per, target.share)


def _ordinal(number: float) -> str:
    is_teen = number // 10 == 1
    ending = "th" if is_teen else {1.0: "st", 2.0: "nd", 3.0: "rd"}.get(number % 10, "th")
    return f"{number:g}{ending}"
