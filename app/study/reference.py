"""The study-file reference, generated from the settings.

python -m app.study.reference > docs/reference.md
"""

import json
from collections.abc import Iterator
from typing import Any

from pydantic.fields import FieldInfo

from app.study.problems.registry import PROBLEMS
from app.study.study import FORMAT
from app.study.tables import TABLES, RunSettings
from app.study.validation import nested_settings
from oracles.settings import Settings, presentation
from solvers.registry import DEFAULT_SOLVER, SOLVERS

_INTRODUCTION = f"""\
# Study-file reference

This page is generated from the settings by `python -m app.study.reference`.

A study is a TOML file with `format = {FORMAT}`, an optional `title` and `description`, and the
tables below. `[problem]` and `[solver]` each have a `name`. Only `[problem]` is required; the
default solver is `{DEFAULT_SOLVER}`. Paths are relative to the study, shares are fractions
(0.95 for 95%), and an unknown key is an error.
"""
_BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
_NO_PRACTICAL_BOUND = 1e5


def reference() -> str:
    lines = [_INTRODUCTION]
    registries: dict[str, Any] = {"Problems": PROBLEMS, "Solvers": SOLVERS}
    for heading, registry in registries.items():
        lines.append(f"## {heading}\n")
        for name, kind in registry.items():
            lines += [f"### `{name}`\n", f"{kind.title}. {kind.summary}\n", *_tables(kind)]
    lines.append("## Other tables\n")
    others: dict[str, type[Settings]] = {"run": RunSettings, **TABLES}
    for name, table in others.items():
        lines += [f"### `[{name}]`\n", *_tables(table)]
    return "\n".join(lines)


def _tables(kind: type[Settings]) -> Iterator[str]:
    fields, schema = kind.model_fields, kind.model_json_schema()["properties"]
    if fields:
        rows = [_row(key, field, schema[key]) for key, field in fields.items()]
        yield "\n".join(["| Key | Default | Allowed | Meaning |", "| --- " * 4 + "|", *rows, ""])
    for key, field in fields.items():
        for inner in nested_settings(field.annotation):
            yield f"Within `{key}`:\n"
            yield from _tables(inner)


def _row(key: str, field: FieldInfo, schema: dict[str, Any]) -> str:
    look = presentation(field)
    name = " ".join(filter(None, (field.title, look.symbol, look.unit and f"({look.unit})")))
    meaning = f"{name}. {field.description}".replace("|", "\\|")
    return f"| `{key}` | {_default(field)} | {_allowed(field, schema)} | {meaning} |"


def _default(field: FieldInfo) -> str:
    value = field.default
    if field.is_required():
        return "required"
    if isinstance(value, Settings):
        stated = value.model_dump(exclude_defaults=True).items()
        return "`{ " + ", ".join(f"{k} = {json.dumps(v)}" for k, v in stated) + " }`"
    if isinstance(value, tuple) and value and isinstance(value[0], Settings):
        return "an example"
    return "" if value in (None, ()) else f"`{json.dumps(value)}`"


def _allowed(field: FieldInfo, schema: dict[str, Any]) -> str:
    schema = schema.get("anyOf", [schema])[0]
    if choices := schema.get("enum") or schema.get("items", {}).get("enum"):
        return ", ".join(f'`"{choice}"`' for choice in choices)
    bounds = [
        f"{sign} {limit:,g}"
        for rule in field.metadata
        for attribute, sign in _BOUNDS.items()
        if (limit := getattr(rule, attribute, None)) is not None
        and abs(limit) < _NO_PRACTICAL_BOUND
    ]
    kinds = {"array": "list", "string": "text", "boolean": "true or false", "integer": "whole"}
    kind = schema.get("type", "table")
    return ", ".join([kinds.get(kind, kind), *bounds])


if __name__ == "__main__":
    print(reference(), end="")
