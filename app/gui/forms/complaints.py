"""What is wrong with a setting, in the form's own words rather than the study file's."""

import re
from collections.abc import Mapping
from typing import Any

from app.gui.forms.numbers import Unreadable, write_number
from app.study.validation import SettingError
from oracles.settings import Settings, presentation


def complaint(
    kind: type[Settings], values: Mapping[str, Any], error: SettingError, named: bool = False
) -> str:
    """`named` puts the setting's title first, for a message that is not right beside it."""
    key = str(error.place[0]) if error.place else ""
    field, value = kind.model_fields.get(key), values.get(key)
    typed = [
        v for v in (value if isinstance(value, list) else [value]) if isinstance(v, Unreadable)
    ]
    cause = typed[0].reason if typed else titled(kind, error.cause)
    if field and presentation(field).editor == "percent" and not typed:
        cause = re.sub(r"[0-9.]*[0-9]$", lambda m: f"{write_number(float(m[0]), True)}%", cause)
    if cause.startswith(("must", "needs")):
        cause = f"this {cause}"
    sentence = cause[0].upper() + cause[1:] + ("" if cause.endswith((".", "?")) else ".")
    return f"{field.title}: {sentence}" if named and field else sentence


def titled(kind: type[Settings], text: str) -> str:
    """The text with each key of the study file, such as min_fill_rate, as the form calls it."""
    for key, field in kind.model_fields.items():
        if "_" in key:
            text = re.sub(rf"(?<![\w/\\.]){key}(?!\w|\.\w)", f"“{field.title}”", text)
    return text
