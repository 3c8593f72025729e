"""A study's settings, under the titles that the forms give them."""

from collections.abc import Iterable, Iterator

from app.results import wording
from app.study.study import Study
from oracles.settings import Presentation, Settings, presentation

_LONGEST_TEXT = 300
_MOST_VALUES = 60


def assumptions(study: Study) -> list[tuple[str, list[tuple[str, str]]]]:
    """Groups of (title, value). Settings with no value or no effect are left out."""
    groups: list[tuple[str, Settings]] = [
        (study.problem.title, study.problem),
        ("Run", study.run),
        *((key.capitalize(), table) for key, table in study.tables.items()),
    ]
    changed = study.solver.model_dump(exclude_defaults=True)
    usual = {key for key in type(study.solver).model_fields if key not in changed}
    solver = [("Method", study.solver.title), *_lines(study.solver, usual)]
    if usual:
        solver.append(("Other settings" if changed else "Settings", "the defaults"))
    listed = [(title, list(_lines(settings))) for title, settings in groups]
    if study.run.budget is None:
        most = f"Not set, so at most {study.run.most_replications:,} replications"
        listed[1][1].insert(0, ("Budget", most))
    return [*listed, ("Solver", solver)]


def _lines(settings: Settings, skipped: Iterable[str] = ()) -> Iterator[tuple[str, str]]:
    unused = settings.unused().union(skipped)
    for key, field in type(settings).model_fields.items():
        value, title = getattr(settings, key), field.title or key
        if key in unused or value is None or value in ((), ""):
            continue
        if isinstance(value, Settings):
            yield from ((f"{title}: {inner.lower()}", text) for inner, text in _lines(value))
        else:
            yield title, _text(value, presentation(field), is_count=key != "seed")


def _text(value: object, shown: Presentation, is_count: bool = True) -> str:
    if isinstance(value, Settings):
        return ", ".join(f"{title.lower()} {text}" for title, text in _lines(value))
    if isinstance(value, tuple | list):
        between = "\n" if value and isinstance(value[0], Settings | tuple) else ", "
        more = [f"and {len(value) - _MOST_VALUES:,} more"] if len(value) > _MOST_VALUES else []
        return between.join([*(_text(inner, shown) for inner in value[:_MOST_VALUES]), *more])
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float) and is_count:
        if shown.editor == "percent":
            return wording.number(value, percent=True)
        is_one = value == 1 and shown.unit.isalpha() and len(shown.unit) > 2
        return f"{value:,.12g} {shown.unit.removesuffix('s') if is_one else shown.unit}".strip()
    text = str(value)
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"
