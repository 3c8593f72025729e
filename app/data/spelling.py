"""The ways in which one number, date, time or duration is written."""

import datetime
import math
import re
import unicodedata
from functools import lru_cache
from typing import Literal

from app.data.grid import Cell
from app.data.words import fold

Kind = Literal["blank", "number", "date", "time", "text"]
DAY = 86_400
ORDERS = ("dmy", "mdy", "ymd")

_NO_VALUE = re.compile(
    r"|[-–—?.]+|n/?a|n\.a\.|nan|nat|null|none|missing|k\.a\.|\\n|#[a-z/0]+[!?]?", re.IGNORECASE
)
_DECORATION = re.compile(r"^[$€£¥]\s*|\s*([$€£¥]|eur|usd|gbp|pcs|units?|ea|stk|days?)\.?$", re.I)
_NUMBER = {
    name: re.compile(
        rf"[+-]?(\d+|[1-9]\d{{0,2}}((,\d\d)*{group}\d{{3}})+|(?={mark}\d))"
        rf"({mark}\d*)?(e[+-]?\d{{1,3}})?",
        re.ASCII | re.IGNORECASE,
    )
    for name, mark, group in (("point", r"\.", "[, '’]"), ("comma", ",", "[. '’]"))
}
_MONTH_NAMES = (
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février fevrier febrero febbraio februari fevereiro",
    "march märz mrz maerz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_FILLER = re.compile(
    r"st|nd|rd|th|of|de|at|t|w|c|[年月日년월일]|(mon|tue|wed|thu|fri|sat|sun)[a-z]*"
    r"|mo|di|mi|do|fr|sa|so|[a-z]+tag|mittwoch"
)
_CLOCK = re.compile(
    r"(\d{1,2})(?:[:h.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?m\.?|h|uhr)?"
    r"\s*(?:z|[a-z]{1,3}t|utc)?\s*(?:(?:[-–+]|to|bis)\s*\d[\d:.h]*\s*(?:([ap])\.?m\.?|uhr)?)?"
)
_SPAN = re.compile(r"(?:(\d+) days?,? )?(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)")
_SPAN_PART = re.compile(r"(\d+(?:[.,]\d+)?)\s*(ms|h|m|s)[a-z]*\.?,?\s*")
_SPAN_UNITS = {"ms": 0.001, "s": 1, "m": 60, "h": 3600}


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_NO_VALUE.fullmatch(cell))


def number(cell: Cell, mark: str) -> float | None:
    """The value of a cell when decimals follow a "point" or a "comma"."""
    if not isinstance(cell, str):
        return cell if math.isfinite(cell) else None
    if len(cell) > 60:
        return None
    if cell.isdecimal():
        return float(cell)
    text = _DECORATION.sub("", unicodedata.normalize("NFKC", cell).replace("−", "-")).lstrip("'")
    scale = 1.0
    if text.endswith("%"):
        text, scale = text[:-1].rstrip(), 0.01
    elif text.endswith("-") or (text[:1], text[-1:]) == ("(", ")"):
        text, scale = text.strip("()-"), -1.0
    if not _NUMBER[mark].fullmatch(text):
        return None
    digits = re.sub("[, '’]" if mark == "point" else "[. '’]", "", text).replace(",", ".")
    value = float(digits) * scale
    return value if math.isfinite(value) else None


def split_stamp(text: str) -> tuple[str, str]:
    """The date and the time of day in a text. Either may be empty."""
    colon = text.find(":")
    if colon < 0:
        if compact := re.fullmatch(r"(\d{8})[T ]?(\d\d)(\d\d)(\d\d)?Z?", text):
            return compact[1], f"{compact[2]}:{compact[3]}:{compact[4] or '00'}"
        other = re.fullmatch(r"(\S{6,10}) (\d\d?([.h]\d\d){1,2}|\d\d? ?[AaPp][Mm])", text)
        return (other[1], other[2]) if other else (text, "")
    start = colon - 2 if colon > 1 and text[colon - 2].isdigit() else max(colon - 1, 0)
    return text[:start], text[start:]


def day_number(text: str, order: str) -> int | None:
    """The ordinal of a date, or of the first day of a month or week. `order` is for bare digits."""
    if len(text) > 40:
        return None
    text = fold(text)
    try:
        if week := re.fullmatch(r"(\d{4})[- /]?k?w ?(\d\d?)", text):
            return datetime.date.fromisocalendar(int(week[1]), int(week[2]), 1).toordinal()
        year, month, day = _date_parts(text, order)
        if len(year) not in (2, 4) or len(day) > 2 or len(month) > 2:
            return None
        full_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
        date = datetime.date(full_year, int(month), int(day))
    except ValueError:
        return None
    return date.toordinal() if 1900 <= full_year < 2100 else None


def _date_parts(text: str, order: str) -> tuple[str, str, str]:
    """Year, month and day. Raises ValueError for what is no date."""
    digits = re.findall(r"\d+", text)
    names = re.findall(r"[^\W\d]+", re.sub(r"(?<=\d{4})m(?=\d)", "-", text))
    months = [str(MONTHS[name]) for name in names if name in MONTHS]
    if any(name not in MONTHS and not _FILLER.fullmatch(name) for name in names):
        raise ValueError
    if months and len(digits) == 1:
        return digits[0], months[-1], "1"
    if months:
        first, second = digits
        year_first = len(first) == 4 or (order == "ymd" and len(second) == 2)
        return (first, months[-1], second) if year_first else (second, months[-1], first)
    if len(digits) == 1:
        digits = _cut(digits[0], order)
    if len(digits) == 2:
        month, year = sorted(digits, key=len)
        return year if len(year) == 4 else "", month, "1"
    parts = dict(zip("ymd" if digits and len(digits[0]) == 4 else order, digits, strict=True))
    return parts["y"], parts["m"], parts["d"]


def _cut(digits: str, order: str) -> list[str]:
    """The parts of a date without separators, whose leading zero a spreadsheet may have dropped."""
    digits = digits.zfill(len(digits) + len(digits) % 2)
    if len(digits) == 6:
        return [digits[:4], digits[4:]] if order == "ym" else [digits[:2], digits[2:4], digits[4:]]
    if len(digits) != 8:
        raise ValueError
    if order == "ymd":
        return [digits[:4], digits[4:6], digits[6:]]
    return [digits[:2], digits[2:4], digits[4:]]


@lru_cache(maxsize=1 << 17)
def clock(text: str) -> float | None:
    """Seconds after midnight, as written: a time zone is ignored, and a range gives its start."""
    if text[2:3] == ":" and text[-1] not in "Mm":
        try:
            time = datetime.time.fromisoformat(text)
            return time.hour * 3600 + time.minute * 60 + time.second + time.microsecond / 1e6
        except ValueError:
            pass
    found = _CLOCK.fullmatch(fold(text)) if len(text) < 40 else None
    if not found:
        return None
    hour, minute = int(found[1]), int(found[2] or 0)
    second = float((found[3] or "0").replace(",", "."))
    half = found[4] or found[5]
    if half and hour <= 12:
        # In "11:30-12:00 pm" the half of the day belongs to the end of the range.
        other_half = not found[4] and hour == 11 and bool(re.search(r"[-–o]\s*12", text))
        hour = hour % 12 + (12 if (half == "p") != other_half else 0)
    return hour * 3600 + minute * 60 + second if hour < 48 and minute < 60 and second < 61 else None


def span(text: str) -> float | None:
    """The seconds in 0:03:20, 3:20, 3m 20s or PT3M20S."""
    if len(text) > 40:
        return None
    text = re.sub(r"^pt|^1899-12-3\d[ t]", "", fold(text))
    if found := _SPAN.fullmatch(text):
        days, hours, minutes, seconds = (float(n.replace(",", ".")) for n in found.groups("0"))
        return days * DAY + hours * 3600 + minutes * 60 + seconds
    if text and not _SPAN_PART.sub("", text):
        parts = _SPAN_PART.findall(text)
        return sum(float(size.replace(",", ".")) * _SPAN_UNITS[unit] for size, unit in parts)
    return None


@lru_cache(maxsize=1 << 16)
def kind_of(cell: Cell) -> Kind:
    if not isinstance(cell, str):
        return "number"
    if is_blank(cell):
        return "blank"
    if number(cell, "point") is not None or number(cell, "comma") is not None:
        return "number"
    date = split_stamp(cell)[0]
    if date and any(day_number(date, order) for order in ORDERS):
        return "date"
    return "text" if clock(cell) is None and span(cell) is None else "time"
