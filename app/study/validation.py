"""Turns pydantic's complaints into messages that name the cause and the place."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from app.study.tables import RunSettings
from oracles.errors import InputError, suggestion
from oracles.settings import Settings, presentation

S = TypeVar("S", bound=Settings)

_BOUNDS = {
    "greater_than": ("gt", "more than"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "less than"),
    "less_than_equal": ("le", "at most"),
}
_KINDS = {
    "int_": "must be a whole number",
    "float_": "must be a number",
    "finite_": "must be a finite number",
    "bool_": "must be true or false",
    "string_type": "must be text, in quotes",
    "tuple_type": "must be a list, such as [1, 2]",
    "model_type": "must be a table, such as { key = value }",
}


class SettingError(InputError):
    """A setting that cannot be accepted. `place` is the path of keys to it within its table."""

    def __init__(
        self, table: str, place: tuple[str | int, ...], cause: str, given: str = ""
    ) -> None:
        super().__init__(table, place, cause, given)
        self.table, self.place, self.cause, self.given = table, place, cause, given

    def __str__(self) -> str:
        path = "".join(f" (entry {p + 1})" if isinstance(p, int) else f".{p}" for p in self.place)
        where = f"[{self.table}] {path.lstrip('.')}".rstrip()
        given = f", but is {self.given}" if self.given else ""
        return f"{where}: {self.cause.rstrip('.')}{given}{'' if self.cause.endswith('?') else '.'}"


def validated(kind: type[S], values: object, table: str) -> S:
    """The settings, or a SettingError for the first thing wrong. A mistyped key comes first."""
    try:
        return kind.model_validate(dict(values) if isinstance(values, Mapping) else values)
    except ValidationError as failure:
        error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise _explained(kind, error, table) from None


def _explained(kind: type[Settings], error: ErrorDetails, table: str) -> SettingError:
    code, context = error["type"], error.get("ctx", {})
    place, owner = _located(kind, error["loc"], code == "extra_forbidden")
    if code == "extra_forbidden":
        hint = suggestion(str(place[-1]), owner.model_fields)
        hint = "It belongs under [run]." if place[-1] in RunSettings.model_fields else hint
        return SettingError(table, place, f"unknown key. {hint}")
    if code == "missing":
        return SettingError(table, place, "needs a value")
    if code in ("value_error", "assertion_error"):
        return SettingError(table, place, str(context["error"]))
    if code == "string_too_short":
        return SettingError(table, place, "must not be empty")
    if code in ("too_short", "too_long"):
        words, key = ("least", "min_length") if code == "too_short" else ("most", "max_length")
        entries = "1 entry" if context[key] == 1 else f"{context[key]:,} entries"
        return SettingError(table, place, f"must have at {words} {entries}")
    if code in _BOUNDS:
        key, words = _BOUNDS[code]
        cause = f"must be {words} {context[key]:,.10g}"
    elif code == "literal_error":
        cause = f"must be {context['expected']}".replace("'", '"')
    else:
        general = error["msg"][0].lower() + error["msg"][1:]
        cause = next((text for start, text in _KINDS.items() if code.startswith(start)), general)
    given, field = (
        _shortened(error["input"]),
        owner.model_fields.get(str(place[-1] if place else "")),
    )
    if code.startswith("less") and field and presentation(field).editor == "percent":
        given += " (write a share as a fraction: 0.95 for 95%)"
    return SettingError(table, place, cause, given)


def _located(
    kind: type[Settings], location: tuple[str | int, ...], ends_unknown: bool
) -> tuple[tuple[str | int, ...], type[Settings]]:
    """The path without pydantic's names for members of a union, and the table at its end."""
    place: list[str | int] = []
    for i, step in enumerate(location):
        if isinstance(step, int) or (ends_unknown and i == len(location) - 1):
            place.append(step)
        elif step in kind.model_fields:
            place.append(step)
            kind = next(nested_settings(kind.model_fields[step].annotation), kind)
    return tuple(place), kind


def nested_settings(annotation: Any) -> Iterator[type[Settings]]:
    """The tables that a setting's type contains."""
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        yield annotation
    for inner in get_args(annotation):
        yield from nested_settings(inner)


def _shortened(value: object) -> str:
    try:
        text = f'"{value}"' if isinstance(value, str) else str(value)
    except (ValueError, RecursionError):
        return "too large to show"
    text = text.lower() if isinstance(value, bool) else text
    return text if len(text) <= 60 else f"{text[:57]}…"
