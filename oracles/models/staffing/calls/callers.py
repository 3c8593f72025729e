"""How long calls take and how long callers wait, from the study or from a call log."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from oracles.errors import InputError
from oracles.histories import CallHistory
from oracles.models.staffing.kernels.draws import ENDLESS_PATIENCE, Duration
from oracles.models.staffing.settings import StaffingSettings
from oracles.models.staffing.settings.limits import LONGEST_MEAN_SECONDS
from oracles.problem import Floats

_STEPS = 16_384
"""A distribution other than the exponential is drawn from this many equally likely values."""


@dataclass(frozen=True, eq=False)
class Callers:
    """`patience_seconds` is the mean of the nearest exponential: infinite if nobody hangs up."""

    handle: Duration
    patience: Duration
    patience_seconds: float
    notes: tuple[str, ...]

    @classmethod
    def of(cls, settings: StaffingSettings, history: CallHistory) -> "Callers":
        handle, handle_note = _handle_times(settings, history)
        patience, patience_seconds, patience_note = _patience(settings, history)
        if settings.max_abandoned and math.isinf(patience_seconds):
            raise InputError(
                "max_abandoned is set, but nobody hangs up in this study. Give patience_seconds, "
                'with patience_distribution = "exponential".'
            )
        notes = handle_note, *_note_on_slots(handle.mean / 1000, history), patience_note
        return cls(handle, patience, patience_seconds, notes)

    @property
    def handle_seconds(self) -> float:
        return self.handle.mean / 1000


def _mean_of_slots(history: CallHistory) -> float | None:
    """The mean handle time in a table that gives one for each slot."""
    if history.slot_handle_seconds is None:
        return None
    calls = history.counts.sum(axis=0)
    return float(np.average(history.slot_handle_seconds, weights=calls if calls.any() else None))


def handle_factors(history: CallHistory) -> NDArray[np.float32]:
    """Each slot's handle time over the mean of all calls."""
    if history.slot_handle_seconds is None or not (mean := _mean_of_slots(history)):
        return np.ones(history.counts.shape[1], dtype=np.float32)
    return np.maximum(history.slot_handle_seconds / mean, 0.01).astype(np.float32)


def _note_on_slots(mean: float, history: CallHistory) -> Iterator[str]:
    seconds = mean * handle_factors(history)[history.counts.any(axis=0)]
    if len(seconds) and np.ptp(seconds) >= 1:
        yield (
            "The mean handle time changes over the day as it does in the table, between "
            f"{seconds.min():,.0f} and {seconds.max():,.0f} seconds."
        )


def lognormal_values(mean: float, deviation: float) -> Floats:
    """The mean of each of many equally likely slices, which keeps the overall mean exact."""
    sigma = math.sqrt(math.log1p((deviation / mean) ** 2))
    edges = special.ndtri(np.linspace(0, 1, _STEPS + 1))
    return np.asarray(mean * _STEPS * np.diff(special.ndtr(edges - sigma)))


def patience_values(waits: Floats, hung_up: NDArray[np.bool_]) -> Floats:
    """Quantiles of Kaplan and Meier's estimate, in which an answered call's wait is censored.

    Beyond the longest wait the log says nothing, so callers go on hanging up at its overall rate.
    """
    times, leaving = np.unique(waits[hung_up], return_counts=True)
    waiting = len(waits) - np.searchsorted(np.sort(waits), times)
    survival = np.cumprod(1 - leaving / waiting)
    levels = 1 - (np.arange(_STEPS) + 0.5) / _STEPS
    seen = levels >= survival[-1]
    tail = waits.max() + _mean_patience(waits, hung_up) * np.log(survival[-1] / levels[~seen])
    return np.concatenate([times[np.searchsorted(-survival, -levels[seen])], tail])


def _mean_patience(waits: Floats, hung_up: NDArray[np.bool_]) -> float:
    """The most likely exponential mean, given that answered calls are censored."""
    return float(waits.sum() / hung_up.sum())


def _duration(mean_seconds: float, seconds: Floats | None = None) -> Duration:
    values = np.empty(0) if seconds is None else 1000 * seconds
    return Duration(1000.0 * mean_seconds, values.astype(np.float32))


def _handle_times(settings: StaffingSettings, history: CallHistory) -> tuple[Duration, str]:
    logged, shape = history.handle_seconds, settings.handle_distribution
    mean, deviation = settings.handle_seconds, settings.handle_sd_seconds
    origin = ""
    if logged is None or not logged.any():
        if mean is None and (mean := _mean_of_slots(history) or None):
            origin = ", from the table"
        lack = "The calls come without handle times"
        if shape == "observed":
            raise InputError(f'{lack}, so handle_distribution cannot be "observed".')
        if mean is None:
            raise InputError(f"{lack}. Set handle_seconds to the mean handle time.")
        if shape == "lognormal" and deviation is None:
            raise InputError(f"{lack}. Set handle_sd_seconds to their standard deviation.")
        logged = np.array([mean])
    elif mean is None:
        origin = f", from the {len(logged):,} answered calls in the log"
    mean = mean or float(logged.mean())
    if not 1 <= mean <= LONGEST_MEAN_SECONDS:
        raise InputError(
            f"The table's mean handle time is {mean:,.1f} seconds, outside the 1 to "
            f"{LONGEST_MEAN_SECONDS:,} that can be simulated. Check its column and its unit."
        )
    scaled = logged * (mean / logged.mean())
    note = f"Handle times average {mean:,.0f} seconds{origin}"
    if shape == "exponential":
        return _duration(mean), f"{note}, and are exponential."
    if shape == "observed":
        return _duration(mean, scaled), f"{note}, and vary as in the log."
    deviation = float(scaled.std()) if deviation is None else deviation
    note += f", and are lognormal with a standard deviation of {deviation:,.0f} seconds."
    return _duration(mean, lognormal_values(mean, deviation)), note


def _patience(settings: StaffingSettings, history: CallHistory) -> tuple[Duration, float, str]:
    shape, waits, hung_up = settings.patience_distribution, history.wait_seconds, history.hung_up
    if shape == "exponential" and (mean := settings.patience_seconds):
        return _duration(mean), mean, f"Patience averages {mean:,.0f} seconds, and is exponential."
    if shape == "none" or waits is None or hung_up is None or not (hung_up.any() and waits.any()):
        if shape == "observed":
            raise InputError(
                "The calls come without waits that ended in hanging up, so "
                'patience_distribution cannot be "observed".'
            )
        endless = Duration(ENDLESS_PATIENCE, np.array([ENDLESS_PATIENCE], dtype=np.float32))
        return endless, math.inf, "Nobody hangs up, however long the wait."
    mean = _mean_patience(waits, hung_up)
    origin = (
        f"the {int(hung_up.sum()):,} callers in the log who hung up, allowing for those who were "
        "answered first"
    )
    if shape == "observed":
        return _duration(mean, patience_values(waits, hung_up)), mean, f"Patience follows {origin}."
    note = f"Patience is exponential, with a mean of {mean:,.0f} seconds estimated from {origin}."
    return _duration(mean), mean, note
