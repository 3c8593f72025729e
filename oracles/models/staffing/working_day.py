"""Spans of time, and the working day cut into intervals."""

import re
from dataclasses import dataclass
from itertools import pairwise

from oracles.times_of_day import MINUTES_A_DAY, minute_of, time_text


def minutes_until(start: int, end: int) -> int:
    """From one time of day to the next showing of another: a whole day if they are the same."""
    return (end - start) % MINUTES_A_DAY or MINUTES_A_DAY


def spans_of(text: str) -> list[tuple[int, int]]:
    """The start and length in minutes of each span in "12:00-12:30, 15:00-15:15"."""
    spans = []
    for part in filter(None, map(str.strip, re.split("[,;]", text))):
        ends = re.split("[-–]", part)
        if len(ends) != 2:
            raise ValueError(f'"{part}" is not a span of time, such as "12:00-12:30"')
        start, end = map(minute_of, ends)
        spans.append((start, minutes_until(start, end)))
    return spans


@dataclass(frozen=True)
class Day:
    """The intervals from `opens` minutes after midnight. Their `edges` are minutes since opening.

    They last `interval` minutes, but for the first and last where the calls cover only a part.
    """

    opens: int
    interval: int
    edges: tuple[int, ...]

    @property
    def count(self) -> int:
        return len(self.edges) - 1

    @property
    def minutes(self) -> int:
        return self.edges[-1]

    @property
    def lengths(self) -> list[int]:
        return [end - start for start, end in pairwise(self.edges)]

    @property
    def round_the_clock(self) -> bool:
        return self.minutes == MINUTES_A_DAY

    @property
    def labels(self) -> list[str]:
        return [self.time(minute) for minute in self.edges[:-1]]

    @property
    def hours_text(self) -> str:
        return f"{self.time(0)} to {self.time(self.minutes)}"

    def time(self, minutes_open: int) -> str:
        return time_text(self.opens + minutes_open)
