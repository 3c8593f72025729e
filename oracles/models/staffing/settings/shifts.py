"""Shifts: listed one by one, or generated from rules."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from oracles.errors import InputError
from oracles.models.staffing.settings.limits import MOST_HEADS, MOST_SHIFTS
from oracles.models.staffing.working_day import Day, spans_of
from oracles.settings import Settings, setting
from oracles.times_of_day import MINUTES_A_DAY, minute_of, tidy_time, time_text

_HOURS = r"(\d+:[0-5]\d|\d+(?:\.\d+)?)"
_BREAK_WINDOW = re.compile(
    rf"(\d+)\s*(?:min\w*)?\s+after\s+{_HOURS}(?:\s*(?:-|–|to)\s*{_HOURS})?\s*(?:h|hours?)?", re.I
)
_FINEST_STAGGER = 15


class Shift(Settings):
    name: str = setting("", "Name", "What the shift is called. Left empty, its times.")
    start: str = setting("09:00", "Start", "When the shift begins.", editor="time")
    hours: float = setting(8, "Length", "From start to end, with breaks.", unit="h", gt=0, le=24)
    breaks: str = setting(
        "", "Breaks", "When the whole shift is off the phones, such as 12:00-12:30, 15:00-15:15."
    )
    wage: float | None = setting(
        None, "Wage", "Pay on this shift. Left empty, the study's wage.", unit="per hour", gt=0
    )
    min_heads: int = setting(0, "At least", "The fewest people on this shift.", ge=0, le=MOST_HEADS)
    max_heads: int | None = setting(
        None, "At most", "The most people on this shift.", ge=0, le=MOST_HEADS
    )

    _tidy_start = field_validator("start", mode="before")(tidy_time)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.max_heads is not None and self.max_heads < self.min_heads:
            raise ValueError(f'shift "{self.label}" has max_heads below min_heads')
        if not self.working_minutes():
            raise ValueError(f'shift "{self.label}" has no working time')
        return self

    @property
    def minutes(self) -> int:
        return round(60 * self.hours)

    @property
    def end(self) -> str:
        return time_text(minute_of(self.start) + self.minutes)

    @property
    def label(self) -> str:
        return self.name.strip() or f"{self.start}–{self.end}"

    def working_minutes(self) -> list[int]:
        """Each minute of the clock that the shift spends on the phones."""
        start, working = minute_of(self.start), set(range(self.minutes))
        for begins, length in spans_of(self.breaks):
            into_shift = (begins - start) % MINUTES_A_DAY
            if into_shift + length > self.minutes:
                raise ValueError(
                    f'the break at {time_text(begins)} is not within shift "{self.label}", '
                    f"which runs from {self.start} to {self.end}"
                )
            working -= set(range(into_shift, into_shift + length))
        return [(start + minute) % MINUTES_A_DAY for minute in sorted(working)]


class _BreakWindow(NamedTuple):
    """A break, and the minutes into the shift between which it begins."""

    minutes: int
    earliest: int
    latest: int

    @property
    def starts(self) -> range:
        """One after another, so that one group is back when the next one leaves."""
        return range(self.earliest, self.latest + 1, max(self.minutes, _FINEST_STAGGER))


def _break_windows(text: str) -> list[_BreakWindow]:
    def minutes_in(hours: str) -> int:
        whole, _, minutes = hours.partition(":")
        return round(60 * float(whole)) + int(minutes or 0)

    windows = []
    for part in filter(None, map(str.strip, re.split("[,;]", text))):
        if not (found := _BREAK_WINDOW.fullmatch(part)) or not int(found[1]):
            raise ValueError(f'"{part}" is not a break with its window, such as "30 after 3-5"')
        ends = sorted([minutes_in(found[2]), minutes_in(found[3] or found[2])])
        windows.append(_BreakWindow(int(found[1]), *ends))
    return sorted(windows, key=lambda window: window.earliest)


class ShiftRule(Settings):
    hours: tuple[Annotated[float, Field(ge=0.25, le=24)], ...] = setting(
        (8,), "Lengths", "From start to end, with breaks, such as 6, 8.", unit="h", min_length=1
    )
    earliest_start: str | None = setting(
        None, "Earliest start", "Left empty, the opening time.", editor="time"
    )
    latest_start: str | None = setting(
        None, "Latest start", "Left empty, the start that ends at closing time.", editor="time"
    )
    step_minutes: int = setting(
        60, "Every", "The time from one start to the next.", unit="min", ge=5, le=MINUTES_A_DAY
    )
    breaks: str = setting(
        "",
        "Breaks",
        'Minutes, and the hours into the shift between which they begin: "30 after 3-5", or '
        '"15 after 2, 30 after 4-5". They are staggered across the window.',
    )
    wage: float | None = setting(
        None, "Wage", "Pay on these shifts. Left empty, the study's wage.", unit="per hour", gt=0
    )

    _tidy_starts = field_validator("earliest_start", "latest_start", mode="before")(tidy_time)

    @field_validator("hours", mode="before")
    @classmethod
    def _one_length_is_a_list(cls, value: object) -> object:
        return (value,) if type(value) in (int, float) else value

    @model_validator(mode="after")
    def _breaks_fit(self) -> Self:
        for pattern in self._break_patterns():
            free_from = 0
            for begins, minutes in pattern:
                if begins < free_from:
                    raise ValueError(f'the breaks "{self.breaks}" overlap')
                free_from = begins + minutes
            if free_from >= 60 * min(self.hours):
                raise ValueError(
                    f'the breaks "{self.breaks}" run to the end of a shift of {min(self.hours):g} '
                    "hours: give that length a rule of its own"
                )
        return self

    @property
    def label(self) -> str:
        return f"{' or '.join(f'{hours:g}' for hours in self.hours)} hours"

    def _break_patterns(self) -> list[list[tuple[int, int]]]:
        """Whoever goes early to one break goes early to all, which keeps the patterns few."""
        windows = _break_windows(self.breaks)
        count = max((len(window.starts) for window in windows), default=1)
        return [
            [(w.starts[turn * len(w.starts) // count], w.minutes) for w in windows]
            for turn in range(count)
        ]

    def _starts(self, day: Day, length: int) -> list[int]:
        """In minutes after midnight. The latest is always among them, or closing goes uncovered."""
        first = minute_of(self.earliest_start) if self.earliest_start else day.opens
        if self.latest_start:
            span = (minute_of(self.latest_start) - first) % MINUTES_A_DAY
        elif day.round_the_clock:
            span = (MINUTES_A_DAY - 1) // self.step_minutes * self.step_minutes
        else:
            until_closing = (day.opens + day.minutes - first - 1) % MINUTES_A_DAY + 1
            span = max(until_closing - length, 0)
        return [first + later for later in (*range(0, span, self.step_minutes), span)]

    def shifts(self, day: Day) -> Iterator[Shift]:
        for hours in self.hours:
            for start in self._starts(day, round(60 * hours)):
                for pattern in self._break_patterns():
                    breaks = ", ".join(
                        f"{time_text(start + begins)}-{time_text(start + begins + minutes)}"
                        for begins, minutes in pattern
                    )
                    yield Shift(start=time_text(start), hours=hours, breaks=breaks, wage=self.wage)


def with_distinct_labels(shifts: Sequence[Shift]) -> tuple[Shift, ...]:
    """Unnamed shifts with the same times are told apart by their breaks."""
    uses = Counter(shift.label for shift in shifts)

    def distinct(shift: Shift) -> Shift:
        if shift.name.strip() or uses[shift.label] == 1 or not shift.breaks:
            return shift
        starts = ", ".join(time_text(begins) for begins, _ in spans_of(shift.breaks))
        return shift.model_copy(update={"name": f"{shift.label} (break {starts})"})

    return tuple(map(distinct, shifts))


def shifts_on_offer(
    listed: Sequence[Shift], rules: Sequence[ShiftRule], day: Day
) -> tuple[Shift, ...]:
    """Those listed, then those that the rules add."""
    shifts = {(shift.label, shift.breaks): shift for shift in listed}
    for rule in rules:
        for shift in rule.shifts(day):
            shifts.setdefault((shift.label, shift.breaks), shift)
            if len(shifts) > MOST_SHIFTS:
                raise InputError(
                    f"The shift rules give more than {MOST_SHIFTS} shifts. Use fewer lengths, a "
                    "longer step between starts, or narrower windows for the breaks."
                )
    return with_distinct_labels(list(shifts.values()))
