"""The staffing model, with the table that its calls come from."""

from collections.abc import Sequence
from typing import ClassVar, Self

from app.data import read_calls
from app.data.sources import CallSource
from oracles.histories import CallHistory
from oracles.models.staffing.settings import StaffingSettings
from oracles.problem import Problem
from oracles.settings import Settings, setting
from oracles.settings.problem import Inputs, ProblemSettings

_MADE_UP_CALLS = (40, 70, 110, 140, 150, 145, 130, 115, 100, 105, 120, 125, 115, 95, 75, 50)


class _Calls(Settings):
    """A class of its own, so that forms ask for the table first."""

    calls: CallSource = setting(
        ..., "Calls", "Past calls, or a forecast for one day.", group="Calls"
    )


class StaffingWithCalls(StaffingSettings, _Calls, ProblemSettings):
    name: ClassVar[str] = "staffing"
    title: ClassVar[str] = "Call centre staffing"
    summary: ClassVar[str] = "The cheapest agents per interval or shift that meet service targets."

    @classmethod
    def starter(cls) -> Self:
        rows = (f"{9 + i // 2:02}:{i % 2 * 30:02}\t{n}" for i, n in enumerate(_MADE_UP_CALLS))
        return cls(
            calls=CallSource(cells="\n".join(["Time\tCalls", *rows])),
            handle_seconds=240,
            min_service_level=0.8,
        )

    def histories(self, inputs: Inputs) -> tuple[CallHistory, ...]:
        """One for each queue. Calls after midnight stay in the working day that they belong to."""
        source, opens, closes = self.calls, self.opens, self.closes
        if opens and closes and closes <= opens and source.day_starts is None:
            source = source.model_copy(update={"day_starts": opens.replace("24:", "00:")})
        return (inputs.read(read_calls, source),)

    def problem_for(self, histories: Sequence[CallHistory]) -> Problem:
        from oracles.models.staffing.model import Staffing

        return Staffing(self, histories[0])

    def build(self, inputs: Inputs) -> Problem:
        return self.problem_for(self.histories(inputs))
