"""Spreads daily totals over the day, by a profile that the user gives."""

import re
from dataclasses import replace

import numpy as np

from app.data.calls.slots import Slots
from app.data.cells.numbers import number
from app.data.cells.times import DAY, time_of_day
from oracles.errors import InputError

_LINE = re.compile(r"(.*\S)[\s=]+(\S+?)\s*%?")


def spread(slots: Slots, profile: str, day_starts: str | None) -> Slots:
    first, width, shares = _read_profile(profile, day_starts)
    totals = slots.counts[:, 0]
    if slots.forecast:
        counts = np.outer(totals, shares)
    else:
        # Each call falls in a slot by chance: exact shares would make the days too smooth.
        chance = np.random.Generator(np.random.PCG64(0))
        counts = chance.multinomial(totals.astype(np.int64), shares).astype(float)
    return replace(slots, counts=counts, first_minute=first, slot_minutes=width)


def _read_profile(profile: str, day_starts: str | None) -> tuple[int, int, np.ndarray]:
    start = time_of_day(day_starts or "00:00") or 0
    shares: dict[int, float] = {}
    for line in filter(None, map(str.strip, re.split(r"[\n;]|, ", profile))):
        found = _LINE.fullmatch(line)
        time = time_of_day(found[1].strip(' "=')) if found else None
        share = number(found[2].replace(",", "."), "point") if found else None
        if time is None or share is None or not 0 <= share < 1e12:
            raise InputError(f'The profile has "{line}". Write a time and a share, as "08:00 12".')
        minute = int(time + DAY * (time < start)) // 60
        if minute in shares:
            raise InputError(f'The profile has the time of "{line}" twice.')
        shares[minute] = share
    minutes = np.array(sorted(shares))
    if len(shares) < 2 or not any(shares.values()):
        raise InputError("The profile needs at least two time slots, and a share above zero.")
    # Each share lasts until the next time, and the last as long as the one before it.
    lengths = np.diff(minutes, append=2 * minutes[-1] - minutes[-2])
    width = int(np.gcd.reduce(lengths))
    parts = lengths // width
    weights = np.repeat([shares[minute] for minute in minutes.tolist()] / parts, parts)
    return int(minutes[0]), width, weights / weights.sum()
