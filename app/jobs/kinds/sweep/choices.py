"""Which of a problem's settings can be swept, and over what."""

from typing import get_args

from pydantic.fields import FieldInfo

from app.study.study import Study
from app.study.tables import SweepSettings
from oracles.settings import presentation


def sweepable(study: Study) -> list[tuple[str, str]]:
    """Each numeric setting's key and title: the study's own targets, other targets, the rest."""
    problem = study.problem
    fields = {
        key: field
        for key, field in type(problem).model_fields.items()
        if field.annotation in (int, float, int | None, float | None)
        and key not in problem.unused()
    }
    if all(presentation(field).advanced for field in fields.values()):
        return []  # Such as a time-out, which changes no plan.

    def rank(key: str) -> tuple[bool, bool, bool]:
        shown = presentation(fields[key])
        return not is_target(key, fields[key]), getattr(problem, key) is None, shown.advanced

    return [(key, fields[key].title or key) for key in sorted(fields, key=rank)]


def default_sweep(study: Study, key: str | None = None) -> SweepSettings | None:
    """A sensible sweep of `key`, or of the first sweepable setting; None if there is none."""
    keys = [name for name, _ in sweepable(study) if key in (None, name)]
    if not keys:
        return None
    key = keys[0]
    field, value = type(study.problem).model_fields[key], getattr(study.problem, key)
    start, stop, points = _around(key, field, value)
    for rule in field.metadata:
        start, stop = max(start, getattr(rule, "ge", start)), min(stop, getattr(rule, "le", stop))
    return SweepSettings(setting=key, start=start, stop=stop, points=points)


def is_target(key: str, field: FieldInfo) -> bool:
    shown = presentation(field)
    return key.startswith(("min_", "max_")) and (shown.group == "Targets" or not is_whole(field))


def is_whole(field: FieldInfo) -> bool:
    return int in (field.annotation, *get_args(field.annotation))


def is_share(field: FieldInfo) -> bool:
    return presentation(field).editor == "percent"


def _around(key: str, field: FieldInfo, value: float | None) -> tuple[float, float, int]:
    if is_share(field):
        if key.startswith("min_") or (value or 0) > 0.5 or key == "max_occupancy":
            return (0.9, 0.99, 10) if (value or 0) >= 0.95 else (0.7, 0.95, 6)
        step = float(f"{(value or 0.1) / 3:.1g}")
        return step, min(round(6 * step, 12), 0.9), 6
    if is_whole(field):
        middle = round(value or 0)
        return max(middle // 2, 1 if middle else 0), max(middle + middle // 2, middle + 4), 5
    low, high = sorted(float(f"{factor * (value or 10):.2g}") for factor in (0.5, 1.5))
    return low, high, 5
