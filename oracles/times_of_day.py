"""Times of day, as a study gives them and as notes show them."""

import datetime
import re

MINUTES_A_DAY = 24 * 60
_TIME = re.compile(r"(\d{1,2}):([0-5]\d)(?::00)?")


def minute_of(text: str) -> int:
    """Minutes after midnight, from "00:00" to "24:00"."""
    match = _TIME.fullmatch(text.strip())
    if not match or (minute := 60 * int(match[1]) + int(match[2])) > MINUTES_A_DAY:
        raise ValueError(f'"{text}" is not a time of day in hours and minutes, such as "07:30"')
    return minute


def tidy_time(value: object) -> object:
    """A time from a study file, quoted or not, as "HH:MM"."""
    if value is None:
        return None
    minute = minute_of(value.isoformat() if isinstance(value, datetime.time) else str(value))
    return "24:00" if minute == MINUTES_A_DAY else time_text(minute)


def time_text(minute: int) -> str:
    return f"{minute // 60 % 24:02}:{minute % 60:02}"
