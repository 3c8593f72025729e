"""The cheapest mix of teams in each interval on its own, as a measured response predicts it."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

from oracles.models.staffing.agents.workforce import Workforce
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.proposals.response import Response
from oracles.problem import Floats

_MOST_EXCHANGES = 4_000
_TEAMS_AN_EXCHANGE = 8
_PRICE_OF_A_MISS = 1e3
"""In wages, for a unit of score. A breach of the limits on heads costs that many times more."""
_PRICE_OF_STRAIN = 1e-3
_PRICE_OF_REMIXING = 0.02
_CAUTION = 0.3
"""The standard errors by which a change is assumed to turn out worse."""


def _exchanges(skills: NDArray[np.bool_]) -> Floats:
    """No change, then an agent more or fewer in one team, in two, and in as many as is quick.

    Only teams that are linked by shared skills change together.
    """
    teams, linked = len(skills), skills @ skills.T
    rows = [np.zeros(teams)]
    groups: set[tuple[int, ...]] = {(team,) for team in range(teams)}
    while groups and len(rows) + sum(2 ** len(group) for group in groups) <= _MOST_EXCHANGES:
        for group in sorted(groups):
            for signs in itertools.product((-1, 1), repeat=len(group)):
                rows.append(np.zeros(teams))
                rows[-1][list(group)] = signs
        groups = {
            tuple(sorted((*group, other)))
            for group in groups
            for other in np.flatnonzero(linked[list(group)].any(axis=0)).tolist()
            if other not in group
        }
    return np.array(rows)


def _remixing(mixes: Floats, response: Response, interval: int) -> Floats:
    """It grows with the square of the agents moved between teams, as slopes hold only nearby."""
    change = mixes - response.agents[interval]
    moved = (np.abs(change).sum(axis=1) - np.abs(change.sum(axis=1))) / 2
    return np.asarray(moved**2 / response.steps[interval])


class TeamMix:
    """Agents are those on duty, as [interval, team]."""

    def __init__(self, workforce: Workforce) -> None:
        self._workforce, settings = workforce, workforce.settings
        self._wages = workforce.wages / workforce.wages.min()
        self._fewest = np.array([team.min_heads for team in workforce.teams])
        self._most = np.ceil(workforce.layout.by_interval(workforce.most_on_duty).T)
        self._exchanges = _exchanges(workforce.speeds > 0)
        self._repeats = math.ceil(len(workforce.teams) / _TEAMS_AN_EXCHANGE)
        self._in_all = settings.min_heads, settings.max_heads or math.inf

    def heads_for(self, agents: Floats) -> Integers:
        heads = self._workforce.layout.heads_for(agents.astype(np.int64))
        return np.asarray(np.maximum(heads, self._fewest))

    def improved(
        self,
        response: Response,
        agents: Floats,
        goals: Floats,
        steps: list[Integers],
        anew: bool = False,
    ) -> Floats:
        """Make the best exchange of each size in `steps`, for scores within `goals`.

        With `anew`, also set out from where the response was measured. Small samples make a search
        wander from that mix, which is a good one.
        """
        result = agents.copy()
        for interval, current in enumerate(agents):
            sizes = [int(own[interval]) for own in steps for _ in range(self._repeats)]
            measured = response.agents[interval]
            starts = [current, *([measured] if anew and (measured != current).any() else [])]
            ends = [
                self._descend(response, interval, current, start, goals, sizes) for start in starts
            ]
            result[interval] = min(ends, key=lambda end: end[0])[1]
        return result

    def _descend(
        self,
        response: Response,
        interval: int,
        current: Floats,
        mix: Floats,
        goals: Floats,
        sizes: list[int],
    ) -> tuple[float, Floats]:
        merit, idle_size, start = math.inf, 0, mix
        for size in sizes:
            if size != idle_size:
                mixes = mix + size * self._exchanges
                allowed = ((mixes >= 0) & (mixes <= self._most[interval])).all(axis=1)
                allowed &= (np.abs(mixes - start) <= sum(sizes) / self._repeats).all(axis=1)
                allowed[0] = True
                mixes = mixes[allowed]
                scores = response.at(mixes, interval)
                scores += _CAUTION * response.doubt(mixes - current, interval)
                merits = self._merits(mixes, scores - goals[interval])
                merits += _PRICE_OF_REMIXING * _remixing(mixes, response, interval)
                best = merits.argmin()
                merit, mix, idle_size = float(merits[best]), mixes[best], 0 if best else size
        return merit, mix

    def _merits(self, mixes: Floats, excess: Floats) -> Floats:
        heads = self.heads_for(mixes)
        people = heads.sum(axis=1)
        breach = np.abs(people - np.clip(people, *self._in_all))
        misses = np.maximum(excess - 1e-9, 0).sum(axis=1) + _PRICE_OF_A_MISS * breach
        misses += 0.01 * (excess > 1e-9).any(axis=1)  # Or a miss by a hair would be worth having.
        strain = np.exp(np.minimum(excess, 0)).mean(axis=1)
        return np.asarray(
            heads @ self._wages + _PRICE_OF_A_MISS * misses + _PRICE_OF_STRAIN * strain
        )
