"""The search among an item's policies: a coarse grid, then finer ones around the best.

Every candidate runs on the same futures, so differences between candidates are not luck.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from oracles.models.inventory.horizon.shape import Shape, cover, lowest_point
from oracles.models.inventory.simulation.path_kernel import COST, DEMAND, MEASURES, MET, ON_HAND
from oracles.models.inventory.simulation.paths import Paths
from oracles.models.inventory.terms import Terms
from oracles.problem import Floats, Limit

_POINTS, _GAPS = 18, 9
_MOST_ROUNDS = 25
_NEARLY_EQUAL = 0.005


@dataclass(frozen=True, eq=False)
class Options:
    """What each of an item's `candidates` comes to, per period.

    `miss` is how far it is from the item's own targets, with 0 for one that meets them all.
    """

    candidates: Floats
    cost: Floats
    unmet: Floats
    on_hand: Floats
    highest: Floats
    miss: Floats
    demand: float

    @property
    def ranking_cost(self) -> Floats:
        """Of nearly equal policies, the one that reorders sooner is safer if the forecast errs."""
        points, gaps = self.candidates.T
        return np.asarray(self.cost * (1 + _NEARLY_EQUAL * gaps / (np.abs(points) + gaps + 1)))

    def only(self, rows: Sequence[int]) -> "Options":
        columns = (self.candidates, self.cost, self.unmet, self.on_hand, self.highest, self.miss)
        candidates, cost, unmet, on_hand, highest, miss = (column[rows] for column in columns)
        return Options(candidates, cost, unmet, on_hand, highest, miss, self.demand)


Score = Callable[[Options], Floats]


def cheapest(options: Options, score: Score | None = None) -> int:
    """The best of those that meet the item's targets or, failing that, come nearest to them."""
    values = options.ranking_cost if score is None else score(options)
    return int(np.where(options.miss <= options.miss.min(), values, np.inf).argmin())


class Search:
    """Targets must hold over the first `horizon` periods of the paths, and over all of them.

    The paths run on past a short horizon, because a start with full stock flatters any policy.
    """

    def __init__(
        self, terms: Terms, limits: Sequence[Limit], shape: Shape, paths: Paths, horizon: int
    ) -> None:
        self._terms, self._limits, self._shape, self._paths = terms, limits, shape, paths
        self._windows = sorted({horizon, paths.periods})
        self._tried: dict[tuple[float, float], None] = {}
        self._means = np.empty((0, len(self._windows), MEASURES))
        self._highest = np.empty(0)
        self._margins = np.zeros(len(limits))

    def add(self, candidates: Floats) -> bool:
        """Simulate those that are new and make sense. Says whether there were any."""
        points, gaps = candidates.T
        sensible = (
            (gaps >= 0) & (points + gaps >= 0) & (points >= min(lowest_point(self._terms), 0))
        )
        if self._terms.lost_sales:
            sensible &= (points >= 1) | ((points == 0) & (gaps == 0))
        pairs = dict.fromkeys(map(tuple, candidates[sensible].tolist()))
        new = [pair for pair in pairs if pair not in self._tried]
        if new:
            self._tried.update(dict.fromkeys(new))
            policies = self._shape.policies(np.array(new))
            means = [self._paths.means(policies, window) for window in self._windows]
            self._means = np.concatenate([self._means, np.stack(means, axis=1)])
            self._highest = np.concatenate([self._highest, policies[:, 1].max(axis=1)])
        return bool(new)

    def options(self) -> Options:
        means = self._means
        miss = np.zeros(len(means))
        for limit, margin in zip(self._limits, self._margins, strict=True):
            per = 1.0 if limit.per is None else means[:, :, limit.per]
            excess = limit.sign * (means[:, :, limit.output] - limit.bound * per)
            excess = np.where(per > 0, excess / np.maximum(per, 1e-300) + margin, 0)
            miss += np.maximum(excess.max(axis=1), 0)
        demand = float(means[0, 0, DEMAND])
        unmet = (means[:, :, DEMAND] - means[:, :, MET]) / np.maximum(means[:, :, DEMAND], 1e-300)
        return Options(
            np.array(list(self._tried)),
            means[:, -1, COST],
            unmet.max(axis=1) * demand,
            means[:, 0, ON_HAND],
            self._highest + self._terms.smallest_order - 1,
            miss,
            demand,
        )

    def options_for(self, candidates: Floats) -> Options:
        rows = {pair: row for row, pair in enumerate(self._tried)}
        return self.options().only([rows[point, gap] for point, gap in candidates.tolist()])

    def refine(self, steps: tuple[float, float], score: Score | None = None) -> None:
        """Search around the best with these steps in s and S − s, halved as the best stays put."""
        best = None
        for _ in range(_MOST_ROUNDS):
            options = self.options()
            centre = options.candidates[cheapest(options, score)]
            if best is not None and np.array_equal(best, centre):
                if max(steps) <= 1:
                    return
                steps = math.ceil(steps[0] / 3), math.ceil(steps[1] / 2)
            best = centre
            self.add(centre + _around(steps))

    def leave_room(self, candidate: Floats, standard_errors: float) -> Floats:
        """Tighten each target by so many standard errors of this candidate's result.

        Returns that result over the horizon, as [measure, path].
        """
        outputs = self._paths.outputs(self._shape.policies(candidate[None]), self._windows[0])[0]
        for place, limit in enumerate(self._limits):
            per = np.ones(self._paths.count) if limit.per is None else outputs[limit.per]
            if per.any():
                pulls = outputs[limit.output] - outputs[limit.output].sum() / per.sum() * per
                room = standard_errors * pulls.std() / per.mean() / math.sqrt(len(per))
                self._margins[place] = min(room, min(limit.bound, 1 - limit.bound) / 2)
        return np.asarray(outputs)


def coarse_grid(terms: Terms, shape: Shape, demand: Floats) -> tuple[Floats, tuple[float, float]]:
    """Candidates from holding nothing to covering nearly every future, and the steps among them."""
    mean, periods = float(demand.mean()), min(cover(terms), demand.shape[1])
    totals = np.cumsum(np.pad(demand, ((0, 0), (1, 0))), axis=1)
    covered = (totals[:, periods:] - totals[:, :-periods])[:, :: max(demand.shape[1] // 16, 1)]
    spread = float(covered.std())
    order = max(terms.economic_order(mean), 1)
    highest = min(float(covered.max()), shape.covered + 8 * spread) + 1
    lowest = max(shape.covered - 2 * spread - order - terms.smallest_order, -order / 3)
    lowest = max(lowest, min(lowest_point(terms), 0))
    points = np.unique(np.rint(lowest + (highest - lowest) * np.linspace(0, 1, _POINTS) ** 1.5))
    gaps = np.unique(np.rint((2.5 * order + spread) * np.linspace(0, 1, _GAPS) ** 1.5))
    grid = np.array(np.meshgrid(points, gaps)).reshape(2, -1).T + 0.0
    steps = math.ceil((highest - lowest) / _POINTS / 2), math.ceil(gaps[-1] / _GAPS / 2)
    return np.vstack([[0.0, 0.0], [1.0, 0.0], grid]), (steps[0], max(steps[1], 1))


def _around(steps: tuple[float, float]) -> Floats:
    reach = (1, 2) if max(steps) <= 1 else (2, 2)
    axes = (step * np.arange(-far, far + 1) for step, far in zip(steps, reach, strict=True))
    return np.array(np.meshgrid(*axes), dtype=np.float64).reshape(2, -1).T
