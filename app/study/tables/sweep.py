"""The [sweep] table."""

from typing import Self

from pydantic import model_validator

from oracles.settings import Settings, setting


class SweepSettings(Settings):
    start: float = setting(..., "From", "The first value of the setting.")
    stop: float = setting(..., "To", "The last value of the setting.")
    points: int = setting(6, "Points", "How many evenly spaced values to plan for.", ge=2, le=200)
    # Last, because from here on the name hides the function.
    setting: str = setting(..., "Setting", "The setting to sweep, such as min_fill_rate.")

    @model_validator(mode="after")
    def _ends_differ(self) -> Self:
        if self.start == self.stop:
            raise ValueError("start and stop must differ")
        return self
