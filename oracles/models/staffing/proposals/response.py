"""How service responds to each team's agents, as a short pilot simulation measures it.

No formula covers agents with several skills. But intervals hardly affect each other, so one plan
with an agent more in a team, all day, gives that team's effect in every interval at once. Service
is close to linear in agents on a scale of log odds (for waits, of logarithms), called a score here.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from oracles.models.staffing.centre import Centre
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.outputs import cells_of
from oracles.models.staffing.targets import Target
from oracles.problem import Floats
from oracles.streams import Block

_SMALLEST = 1e-6
_FADING = (0.5, 1.0)
"""What a further step is worth, as a share of the one before."""
_LEAST_EFFECT = 0.15
"""Of an agent on a queue that they serve, over the square root of all agents. It keeps a sample
without a late call from suggesting that nobody is needed."""


def score(value: ArrayLike, share: ArrayLike) -> Floats:
    """Of a quantity where less is better."""
    positive = np.maximum(value, _SMALLEST)
    return np.asarray(np.log(positive / np.where(share, np.maximum(1 - positive, _SMALLEST), 1)))


def value_of(scores: Floats, share: ArrayLike) -> Floats:
    odds = np.exp(np.minimum(scores, 50))
    return np.asarray(odds / (1 + odds * share))


@dataclass(frozen=True, eq=False)
class Response:
    """Near `agents` [interval, team]. A series is one measure of one queue, or of all together.

    `scores` and `weights` (the calls) are [interval, series]. The score falls by `gains` for an
    agent more and rises by `losses` for one fewer; these and their `errors` are [interval, team,
    series]. They hold for an interval's `steps` agents; further ones count for less and less.
    """

    agents: Floats
    steps: Integers
    scores: Floats
    weights: Floats
    gains: Floats
    losses: Floats
    errors: Floats

    @cached_property
    def pieces(self) -> list[tuple[Floats, Floats]]:
        """The gains and losses for a first step, a second, and all further ones."""
        fading = np.clip(self.gains / np.maximum(self.losses, _SMALLEST), *_FADING)
        return [(self.gains * fading**n, self.losses / fading ** (n / 2)) for n in range(3)]

    def at(self, agents: Floats, intervals: int | slice = slice(None)) -> Floats:
        """From [interval, plan, team] to scores as [interval, plan, series]."""
        change, step = agents - self.agents[intervals, None], self.steps[intervals, None, None]
        scores = self.scores[intervals, None]
        for number, (gains, losses) in enumerate(self.pieces, 1):
            part = np.clip(change, -step, step) if number < len(self.pieces) else change
            more, change = np.maximum(part, 0), change - part
            scores = scores + (more - part) @ losses[intervals] - more @ gains[intervals]
        return np.asarray(scores)

    def doubt(self, change: Floats, interval: int) -> Floats:
        """How much worse than predicted a `change` [plan, team] may turn out, by series."""
        errors = self.errors[interval]
        adding = np.minimum(errors, self.gains[interval])
        return np.asarray(np.maximum(change, 0) @ adding + np.maximum(-change, 0) @ errors)


class Pilot:
    def __init__(self, centre: Centre, targets: Sequence[Target]) -> None:
        self._centre = centre
        series = list(dict.fromkeys((target.measure, target.queue) for target in targets))
        self.series_of_target = [series.index((t.measure, t.queue)) for t in targets]
        self.shares: NDArray[np.bool_] = np.array([not measure.unit for measure, _ in series])
        self._more_is_better = np.array([measure.more_is_better for measure, _ in series])
        self._addresses = centre.simulation.addresses(
            [
                cell
                for interval in range(centre.day.count)
                for measure, queue in series
                for cell in cells_of(measure, interval, queue)
            ]
        )
        skills = centre.workforce.speeds > 0
        anyone = np.ones(len(skills), dtype=bool)
        self._serves = np.stack([anyone if q is None else skills[:, q] for _, q in series], axis=1)

    def measure(self, on_duty: Integers, steps: Integers, block: Block, both: bool) -> Response:
        """Try each team of `on_duty` with `steps` [interval] more; if `both`, also fewer."""
        layout, teams = self._centre.workforce.layout, len(on_duty)
        probes = np.eye(teams, dtype=np.int64)[:, :, None] * steps[layout.interval_of_period]
        staffed = np.flatnonzero(on_duty.any(axis=1) & both)
        plans = np.concatenate(
            [[on_duty], on_duty + probes, np.maximum(on_duty - probes, 0)[staffed]]
        )
        outputs = self._centre.simulation.run(
            plans, self._centre.simulation.days(block), self._addresses
        )
        tops, calls = np.moveaxis(outputs.reshape(len(plans), len(steps), -1, 2, block.count), 3, 0)
        mishaps = np.where(self._more_is_better[:, None], calls - tops, tops)
        values = (mishaps.sum(axis=-1) + 0.5) / (calls.sum(axis=-1) + 1)
        scores, agents = score(values, self.shares), layout.by_interval(plans)
        distance = np.abs(agents - agents[0]).sum(axis=1)[1:, :, None]
        slopes = (scores[1:] - scores[0]) / np.maximum(distance, 1e-9)
        gains, losses = -slopes[:teams], -slopes[:teams]
        losses[staffed] = np.where(distance[teams:] > 0, slopes[teams:], gains[staffed])

        middle = (values[0] + values[1 : teams + 1]) / 2
        scale = (calls[0].sum(axis=-1) + 1) * middle * (1 - middle * self.shares) + _SMALLEST
        noise = (mishaps[1 : teams + 1] - mishaps[0]).std(axis=-1) * np.sqrt(block.count)
        least = _LEAST_EFFECT * self._serves[:, None] / np.sqrt(agents[0].sum(axis=0) + 1)[:, None]
        # An agent more is never worth more than the one before, whatever the noise suggests.
        both_ways = np.maximum((gains + losses) / 2, least)
        by_team = (
            np.clip(gains, least, both_ways),
            np.maximum(losses, both_ways),
            noise / scale / distance[:teams],
        )
        return Response(
            agents[0].T,
            steps,
            scores[0],
            calls[0].mean(axis=-1),
            *(np.ascontiguousarray(part.swapaxes(0, 1)) for part in by_team),
        )
