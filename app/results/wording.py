"""A result in a planner's words. The window, the command line and the report all use these."""

import math
from dataclasses import dataclass

from app.results.result import Assessment, Check, Evaluation, Outline, Result, Verdict
from oracles.domain import Value
from oracles.plurals import counted
from oracles.problem import Limit
from oracles.views import Cell, Interval, Table, View
from solvers.sampling.reserve import wanted_size

RECOMMENDED = "Recommended"
BORDERLINE = "Borderline plan"
_SHORT_TABLE = 8

VERDICTS: dict[Verdict, str] = {
    "meets": "Meets",
    "too-close": "Too close to call",
    "fails": "Misses",
}


@dataclass(frozen=True)
class Summary:
    """`verdict` sets the colour, and is None when there is no plan.

    `cautions` are reasons to doubt the answer, and `grounds` what it rests on: the data that was
    read, and how the method did in a backtest.
    """

    verdict: Verdict | None
    headline: str
    sentences: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    grounds: tuple[str, ...] = ()

    @property
    def lines(self) -> list[str]:
        parts = self.headline, *self.cautions, *self.sentences, *self.grounds
        return [part for part in parts if part]


def number(value: float, within: float = 0.0, percent: bool = False) -> str:
    """Rounded to the digits that an uncertainty of `within` leaves meaningful."""
    if percent:
        return f"{number(100 * value, 100 * within)}%"
    if not math.isfinite(value):
        return "unknown"
    if not 0 < within < math.inf:
        return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value + 0.0:,.6g}"
    decimals = min(max(1 - math.floor(math.log10(within)), 0), 8)
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"


def cell_text(cell: Cell) -> str:
    if isinstance(cell, int):
        return f"{cell:,}"
    return "" if cell is None else cell if isinstance(cell, str) else number(cell)


def middle(interval: Interval, percent: bool = False) -> str:
    return number(interval.mean, interval.high - interval.low, percent)


def span(interval: Interval, percent: bool = False) -> str:
    """The interval's ends, or nothing for a value that is known exactly."""
    width = interval.high - interval.low
    if not 0 < width < math.inf:
        return ""
    return f"{number(interval.low, width, percent)} to {number(interval.high, width, percent)}"


def estimate(interval: Interval, percent: bool = False, unit: str = "") -> str:
    ends = span(interval, percent)
    return " ".join(filter(None, (middle(interval, percent), unit, ends and f"({ends})")))


def target(limit: Limit) -> str:
    """A bound with more digits than anyone types was worked out, and is shown to four."""
    typed = math.isclose(float(f"{limit.bound:.6g}"), limit.bound) or abs(limit.bound) >= 1e3
    bound = number(limit.bound if typed else float(f"{limit.bound:.4g}"), percent=limit.share)
    return f"{'at most' if limit.sense == '<=' else 'at least'} {bound}"


def plan_text(plan: tuple[Value, ...], most: int = 10) -> str:
    return ", ".join(map(str, plan[:most])) + (", …" if len(plan) > most else "")


def verdict_text(assessment: Assessment) -> str:
    if not assessment.constraints:
        return "No targets to meet"
    if not assessment.replications:
        return "Not checked"
    return VERDICTS[assessment.verdict]


def tightest(outline: Outline, assessment: Assessment) -> list[tuple[Limit, Check]]:
    """The targets, with the one most in doubt or most clearly missed first."""

    def doubt(pair: tuple[Limit, Check]) -> float:
        limit, check = pair
        excess, width = limit.sign * (check.value.mean - limit.bound), _width(check.value)
        return excess / width if width else math.copysign(math.inf, excess or -1)

    pairs = zip(outline.limits, assessment.constraints, strict=True)
    return sorted(pairs, key=doubt, reverse=True)


def named_plans(result: Result) -> dict[str, Assessment]:
    """Every plan to show side by side, under its heading."""
    plans = {RECOMMENDED: result.recommended} if result.recommended else {}
    if result.best and not (result.recommended and result.recommended.plan == result.best.plan):
        alone = "Best found" if result.best.verdict != "fails" else "Nearest found"
        plans[BORDERLINE if result.recommended else alone] = result.best
    return plans | result.baselines


def plans_table(outline: Outline, plans: dict[str, Assessment]) -> Table:
    """Plans side by side: a column each, with a row for the objective and for each target."""
    each, name, unit = list(plans.values()), outline.objective.name, outline.objective.unit
    objective = (
        f"{name} {unit}" if unit.startswith("per ") else f"{name} ({unit})" if unit else name
    )
    rows: list[list[Cell]] = [
        ["Plan", "", *(a.description for a in each)],
        ["Verdict", "", *(verdict_text(a) for a in each)],
        [objective, "", *(estimate(a.objective) for a in each)],
    ]
    for i, limit in enumerate(outline.limits):
        cells = (
            estimate(a.constraints[i].value, limit.share)
            + ", misses" * (len(outline.limits) > 1 and a.constraints[i].verdict == "fails")
            for a in each
        )
        rows.append([limit.name, target(limit), *cells])
    return Table("Plans side by side", ["", "Target", *plans], rows)


def outputs_tables(plans: dict[str, Assessment]) -> list[Table]:
    """One table of all that an own model returns, or none."""
    rows: list[list[Cell]] = [
        [name, *(estimate(a.outputs[name]) if name in a.outputs else "" for a in plans.values())]
        for name in dict.fromkeys(name for plan in plans.values() for name in plan.outputs)
    ]
    return [Table("All outputs", ["Output", *plans], rows)] if rows else []


def result_views(result: Result) -> list[View]:
    """The plans side by side, first when that table is short, and the model's own views."""
    if result.answer is None:
        return []
    plans = plans_table(result.outline, named_plans(result))
    own = [*outputs_tables(named_plans(result)), *result.views]
    views = [plans, *own] if len(plans.rows) <= _SHORT_TABLE else [*own, plans]
    if result.notes:
        views.append(Table("Data and assumptions", [""], [[note] for note in result.notes]))
    return views


def evaluation_table(found: Evaluation, reference: str = "Reference") -> Table:
    if found.reference is None:
        return plans_table(found.outline, {"Your plan": found.plan})
    table = plans_table(found.outline, {"Your plan": found.plan, reference: found.reference})
    shares = [False, *(limit.share for limit in found.outline.limits)]
    gaps = ["", "", *map(_difference, found.differences, shares)]
    rows = [[*row, gap] for row, gap in zip(table.rows, gaps, strict=True)]
    return Table(table.title, [*table.columns, "Difference"], rows[1:])


def _difference(gap: Interval, percent: bool) -> str:
    """Blank where there is no clear one. Shares differ by points, which two decimals resolve."""
    if gap.low <= 0 <= gap.high or (percent and abs(gap.mean) < 5e-5):
        return ""
    size = (
        number(100 * gap.mean, max(100 * _width(gap), 0.1)) + " points" if percent else middle(gap)
    )
    return "+" * (gap.mean > 0) + size


def evaluation_views(found: Evaluation, reference: str = "Reference") -> list[View]:
    """What an own model adds to `evaluation_table`."""
    plans = {"Your plan": found.plan} | ({reference: found.reference} if found.reference else {})
    return [*outputs_tables(plans), *found.views]


def evaluation_sentence(found: Evaluation) -> str:
    objective, parts = found.outline.objective, []
    if found.plan.constraints:
        parts.append(f"Your plan {_fate(found.plan)}.")
    if len(found.plan.constraints) > 1 and found.plan.verdict != "meets":
        parts.append(f"The worst: {_against(*tightest(found.outline, found.plan)[0])}.")
    if found.reference is None:
        return " ".join([*parts, _objective_sentence(found.outline, found.plan)])
    gap = found.differences[0]
    if gap.low <= 0 <= gap.high:
        return " ".join([*parts, f"{objective.name} shows no clear difference."])
    size = gap if gap.mean > 0 else Interval(-gap.mean, -gap.high, -gap.low)
    way = "higher" if gap.mean > 0 else "lower"
    change = f"{objective.name} is {way} with your plan, by {estimate(size, unit=objective.unit)}."
    return " ".join([*parts, change])


def summarise(result: Result) -> Summary:
    answer = result.answer
    if answer is None:
        why = _ending(result) or "The budget ran out before any plan was tried. Raise it."
        return Summary(None, "No plan yet", (why,), grounds=result.readings)
    sentences = [
        _objective_sentence(result.outline, answer),
        _verdict_sentence(result, answer),
        _saving_sentence(result),
        *(_baseline_sentence(result, name, other) for name, other in result.baselines.items()),
        _edge_sentence(result.outline, answer),
        _ending(result),
    ]
    headline = f"{answer.description}."
    if answer.verdict == "fails":
        headline = "No plan was found that meets the targets."
        sentences.insert(0, f"The nearest: {answer.description}.")
    said = tuple(filter(None, sentences))
    return Summary(answer.verdict, headline, said, result.cautions, result.readings)


def _width(interval: Interval) -> float:
    return interval.high - interval.low


def _objective_sentence(outline: Outline, plan: Assessment) -> str:
    objective = outline.objective
    return f"{objective.name}: {estimate(plan.objective, unit=objective.unit)}."


def _against(limit: Limit, check: Check) -> str:
    value = estimate(check.value, limit.share, limit.unit)
    return f"{limit.name} is {value}, against a target of {target(limit)}"


def _verdict_sentence(result: Result, plan: Assessment) -> str:
    if not plan.replications:
        return "These are the search's own figures: the plan was not checked afresh."
    fresh = counted(plan.replications, f"fresh {result.outline.vocabulary.replication}")
    if not plan.constraints:
        return f"Measured on {fresh}."
    count, worst = len(plan.constraints), _against(*tightest(result.outline, plan)[0])
    if plan.verdict == "meets":
        targets = {1: "its target", 2: "both targets"}.get(count, f"all {count} targets")
        sure = f"{number(result.confidence, percent=True)} confidence"
        lead = "" if count == 1 else "The closest: "
        return f"It meets {targets} with {sure}, on {fresh}. {lead}{worst}."
    if plan.verdict == "too-close":
        return f"It is too close to call on {fresh}: {worst}. {_remedy(result)}"
    missed = sum(check.verdict == "fails" for check in plan.constraints)
    lead = f"It misses {missed} of {count} targets. The worst: " if count > 1 else ""
    return f"{lead}{worst}."


def _remedy(result: Result) -> str:
    needed = float(f"{wanted_size(result.outline.limits):.1g}")
    if result.ending == "budget" and result.replications < needed / 2:
        return f"To confirm a target this strict takes a budget of about {needed:,.0f}."
    return "More budget may settle it."


def _saving_sentence(result: Result) -> str:
    best, saving, objective = result.best, result.saving, result.outline.objective
    if not (best and saving and saving.mean > 0):
        return ""
    gain = f"{'gain' if objective.maximise else 'save'} {estimate(saving, unit=objective.unit)}"
    fate = "is too close to call" if best.verdict == "too-close" else "misses a target"
    return f"The borderline plan would {gain}, but {fate}."


def _fate(plan: Assessment) -> str:
    count = len(plan.constraints)
    missed, close = (sum(c.verdict == v for c in plan.constraints) for v in ("fails", "too-close"))
    if plan.verdict == "meets":
        return f"meets the target{'s' * (count > 1)}" if count else "has no targets to meet"
    if plan.verdict == "too-close":
        return "is too close to call"
    if count == 1:
        return "misses the target"
    return f"misses {missed} of {count} targets" + bool(close) * f", with {close} more in doubt"


def _baseline_sentence(result: Result, name: str, other: Assessment) -> str:
    value = " ".join(filter(None, (middle(other.objective), result.outline.objective.unit)))
    return f"The “{name}” plan comes to {value} and {_fate(other)}."


def _edge_sentence(outline: Outline, plan: Assessment) -> str:
    edges = [
        v.name
        for v, x in zip(outline.variables, plan.plan, strict=True)
        if v.low != v.high
        and ((x == v.low and not v.natural_low) or (x == v.high and not v.natural_high))
    ]
    if not edges:
        return ""
    names = ", ".join(edges[:4]) + (" and more" if len(edges) > 4 else "")
    return f"The plan is on the edge of the search range for {names}. A wider range may do better."


def _saving_in_sight(result: Result) -> str:
    share, gain = result.saving_in_sight or 0.0, result.outline.objective.maximise
    if share < 0.0005:
        return f"no {'better' if gain else 'cheaper'} plan is in sight"
    return f"a much longer one might {'gain' if gain else 'save'} about {share:.1%}"


def _ending(result: Result) -> str:
    spent = counted(result.replications, result.outline.vocabulary.replication)
    after = f"after {spent}" if result.replications else "at the start"
    return {
        "budget": "",
        "settled": f"The search settled {after}: {_saving_in_sight(result)}.",
        "time": f"The time limit ended the run {after}.",
        "stopped": f"You stopped the run {after}.",
        "failed": f"The model failed {after}.",
    }[result.ending]
