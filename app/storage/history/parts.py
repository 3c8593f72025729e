"""The bulky parts of a job, as JSON. A field added later needs a default, so old jobs still load.

Numbers that are not finite are written NaN and Infinity, as JSON5 has them.
"""

import json
from dataclasses import fields, is_dataclass
from datetime import date
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np
from pydantic import BaseModel, TypeAdapter

from oracles.errors import InputError

T = TypeVar("T")


def encoded(part: object) -> str:
    return json.dumps(part, default=_plain, separators=(",", ":"), check_circular=False)


def decoded(text: str, kind: type[T]) -> T:
    return cast(T, _reader(cast(type, kind)).validate_python(json.loads(text)))


def damaged(job: int) -> InputError:
    return InputError(f"The record of job {job} in the history is damaged, and cannot be opened.")


@cache
def _reader(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind))


def _plain(value: Any) -> object:
    if is_dataclass(value):
        return {name: getattr(value, name) for name in _field_names(type(value))}  # type: ignore[arg-type]
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, date):
        return value.isoformat()
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else list(value)
