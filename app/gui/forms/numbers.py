"""Numbers as people type them: with a decimal point or comma, and with thousands marks."""

import math
import re
from decimal import Decimal

_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*")
_SPACERS = re.compile(r"[\s'’_]")


class Unreadable(str):
    """Text that is not what its field needs. It stays as typed, and carries the reason."""

    reason: str

    @classmethod
    def because(cls, text: str, reason: str) -> "Unreadable":
        made = cls(text)
        made.reason = reason
        return made


def read_number(text: str, whole: bool, percent: bool = False) -> int | float | Unreadable:
    bare = _SPACERS.sub("", text).replace("−", "-").removesuffix("%" if percent else "")
    if _GROUPED.fullmatch(bare):
        marks = bare.count(",") + bare.count(".")
        if whole or marks > 1:
            bare = re.sub("[.,]", "", bare)
        elif "," in bare and not percent:
            point, none = bare.replace(",", "."), bare.replace(",", "")
            return Unreadable.because(text, f"Is that {point} or {none}? Type one of those.")
    elif "," in bare and "." in bare:
        last = max(bare.rfind(","), bare.rfind("."))
        if _GROUPED.fullmatch(bare[:last]):
            bare = f"{re.sub('[.,]', '', bare[:last])}.{bare[last + 1 :]}"
    try:
        value = Decimal(bare.replace(",", "."))
        if not math.isfinite(value):
            raise ValueError
    except (ArithmeticError, ValueError):
        return Unreadable.because(text, "This needs a number.")
    if not whole:
        return float(value / 100 if percent else value)
    if value != value.to_integral_value():
        return Unreadable.because(text, "This needs a whole number.")
    return int(value)


def write_number(value: object, percent: bool = False) -> str:
    if not isinstance(value, int | float):
        return "" if value is None else str(value)
    if isinstance(value, int) and not percent:
        return f"{value:,}".replace(",", " ") if abs(value) > 9999 else str(value)
    return f"{(Decimal(repr(value)) * (100 if percent else 1)).normalize():f}"


def read_numbers(text: str, whole: bool) -> list[int | float] | Unreadable:
    """Split at semicolons, spaces, or commas. Fractions with decimal commas need semicolons."""
    bare = text.strip(" ()[]")
    separator = r"[;\s]+" if ";" in bare else r"[,\s]+" if whole else r",?\s+"
    if not whole and ";" not in bare and ("." in bare or bare.count(",") > 1):
        separator = r"[,\s]+"
    values = [read_number(word, whole) for word in re.split(separator, bare) if word]
    if wrong := next((value for value in values if isinstance(value, Unreadable)), None):
        return Unreadable.because(text, f"{wrong}: {wrong.reason}")
    return [value for value in values if not isinstance(value, Unreadable)]
