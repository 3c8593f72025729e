"""The ways in which a time of day or a duration is written."""

import datetime
import re
from functools import lru_cache
from typing import TypeVar

from app.data.arrays import Floats
from app.data.words import fold

Seconds = TypeVar("Seconds", float, Floats)
DAY = 86_400
_CLOCK = re.compile(
    r"(\d{1,2})(?:[:h.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?m\.?|h|uhr)?"
    r"\s*(?:z|[a-z]{1,3}t|utc)?\s*(?:(?:[-–+]|to|bis)\s*(\d[\d:.h]*)\s*(?:([ap])\.?m\.?|uhr)?)?"
)
_DURATION = re.compile(r"(?:(\d+) days?,? )?(?:(\d+):)?(\d+)?:(\d\d(?:[.,]\d+)?)")
_DURATION_PART = re.compile(r"(\d+(?:[.,]\d+)?)\s*(ms|h|m|s)[a-z]*\.?,?\s*")
_DURATION_UNITS = {"ms": 0.001, "s": 1, "m": 60, "h": 3600}


@lru_cache(maxsize=1 << 17)
def time_of_day(text: str) -> float | None:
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
    if found[4] and hour <= 12:
        hour = hour % 12 + 12 * (found[4] == "p")
    elif found[6] and hour <= 12 and (end := time_of_day(f"{found[5]}{found[6]}m")) is not None:
        # In "11:30-12:00 pm" the half of the day belongs to the end of the range.
        hour = int(start_before(hour * 3600 + minute * 60, end) // 3600)
    return hour * 3600 + minute * 60 + second if hour < 48 and minute < 60 and second < 61 else None


def start_before(start: Seconds, end: Seconds) -> Seconds:
    """A start without its AM or PM, placed in the twelve hours that lead up to the end."""
    return (end - (end - start) % (DAY / 2)) % DAY


def duration(text: str) -> float | None:
    """The seconds in 0:03:20, 3:20, :20, 3m 20s or PT3M20S."""
    if len(text) > 40:
        return None
    text = re.sub(r"^pt|^1899-12-3\d[ t]", "", fold(text))
    if found := _DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float(n.replace(",", ".")) for n in found.groups("0"))
        return days * DAY + hours * 3600 + minutes * 60 + seconds
    if text and not _DURATION_PART.sub("", text):
        parts = _DURATION_PART.findall(text)
        return sum(float(size.replace(",", ".")) * _DURATION_UNITS[unit] for size, unit in parts)
    return None
