"""One row of a study's table of shifts."""

from typing import Self

from pydantic import field_validator, model_validator

from oracles.models.staffing.working_day import spans_of
from oracles.settings import Settings, setting
from oracles.times_of_day import MINUTES_A_DAY, minute_of, tidy_time, time_text

MOST_HEADS = 20_000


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
        breaks = ", ".join(time_text(begins) for begins, _ in spans_of(self.breaks))
        times = f"{self.start}–{self.end}" + (f" (break {breaks})" if breaks else "")
        return self.name.strip() or times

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
