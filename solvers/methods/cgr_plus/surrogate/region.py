"""The trust region: a box around a plan, its coordinates, and the plans to try within it."""

import numpy as np

from oracles.domain import Domain, Plan
from oracles.problem import Floats, Plans

_BEND = 0.25
"""Amounts are told apart more finely below this part of their range: upper ends are generous."""
_DIAGONAL = (1.0, 0.5, 0.25, 0.75, 0.1)
_STEPS = np.array([-1, -0.5, -0.2, 0.2, 0.5, 1])
_REPAIRS = 6


class Space:
    """Maps each variable's range onto 0 to 1. An open side goes on beyond that."""

    def __init__(self, domain: Domain, starts: list[Plan]) -> None:
        self.domain = domain
        self.lows, self.highs = np.array(domain.lows), np.array(domain.highs)
        self.unordered = np.array([bool(v.choices) for v in domain.variables])
        ends = np.array([*domain.sampling_box, *starts])
        self._origin, span = ends.min(axis=0), np.maximum(np.ptp(ends, axis=0), 1)
        bend = np.minimum(_BEND * span, 4 * np.sqrt(span))
        self._bend = np.where((self.lows >= 0) & ~self.unordered, bend, 1e3 * span)
        self._length = np.arcsinh(span / self._bend)

    def units(self, plans: Plans) -> Floats:
        return np.asarray(np.arcsinh((plans - self._origin) / self._bend) / self._length)

    def plans(self, units: Floats) -> Plans:
        points = self._origin + self._bend * np.sinh(np.clip(units * self._length, -20, 20))
        return self.within(points)

    def within(self, points: Floats) -> Plans:
        return np.asarray(np.clip(np.rint(points), self.lows, self.highs), dtype=np.int64)

    def design(self, count: int, rng: np.random.Generator, diagonal: bool = False) -> Plans:
        """Much or little of everything, which is often the way in, then a Latin hypercube."""
        shape = (count, len(self.lows))
        units = (rng.random(shape).argsort(axis=0) + rng.random(shape)) / count
        levels = np.array(_DIAGONAL[: diagonal * count // 2])[:, None]
        units[: len(levels), ~self.unordered] = levels
        return self.repaired(self.with_choices(self.plans(units), 1.0, rng), rng)

    def with_choices(self, plans: Plans, chance: Floats | float, rng: np.random.Generator) -> Plans:
        """Draw each choice anew, with this chance."""
        if not self.unordered.any():
            return plans
        lows, highs = self.domain.sampling_box
        drawn = self.unordered & (rng.random(plans.shape) < chance)
        return np.where(drawn, rng.integers(lows, highs + 1, plans.shape), plans)

    def repaired(self, plans: Plans, rng: np.random.Generator) -> Plans:
        """Project onto the linear rules, then let one variable make up what rounding leaves."""
        for attempt in range(_REPAIRS):
            for rule in self.domain.linear:
                weights = np.array(rule.weights)
                totals = (plans * weights).sum(axis=1)
                lack = np.clip(totals, rule.low, rule.high) - totals
                if not weights.any() or np.abs(lack).max() < 1e-9:
                    continue
                steps = np.outer(lack, weights / (weights**2).sum())
                if attempt >= _REPAIRS // 2:
                    axes = rng.choice(np.flatnonzero(weights), len(plans))
                    needed, steps = (lack / weights[axes]).round(9), 0 * steps
                    steps[np.arange(len(plans)), axes] = np.sign(needed) * np.ceil(np.abs(needed))
                plans = self.within(plans + steps)
        return plans

    def break_rules(self, plans: Plans) -> Floats:
        """How many of the linear rules each plan breaks."""
        broken = np.zeros(len(plans))
        for rule in self.domain.linear:
            totals = (plans * np.array(rule.weights)).sum(axis=1)
            broken += (totals < rule.low - 1e-9) | (totals > rule.high + 1e-9)
        return broken


class Region:
    """Reaches `radius` of each range from its centre, and at least one step."""

    def __init__(self, space: Space, centre: Plan, radius: float) -> None:
        self.space, self.centre, self.radius = space, np.array(centre), radius
        self._middle = space.units(self.centre)
        self._step = space.units(self.centre + 1) - self._middle
        self._reach = np.maximum(radius, self._step)
        ends = space.plans(self._middle + np.outer((-1, 1), self._reach))
        self._lows = np.where(space.unordered, space.lows, np.minimum(ends[0], self.centre - 1))
        self._highs = np.where(space.unordered, space.highs, np.maximum(ends[1], self.centre + 1))

    @property
    def is_smallest(self) -> bool:
        return bool((self.radius <= self._step).all())

    def offsets(self, plans: Plans) -> Floats:
        """From the centre, with the region's edge at ±1. Any other choice is 1 away."""
        offsets = (self.space.units(plans) - self._middle) / self._reach
        return np.where(self.space.unordered, plans != self.centre, offsets)

    def scattered(self, origins: Plans, spread: float, rng: np.random.Generator) -> Plans:
        """A plan near each origin, which differs in one variable, a few, or all."""
        count, dimension = origins.shape
        moving = rng.choice([1, 2, 2, 3, max(dimension // 3, 2), dimension], (count, 1))
        moved = rng.random(origins.shape).argsort(axis=1) < moving
        reach = (self._highs - self._lows) / 2 * spread * rng.random((count, 1))
        steps = rng.standard_normal(origins.shape) * reach
        steps = np.sign(steps) * np.ceil(np.abs(steps)) * (moved & ~self.space.unordered)
        return self.inside(self.space.with_choices(origins + steps, moved.astype(float), rng), rng)

    def inside(self, points: Floats | Plans, rng: np.random.Generator) -> Plans:
        plans = self.space.within(np.clip(points, self._lows, self._highs))
        return self.space.repaired(plans, rng)

    def settings(self, rng: np.random.Generator) -> Plans:
        """[setting, variable]: each variable's values across the region, the centre's first."""
        steps = _STEPS[:, None] * rng.uniform(0.6, 1, (len(_STEPS), len(self.centre)))
        steps = steps * np.where(steps < 0, self.centre - self._lows, self._highs - self.centre)
        values = self.centre + np.sign(steps) * np.ceil(np.abs(steps))
        return np.vstack([self.centre, self.space.with_choices(self.space.within(values), 1, rng)])
