"""The bulky parts of a run, as JSON. A field added later needs a default, so old runs still load.

Numbers that are not finite are written NaN and Infinity, as JSON5 has them.
"""

import json
import sqlite3
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from pydantic import TypeAdapter

from app.study.study import Origin, Study
from app.study.study_text import study_text
from oracles.errors import InputError

T = TypeVar("T")


@dataclass(frozen=True)
class Source:
    """The study as it was run, and a digest of each file that it read."""

    settings: dict[str, Any]
    """With every default spelt out, as a later version may have others."""
    text: str
    folder: str
    path: str | None
    fingerprints: dict[str, str]

    @classmethod
    def of(cls, study: Study, fingerprints: dict[str, str]) -> "Source":
        path = str(study.origin.path) if study.origin else None
        return cls(study.to_dict(), study_text(study), str(study.folder), path, fingerprints)

    def study(self) -> Study:
        origin = Origin(Path(self.path), self.text) if self.path else None
        return replace(Study.from_dict(self.settings, self.folder), origin=origin)


def encoded(part: object) -> str:
    return json.dumps(part, default=_plain, separators=(",", ":"), check_circular=False)


def read_part(database: sqlite3.Connection, run: int, name: str, kind: type[T]) -> T | None:
    query = "SELECT json FROM parts WHERE run = ? AND name = ?"
    row = database.execute(query, (run, name)).fetchone()
    try:
        part: T | None = row and _reader(kind).validate_python(json.loads(row[0]))  # type: ignore[arg-type]
    except (ValueError, TypeError):
        raise damaged(run) from None
    return part


def required_part(database: sqlite3.Connection, run: int, name: str, kind: type[T]) -> T:
    part = read_part(database, run, name, kind)
    if part is None:
        raise damaged(run)
    return part


def damaged(run: int) -> InputError:
    return InputError(f"The record of run {run} in the history is damaged, and cannot be opened.")


@cache
def _reader(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind))


def _plain(value: Any) -> object:
    if is_dataclass(value):
        return {name: getattr(value, name) for name in _field_names(type(value))}  # type: ignore[arg-type]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else list(value)
