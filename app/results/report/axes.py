"""Where numbers fall on a chart, and which of them to label."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from app.results.number_formats import multiples, tick_steps, tick_text

_LARGEST = 1e300


@dataclass(frozen=True)
class Axis:
    """Lays the values from `low` to `high` over the pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)


def drawable(*values: float) -> bool:
    return all(abs(value) < _LARGEST for value in values)


def extent(values: Iterable[float], margin: float = 0.0) -> tuple[float, float]:
    """A range that holds the values and is never empty. It does not pad its way across zero."""
    known = [float(value) for value in values if drawable(value)] or [0.0, 1.0]
    low, high = min(known), max(known)
    if high - low <= max(1e-9 * abs(high), 1 / _LARGEST):
        room = abs(high) / 20 if abs(high) > 1e-100 else 1.0
    else:
        room = margin * (high - low)
    return max(low - room, 0.0) if low >= 0 else low - room, high + room


def round_ticks(
    low: float, high: float, about: int, percent: bool = False, whole: bool = False
) -> list[tuple[float, str]]:
    rough = (high - low) / about
    step = next(step for step in tick_steps(rough) if step >= rough * 0.75)
    step = max(step, 1.0) if whole else step
    scale, sign = (100, "%") if percent else (1, "")
    return [(x, tick_text(scale * x, scale * step) + sign) for x in multiples(step, low, high)]


def thinned(
    ticks: Sequence[tuple[float, str]], axis: Axis, letter: float
) -> list[tuple[float, str]]:
    """Every so many of the named places, as far apart as their names need."""
    inside = sorted((x, shortened(name, 22)) for x, name in ticks if axis.low <= x <= axis.high)
    room = letter * (max((len(name) for _, name in inside), default=0) + 1)
    kept: list[tuple[float, str]] = []
    for x, name in inside:
        if not kept or axis(x) - axis(kept[-1][0]) >= room:
            kept.append((x, name))
    return kept


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"
