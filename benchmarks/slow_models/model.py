"""What the benchmark's models share. They are quick, but a solver sees them as a user's own."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import optimize, sparse, special

from oracles.domain import Domain, Plan, Variable
from oracles.problem import Floats, Plans, Problem
from oracles.streams import GOLDEN, MIX_1, MIX_2, Block

COUNTS = np.arange(700)


class Model(Problem):
    """Output 0 is the objective, even where `prices` make it known without simulation."""

    in_process = False
    ranges: Sequence[tuple[int, int]]
    prices: Floats

    def __init__(self) -> None:
        self.domain = Domain(tuple(Variable(f"x{i}", *ends) for i, ends in enumerate(self.ranges)))
        self.output_count = self.means(np.array([self.domain.lows], dtype=np.int64)).shape[1]

    @abstractmethod
    def means(self, plans: Plans) -> Floats:
        """The exact [plan, output]."""

    def known_objective(self, plan: Plan) -> float:
        return float(self.prices @ plan)

    def excess(self, means: Floats) -> Floats:
        """[limit, ...] from [..., output], positive where a limit is missed."""
        rows = [
            limit.sign * (means[..., limit.output] - limit.bound * per)
            for limit in self.limits
            for per in [1 if limit.per is None else means[..., limit.per]]
        ]
        return np.array(rows).reshape(-1, *means.shape[:-1])

    @cached_property
    def optimum(self) -> Plan:
        """By trying every plan."""
        axes = np.meshgrid(*(np.arange(low, high + 1) for low, high in self.ranges))
        plans = np.stack(axes, axis=-1).reshape(-1, len(axes))
        means = np.concatenate([self.means(part) for part in np.array_split(plans, 50)])
        costs = np.where((self.excess(means) > 0).any(0), np.inf, self.objective.sign * means[:, 0])
        return tuple(plans[costs.argmin()].tolist())

    def gap(self, plan: Plan | None) -> float | None:
        """How far a plan's true objective is from the best; None unless it is truly feasible."""
        if plan is None:
            return None
        own, best = self.means(np.array([plan, self.optimum]))
        return None if (self.excess(own) > 0).any() else abs(own[0] / best[0] - 1)


class Separable(Model):
    """Each mean is a sum of one term for each variable, so a MILP gives the optimum."""

    terms: Floats
    """[variable, value, output]"""

    def means(self, plans: Plans) -> Floats:
        return self.terms[np.arange(plans.shape[1]), plans].sum(axis=1)

    @cached_property
    def optimum(self) -> Plan:
        count, (low, high) = len(self.ranges), self.ranges[0]
        terms = self.terms[:, low : high + 1]
        constant = self.excess(np.zeros(terms.shape[2]))
        loads = self.excess(terms).reshape(len(constant), -1) - constant[:, None]
        one_each = sparse.kron(sparse.eye(count), np.ones((1, terms.shape[1])))
        found = optimize.milp(
            self.objective.sign * terms[..., 0].ravel(),
            integrality=1,
            bounds=(0, 1),
            constraints=[(one_each, 1, 1), (loads, -np.inf, -constant - 1e-6)],
            options={"mip_rel_gap": 1e-5},
        )
        return tuple((low + found.x.reshape(count, -1).argmax(axis=1)).tolist())


def uniforms(block: Block, streams: np.ndarray) -> Floats:
    """[..., replication]. A stream that depends on the plan is noise that plans do not share."""
    z = block.seeds() + (np.asarray(streams)[..., None] + 1).astype(np.uint64) * GOLDEN
    z = (z ^ (z >> np.uint64(30))) * MIX_1
    z = (z ^ (z >> np.uint64(27))) * MIX_2
    return ((z >> np.uint64(12)) + 0.5) * 2.0**-52


def numbered(*shape: int) -> np.ndarray:
    return np.arange(np.prod(shape)).reshape(shape)


def skewed_noise(block: Block, settings: np.ndarray, spread: float, shared: float) -> Floats:
    """Lognormal with mean 1, as [plan, part, replication], from each [plan, part]'s setting.

    Plans with different settings have only the `shared` part of its variance in common.
    """
    parts = np.arange(settings.shape[1])
    common, own = (special.ndtri(uniforms(block, s)) for s in (parts, parts + 64 * (settings + 1)))
    return np.exp(spread * (shared**0.5 * common + (1 - shared) ** 0.5 * own) - spread**2 / 2)


def poisson(mean: Floats | float) -> Floats:
    """The chance of each of COUNTS, along a new last axis."""
    mean = np.asarray(mean)[..., None]
    return np.exp(special.xlogy(COUNTS, mean) - mean - special.gammaln(COUNTS + 1))


def shortage(chances: Floats) -> Floats:
    """The mean demand beyond each of COUNTS."""
    beyond = np.cumsum(chances[..., ::-1], axis=-1)[..., ::-1] - chances
    return np.cumsum(beyond[..., ::-1], axis=-1)[..., ::-1]


def demands(block: Block, chances: Floats, days: int) -> np.ndarray:
    """[item, day, replication]"""
    draws = uniforms(block, numbered(len(chances), days))
    return np.array([np.searchsorted(c.cumsum(), u) for c, u in zip(chances, draws, strict=True)])


def queue_wait(servers: np.ndarray, load: Floats) -> Floats:
    """In service times: Erlang C's wait up to 97% busy, and beyond that a backlog that grows."""
    held = np.minimum(load, 0.97 * servers)
    blocked = np.exp(special.xlogy(servers, held) - held - special.gammaln(servers + 1))
    blocked /= special.pdtr(servers, held)
    waiting = blocked / (1 - held / servers * (1 - blocked))
    return waiting / (servers - held) + 60 * (load - held) / servers
