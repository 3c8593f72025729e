"""Settings are declared once; forms, validation and the reference all come from the declaration."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

from oracles.views import Chart

Editor = Literal["auto", "file", "time", "percent", "lines", "names", "duration"]


@dataclass(frozen=True)
class Presentation:
    """How a form shows a setting, beyond its title and hint."""

    symbol: str = ""
    unit: str = ""
    group: str = ""
    advanced: bool = False
    editor: Editor = "auto"
    essential: bool = False
    """Where a table marks some settings so, a form puts them first and folds the rest by group."""


def setting(
    default: Any,
    title: str,
    hint: str,
    *,
    symbol: str = "",
    unit: str = "",
    group: str = "",
    essential: bool = False,
    advanced: bool = False,
    editor: Editor = "auto",
    **allowed: Any,
) -> Any:
    """Declare a setting. `allowed` takes pydantic's ranges (ge, lt, …); `...` makes it required.

    TOML has no null, so a setting that can be None must default to None.
    """
    field = Field(default, title=title, description=hint, **allowed)
    field.metadata.append(Presentation(symbol, unit, group, advanced, editor, essential))
    return field


def presentation(field: FieldInfo) -> Presentation:
    return next((m for m in field.metadata if isinstance(m, Presentation)), Presentation())


class Settings(BaseModel):
    """A table of a study file."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _switch_is_no_number(cls, value: object, info: ValidationInfo) -> object:
        if isinstance(value, bool):
            kind = cls.model_fields[str(info.field_name)].annotation
            if bool not in (kind, *get_args(kind)):
                raise ValueError("this is not a true-or-false setting")
        return value

    def advice(self) -> Mapping[str, str]:
        """By setting, why a value that is allowed may still be unwise."""
        return {}

    def previews(self) -> Mapping[str, Chart]:
        """By setting, a small chart of the schedule that the current values give."""
        return {}

    def formulas(self) -> Mapping[str, str]:
        """By setting, the formula that it enters, with the current values filled in."""
        return {}

    def unused(self) -> frozenset[str]:
        """The settings that have no effect, given the others. Forms hide them."""
        return frozenset()
