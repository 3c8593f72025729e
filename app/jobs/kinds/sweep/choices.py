"""Which of a problem's settings can be swept, and over what."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, get_args

from pydantic.fields import FieldInfo

from app.study.study import Study
from app.study.tables import SweepSettings
from oracles.models.custom import CustomSettings
from oracles.models.custom.rows import LimitSettings
from oracles.settings import presentation
from oracles.settings.problem import ProblemSettings


@dataclass(frozen=True)
class Sweepable:
    """A number in a problem's settings. A `key` such as limits.2.at_most leads into a list."""

    key: str
    title: str
    suggested: tuple[float, float, int]
    """A start, a stop and a number of points."""
    unit: str = ""
    whole: bool = False
    share: bool = False

    def settings_at(self, problem: ProblemSettings, value: float) -> dict[str, Any]:
        """The problem's settings with this value, yet to be validated."""
        given = {key: getattr(problem, key) for key in problem.model_fields_set}
        if "." not in self.key:
            return given | {self.key: value}
        name, number, column = self.key.split(".")
        rows = [row.model_dump(exclude_unset=True) for row in getattr(problem, name)]
        rows[int(number) - 1][column] = value
        return given | {name: rows}


def sweepable(study: Study) -> dict[str, Sweepable]:
    """By key: the study's own targets first, then other targets, then the rest."""
    problem = study.problem
    if isinstance(problem, CustomSettings):
        found = (s for pair in enumerate(problem.limits, 1) for s in _own_target(*pair))
    else:
        found = (_setting(key, getattr(problem, key), f) for key, f in _numbers(problem).items())
    return {each.key: each for each in found}


def default_sweep(study: Study, key: str | None = None) -> SweepSettings | None:
    """A sensible sweep of `key`, or of the first sweepable setting; None if there is none."""
    for each in sweepable(study).values():
        if key in (None, each.key):
            start, stop, points = each.suggested
            return SweepSettings(setting=each.key, start=start, stop=stop, points=points)
    return None


def _numbers(problem: ProblemSettings) -> dict[str, FieldInfo]:
    fields = {
        key: field
        for key, field in type(problem).model_fields.items()
        if field.annotation in (int, float, int | None, float | None)
        or _is_plain_duration(field, getattr(problem, key))
    }
    fields = {key: field for key, field in fields.items() if key not in problem.unused()}
    if all(presentation(field).advanced for field in fields.values()):
        return {}  # Such as a time-out, which changes no plan.

    def rank(key: str) -> tuple[bool, bool, bool]:
        shown = presentation(fields[key])
        is_bound = key.startswith(("min_", "max_"))
        is_target = is_bound and (shown.group == "Targets" or not _is_whole(fields[key]))
        return not is_target, getattr(problem, key) is None, shown.advanced

    return {key: fields[key] for key in sorted(fields, key=rank)}


def _is_plain_duration(field: FieldInfo, value: object) -> bool:
    """One with a unit, such as "10 days", is no number to sweep."""
    return presentation(field).editor == "duration" and type(value) is int


def _setting(key: str, value: float | None, field: FieldInfo) -> Sweepable:
    shown, whole = presentation(field), _is_whole(field)
    share = shown.editor == "percent"
    if share:
        is_high = key.startswith("min_") or (value or 0) > 0.5 or key == "max_occupancy"
        start, stop, points = _high_shares(value) if is_high else _low_shares(value)
    else:
        start, stop, points = _wholes_around(value) if whole else _around(value)
    for rule in field.metadata:
        start, stop = max(start, getattr(rule, "ge", start)), min(stop, getattr(rule, "le", stop))
    return Sweepable(key, field.title or key, (start, stop, points), shown.unit, whole, share)


def _own_target(number: int, target: LimitSettings) -> Iterator[Sweepable]:
    name, place = target.name or target.quantity, f"limits.{number}"
    for column, value in (("at_least", target.at_least), ("at_most", target.at_most)):
        if value is None:
            continue
        is_share = target.share or (bool(target.per) and 0 < value < 1)
        start, stop, points = _shares_around(value) if is_share else _around(value)
        # A sweep of one bound must not cross the other.
        if column == "at_least" and target.at_most is not None:
            start, stop = _below(start, stop, target.at_most)
        elif column == "at_most" and target.at_least is not None:
            stop, start = (-end for end in _below(-stop, -start, -target.at_least))
        title = f"{name} {column.replace('_', ' ')}"
        yield Sweepable(f"{place}.{column}", title, (start, stop, points), share=target.share)
    if target.chance:
        chances = _shares_around(target.chance)
        yield Sweepable(f"{place}.chance", f"Chance for {name}", chances, share=True)
    if target.percentile:
        start, stop, points = _shares_around(target.percentile / 100)
        percentiles = max(round(100 * start), 1), max(round(100 * stop), 2), points
        yield Sweepable(f"{place}.percentile", f"Percentile of {name}", percentiles)


def _below(start: float, stop: float, ceiling: float) -> tuple[float, float]:
    return start if start < ceiling else ceiling - (stop - start), min(stop, ceiling)


def _is_whole(field: FieldInfo) -> bool:
    return int in (field.annotation, *get_args(field.annotation))


def _shares_around(value: float) -> tuple[float, float, int]:
    if 0.2 < value < 0.7:
        return round(value - 0.2, 1), round(value + 0.2, 1), 5
    return _high_shares(value) if value > 0.5 else _low_shares(value)


def _high_shares(value: float | None) -> tuple[float, float, int]:
    return (0.9, 0.99, 10) if (value or 0) >= 0.95 else (0.7, 0.95, 6)


def _low_shares(value: float | None) -> tuple[float, float, int]:
    step = float(f"{(value or 0.1) / 3:.1g}")
    return step, min(round(6 * step, 12), 0.9), 6


def _wholes_around(value: float | None) -> tuple[float, float, int]:
    middle = round(value or 0)
    return max(middle // 2, 1 if middle else 0), max(middle + middle // 2, middle + 4), 5


def _around(value: float | None) -> tuple[float, float, int]:
    low, high = sorted(float(f"{factor * (value or 10):.2g}") for factor in (0.5, 1.5))
    return low, high, 5
