"""What kind of value a setting holds, read from its type."""

from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin


@dataclass(frozen=True)
class Kind:
    """`base` is a plain type, a table of settings, or Literal with its `choices`.

    `depth` counts the lists around it, and `length` is set for a list of fixed length.
    """

    base: Any
    optional: bool = False
    depth: int = 0
    length: int | None = None
    choices: tuple[Any, ...] = ()


def kind_of(annotation: Any, optional: bool = False) -> Kind:
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return kind_of(inner[0], optional)
    if origin in (Union, UnionType):
        members = [member for member in inner if member is not NoneType]
        return kind_of(float if float in members else members[0], NoneType in inner)
    if origin is Literal:
        return Kind(Literal, optional, choices=inner)
    if origin in (tuple, list):
        element = kind_of(inner[0])
        length = len(inner) if origin is tuple and ... not in inner else None
        return Kind(element.base, optional, element.depth + 1, length, element.choices)
    return Kind(annotation, optional)
