"""The study-file keys of this model."""

from typing import ClassVar, Self

from pydantic import model_validator

from oracles.problem import Problem
from oracles.settings import setting
from oracles.settings.problem import Inputs, ProblemSettings

_BUFFER_HINT = "Places shared by the buffers of stations 2 and 3, counting the jobs in service."


class FlowlineSettings(ProblemSettings):
    name: ClassVar[str] = "flowline"
    title: ClassVar[str] = "Production line: least capacity"
    summary: ClassVar[str] = "The slowest three machines that still reach a throughput target."

    min_throughput: float = setting(
        8.858371359,
        "Throughput at least",
        "Finished jobs that the line must deliver.",
        unit="jobs per time unit",
        gt=0,
        le=1e6,
    )
    rates: tuple[int, int] = setting(
        (8, 20), "Machine rates", "The slowest and fastest machine on offer."
    )
    total_buffer: int = setting(20, "Buffer places", _BUFFER_HINT, ge=2, le=60)

    @model_validator(mode="after")
    def _rates_in_order(self) -> Self:
        if not 1 <= self.rates[0] <= self.rates[1] <= 200:
            raise ValueError("rates must be [lowest, highest], between 1 and 200")
        return self

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.papers.flowline.model import LeastCapacity

        return LeastCapacity(self.rates, self.total_buffer, self.min_throughput)


class FlowlineThroughputSettings(ProblemSettings):
    name: ClassVar[str] = "flowline-throughput"
    title: ClassVar[str] = "Production line: most throughput"
    summary: ClassVar[str] = "The best way to share capacity and buffers among three machines."

    total_rate: int = setting(
        20, "Total rate", "The most that the three machines' rates may add up to.", ge=3, le=200
    )
    total_buffer: int = setting(20, "Buffer places", _BUFFER_HINT, ge=2, le=60)

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.papers.flowline.model import MostThroughput

        return MostThroughput(self.total_rate, self.total_buffer)
