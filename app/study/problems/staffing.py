"""The staffing model, with the tables that its calls come from."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar, Self

from pydantic import ValidationError, ValidationInfo, field_validator, model_validator
from pydantic_core import InitErrorDetails

from app.data import list_queues, read_calls
from app.data.sources import CallSource
from oracles.errors import InputError
from oracles.histories import CallHistory
from oracles.models.staffing.calls.alignment import on_the_same_dates
from oracles.models.staffing.settings import Queue, StaffingSettings
from oracles.problem import Problem
from oracles.settings import Settings, setting
from oracles.settings.problem import Inputs, ProblemSettings

if TYPE_CHECKING:
    from oracles.models.staffing.model import Staffing

_MADE_UP_CALLS = (40, 70, 110, 140, 150, 145, 130, 115, 100, 105, 120, 125, 115, 95, 75, 50)


class _QueueCalls(Settings):
    """A class of its own, so that the table follows the name."""

    name: str = Queue.model_fields["name"]  # type: ignore[assignment]
    calls: CallSource | None = setting(
        None, "Calls", "The queue's own table. Left empty, its rows in the study's table."
    )


class QueueWithCalls(Queue, _QueueCalls):
    pass


class _Calls(Settings):
    """A class of its own, so that forms ask for the table first."""

    calls: CallSource | None = setting(
        None,
        "Calls",
        "Past calls, or a forecast. Needed unless every queue has its own.",
        group="Calls",
        essential=True,
    )


class StaffingWithCalls(StaffingSettings, _Calls, ProblemSettings):
    name: ClassVar[str] = "staffing"
    title: ClassVar[str] = "Call centre staffing"
    summary: ClassVar[str] = "The cheapest agents per interval or shift that meet service targets."
    replication: ClassVar[str] = "simulated day"

    queues: tuple[QueueWithCalls, ...] = StaffingSettings.model_fields["queues"]  # type: ignore[assignment]

    @field_validator("queues")
    @classmethod
    def _each_has_calls(
        cls, queues: tuple[QueueWithCalls, ...], info: ValidationInfo
    ) -> tuple[QueueWithCalls, ...]:
        without = [queue.name for queue in queues if queue.calls is None]
        if without and info.data.get("calls", "refused") is None:
            raise ValueError(
                f'the queue "{without[0]}" needs calls: give it a table, or give the study one '
                "with a column of queues"
            )
        return queues

    @model_validator(mode="after")
    def _has_calls(self) -> Self:
        if self.calls is None and not self.queues:
            # Unlike a ValueError, this is laid at the setting's door.
            missing = InitErrorDetails(type="missing", loc=("calls",), input={})
            raise ValidationError.from_exception_data(self.title, [missing])
        return self

    def unused(self) -> frozenset[str]:
        all_own = self.queues and all(queue.calls for queue in self.queues)
        return super().unused() | ({"calls"} if all_own else set())

    @classmethod
    def starter(cls) -> Self:
        rows = (f"{9 + i // 2:02}:{i % 2 * 30:02}\t{n}" for i, n in enumerate(_MADE_UP_CALLS))
        return cls(
            calls=CallSource(cells="\n".join(["Time\tCalls", *rows])),
            handle_seconds=240,
            min_service_level=0.8,
        )

    def histories(self, inputs: Inputs) -> tuple[CallHistory, ...]:
        """One for each queue, on the same dates."""
        histories = []
        for name, source in zip(self.queue_names, self.sources(inputs), strict=True):
            try:
                histories.append(inputs.read(read_calls, source))
            except InputError as error:
                if name and type(error) is InputError:
                    raise InputError(f'Queue "{name}": {error}') from None
                raise
        return on_the_same_dates(self.queue_names, histories)

    def sources(self, inputs: Inputs) -> tuple[CallSource, ...]:
        """Where each queue's calls are: in its own table, or in its rows of the study's."""
        own = {queue.name: queue.calls for queue in self.queues if queue.calls}
        shared = [name for name in self.queue_names if name not in own]
        if self.calls and shared:
            listed = inputs.read(list_queues, self.calls) if any(shared) else ()
            if len(shared) > 1 and not listed:
                raise InputError(
                    f'The queue "{shared[0]}" has no calls of its own, and the study\'s table has '
                    "no column of queues. Give each queue a table, or set calls.queue_column."
                )
            if len(shared) == 1 and (self.calls.queue or not listed):
                own[shared[0]] = self.calls
            else:
                self._refuse_unserved(listed)
                own |= {name: self.calls.model_copy(update={"queue": name}) for name in shared}
        return tuple(self._in_working_days(own[name]) for name in self.queue_names)

    def _refuse_unserved(self, listed: Sequence[str]) -> None:
        """Every queue of the table counts, unless the study lists its own choice of them."""
        served = {name.casefold() for name in self.queue_names}
        known = served <= {name.casefold() for name in listed}
        unserved = [name for name in listed if name.casefold() not in served]
        if unserved and known and not self.queues:
            raise InputError(
                f'No team serves the queue "{unserved[0]}" in the table of calls. Add it to the '
                "skills of a team, or list the queues to plan."
            )

    def _in_working_days(self, source: CallSource) -> CallSource:
        """Calls after midnight stay in the working day that they belong to."""
        opens, closes = self.opens, self.closes
        if opens and closes and closes <= opens and source.day_starts is None:
            return source.model_copy(update={"day_starts": opens.replace("24:", "00:")})
        return source

    def problem_for(self, histories: Sequence[CallHistory]) -> "Staffing":
        """`histories` has one for each queue: its past days, or its equally likely futures."""
        from oracles.models.staffing.model import Staffing

        return Staffing(self, histories)

    def build(self, inputs: Inputs) -> Problem:
        problem = self.problem_for(self.histories(inputs))
        if self.teams and problem.ruled_out:
            raise InputError(problem.ruled_out)
        return problem
