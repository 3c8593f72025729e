"""Each queue's calls, callers and settings together."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from oracles.errors import InputError
from oracles.histories import CallHistory
from oracles.models.staffing.calls.arrivals import Arrivals
from oracles.models.staffing.calls.callers import Callers
from oracles.models.staffing.settings import Queue, StaffingSettings
from oracles.models.staffing.working_day import Day

_ANY_FINITE_PATIENCE = 1e9


@dataclass(frozen=True, eq=False)
class QueueModel:
    """`settings` are the study's, with the queue's own in their place."""

    name: str
    settings: StaffingSettings
    arrivals: Arrivals
    callers: Callers
    notes: tuple[str, ...]

    @classmethod
    def of(
        cls, study: StaffingSettings, queue: Queue, history: CallHistory, day: Day
    ) -> "QueueModel":
        settings = study.for_queue(queue)
        try:
            arrivals = Arrivals.of(history, day, settings.day_variation)
            callers = Callers.of(settings, history)
        except InputError as error:
            raise InputError(f'Queue "{queue.name}": {error}') if queue.name else error from None
        notes = (
            *history.notes,
            *arrivals.notes(history),
            *callers.notes,
            *_notes_on_settings(settings, history, callers),
        )
        return cls(queue.name, settings, arrivals, callers, notes)

    @property
    def work_seconds(self) -> float:
        """The time of a fully loaded agent that a call or chat takes up."""
        at_once, slowdown = self.settings.chats_at_once, self.settings.chat_slowdown
        return self.callers.handle_seconds * (1 + slowdown * (at_once - 1)) / at_once

    @property
    def left_out_seconds(self) -> float:
        """A caller who hangs up within this does not count against the service level."""
        settings = self.settings
        if settings.abandons_left_out == "short":
            short = settings.short_abandon_seconds
            return settings.answer_seconds if short is None else short
        return _ANY_FINITE_PATIENCE if settings.abandons_left_out == "all" else -1.0

    @property
    def redial_share(self) -> float:
        return 0.0 if math.isinf(self.callers.patience_seconds) else self.settings.redial_share


def notes_on_queues(queues: Sequence[QueueModel]) -> Iterator[str]:
    """What holds for every queue is said once, and the rest under the queue's name."""
    shared = [note for note in queues[0].notes if all(note in queue.notes for queue in queues)]
    yield from shared
    for queue in queues:
        if own := [note for note in queue.notes if note not in shared]:
            yield f"{queue.name}: {' '.join(own)}"


def _notes_on_settings(
    settings: StaffingSettings, history: CallHistory, callers: Callers
) -> Iterator[str]:
    if settings.day_variation and not history.forecast:
        yield "The forecast error is not used, as the history has its own swings from day to day."
    elif settings.day_variation and len(history.counts) > 1:
        yield "The study's forecast error is not used, as the forecasts differ among themselves."
    if settings.patience_seconds and settings.patience_distribution != "exponential":
        yield "The mean patience in the study is not used, as patience is not exponential."
    if settings.abandons_left_out != "none":
        short = settings.short_abandon_seconds
        soon = f" within {settings.answer_seconds if short is None else short:g} seconds"
        yield (
            f"Callers who hang up{soon if settings.abandons_left_out == 'short' else ''} are left "
            "out of the service level."
        )
    if (at_once := settings.chats_at_once) > 1:
        yield (
            f"An agent holds up to {at_once} chats at once. The handle time is that of a chat on "
            f"its own; with {at_once}, each takes "
            f"{1 + settings.chat_slowdown * (at_once - 1):.2g} times as long."
        )
    if settings.redial_share and math.isinf(callers.patience_seconds):
        yield "Nobody calls again, as nobody hangs up. Give patience_seconds."
    elif settings.redial_share:
        yield (
            f"Of those who hang up, {settings.redial_share:.0%} try again after "
            f"{settings.redial_minutes:g} minutes on average, as a new call. Every call in the "
            "table is taken for a first try. If the table already holds second tries, they are "
            "counted twice and the plan errs on the safe side."
        )
