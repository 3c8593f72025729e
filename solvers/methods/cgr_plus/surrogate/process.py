"""A Gaussian process for one output of a simulation.

The output is a sum of one spline in each variable, which few plans can pin down, a Matérn term for
what the variables do together, and a term of each plan's own. Plans of one batch share their random
numbers, and so a part of their noise.

Fitting follows only the signs of gradients (Rprop), so that rounding errors do not build up from
one fit to the next.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from oracles.problem import Floats, Plans
from solvers.methods.cgr_plus.surrogate.region import Region

_KNOTS = np.array([-2.0, -1.1, -0.55, -0.15, 0.15, 0.55, 1.1, 2.0])
_ROUNDING = 0.04
_WAVES = 96
_JITTER = 1e-6
_PRIORS = np.array(
    [  # The logarithm of each variance: its mean and its standard deviation.
        (-1.0, 2.0),  # slopes
        (-2.0, 2.0),  # bends
        (-1.5, 2.0),  # the Matérn term
        (-0.5, 1.0),  # its roughness
        (-6.0, 2.0),  # a plan's own term
        (-3.0, 3.0),  # noise that a batch shares equally
        (-4.0, 3.0),  # noise that a batch's near plans share
        (-4.0, 3.0),  # other noise
    ]
)
_HEIGHT, _OWN, _NEAR, _OTHER = 2, 4, 6, 7
_RELEVANCE_SD = 1.2
"""Of the logarithm of each variable's weight in the splines, and in the Matérn term."""


class Inputs(NamedTuple):
    """Plans in a region's coordinates. Each column belongs to the variable that its owner names."""

    points: Floats
    owners: Plans
    features: Floats
    """The points' columns, then the bends of the splines."""
    feature_owners: Plans

    @classmethod
    def of(cls, region: Region, plans: Plans) -> "Inputs":
        """A choice has a column for each of its values, so that all are equally far apart."""
        space = region.space
        ordered = np.flatnonzero(~space.unordered)
        offsets = region.offsets(plans)[:, ordered]
        columns, owners = [offsets], [ordered]
        for axis in np.flatnonzero(space.unordered):
            values = np.arange(space.highs[axis] + 1)
            columns.append((plans[:, [axis]] == values) * 1.0)
            owners.append(np.full(len(values), axis))
        bends = np.sqrt((offsets[:, :, None] - _KNOTS) ** 2 + _ROUNDING) - np.abs(_KNOTS)
        features = np.hstack([*columns, bends.reshape(len(plans), -1) / 2])
        feature_owners = np.concatenate([*owners, np.repeat(ordered, len(_KNOTS))])
        return cls(np.hstack(columns), np.concatenate(owners), features, feature_owners)


class Sample(NamedTuple):
    """What all outputs' observations have in common. Matrices have a row and a column for each."""

    inputs: Inputs
    same_plan: Floats
    same_batch: Floats
    """1 / replications where two were observed together, and otherwise 0."""


class GaussianProcess:
    """Each fit goes on from the last one's hyperparameters."""

    def __init__(self, dimension: int) -> None:
        relevances = np.tile((0.0, _RELEVANCE_SD), (2 * dimension, 1))
        self._prior, self._prior_sd = np.vstack([_PRIORS, relevances]).T
        self._logs, self._dimension = self._prior.copy(), dimension

    def fit(self, sample: Sample, values: Floats, errors: Floats, steps: int) -> None:
        """`errors` are standard deviations that are added to each value's noise."""
        self._sample, self._level = sample, float(values.mean())
        self._unit = max(float(values.std()), 1e-3)
        self._values, self._errors = (values - self._level) / self._unit, errors / self._unit
        strides, before = np.full(len(self._logs), 0.4), np.zeros(len(self._logs))
        for _ in range(steps):
            self._factorise()
            signs = np.sign(self._gradient().round(4))
            strides *= np.where(signs * before < 0, 0.5, np.where(signs * before > 0, 1.2, 1.0))
            self._logs, before = np.clip(self._logs + signs * strides, -13, 6), signs
        self._factorise()

    def fitted(self) -> tuple[Floats, Floats]:
        """The mean at each observed plan, and its standard error."""
        noise = self._noise  # Working from the signal instead would magnify rounding.
        variances = np.diag(noise) - ((noise @ self._inverse) * noise).sum(axis=1)
        means = self._level + self._unit * (self._values - noise @ self._weights)
        return means, self._unit * np.sqrt(np.maximum(variances, 1e-10))

    @property
    def unshared_noise(self) -> float:
        """The standard deviation of one replication's noise, less what all plans share."""
        return self._unit * math.sqrt(np.exp(self._logs[_OTHER]) + np.exp(self._logs[_NEAR]) / 4)

    def draws(self, boldness: Floats, rng: np.random.Generator) -> Callable[[Inputs], Floats]:
        """Functions drawn from the posterior, giving [plan, draw]. Boldness 0 is the mean.

        Each is a draw from the prior, with random waves for the Matérn term, that is corrected
        towards the observations (Matheron's rule).
        """
        known, count, height = self._sample.inputs, len(boldness), math.exp(self._logs[_HEIGHT])
        frequencies = rng.standard_normal((len(self._stretch), _WAVES)) * self._stretch[:, None]
        frequencies /= np.sqrt(rng.chisquare(5, _WAVES) / 5)
        phases = rng.uniform(0, 2 * math.pi, _WAVES)
        waves = rng.standard_normal((_WAVES, count)) * math.sqrt(2 * height / _WAVES) * boldness
        splines = rng.standard_normal((len(self._variances), count)) * boldness
        splines *= np.sqrt(self._variances)[:, None]

        def prior(inputs: Inputs) -> Floats:
            return np.asarray(np.cos(inputs.points @ frequencies + phases) @ waves)

        rest = self._noise + math.exp(self._logs[_OWN]) * self._sample.same_plan
        noise = np.linalg.cholesky(rest) @ rng.standard_normal((len(rest), count))
        drawn = prior(known) + known.features @ splines + noise * boldness
        weights = self._inverse @ (self._values[:, None] - drawn)
        splines += self._variances[:, None] * (known.features.T @ weights)

        def evaluate(inputs: Inputs) -> Floats:
            near = height * _matern(self._distances(inputs, known)) + 1
            values = prior(inputs) + inputs.features @ splines + near @ weights
            return np.asarray(self._level + self._unit * values)

        return evaluate

    def _factorise(self) -> None:
        inputs, same_plan, same_batch = self._sample
        slopes, bends, height, rough, own, equal, near, other, *rest = np.exp(self._logs)
        in_splines, in_matern = np.reshape(rest, (2, -1)) / self._dimension
        is_slope = np.arange(len(inputs.feature_owners)) < len(inputs.owners)
        self._variances = in_splines[inputs.feature_owners] * np.where(is_slope, slopes, bends)
        self._stretch = np.sqrt(2 * rough * in_matern[inputs.owners])
        self._apart = self._distances(inputs, inputs)
        self._alike = _matern(self._apart)
        splines = (inputs.features * self._variances) @ inputs.features.T
        signal = 1 + splines + height * self._alike + own * same_plan
        alone = other * np.diag(same_batch) + self._errors**2 + _JITTER
        self._noise = (equal + near * self._alike) * same_batch + np.diag(alone)
        self._inverse = np.linalg.inv(signal + self._noise)
        self._weights = self._inverse @ self._values

    def _gradient(self) -> Floats:
        """Of the logarithm of the posterior density, by each of `_logs`."""
        inputs, same_plan, same_batch = self._sample
        _, _, height, _, own, equal, near, other = np.exp(self._logs[: len(_PRIORS)])
        pull = (np.outer(self._weights, self._weights) - self._inverse) / 2
        features = self._variances * (inputs.features * (pull @ inputs.features)).sum(axis=0)
        fading = -5 / 6 * (1 + self._apart) * np.exp(-self._apart)
        fading *= pull * (height + near * same_batch)
        points = inputs.points * self._stretch
        columns = 2 * (fading.sum(axis=1) @ points**2 - (points * (fading @ points)).sum(axis=0))
        in_batch = pull * same_batch
        shared = [
            features[: len(columns)].sum(),
            features[len(columns) :].sum(),
            height * (pull * self._alike).sum(),
            columns.sum(),
            own * (pull * same_plan).sum(),
            equal * in_batch.sum(),
            near * (in_batch * self._alike).sum(),
            other * np.trace(in_batch),
        ]
        by_variable = (
            np.bincount(inputs.feature_owners, features, self._dimension),
            np.bincount(inputs.owners, columns, self._dimension),
        )
        gradient = np.concatenate([shared, *by_variable])
        return np.asarray(gradient - (self._logs - self._prior) / self._prior_sd**2)

    def _distances(self, these: Inputs, those: Inputs) -> Floats:
        """Times √5, as the Matérn function wants them."""
        a, b = these.points * self._stretch, those.points * self._stretch
        squares = (a**2).sum(axis=1)[:, None] + (b**2).sum(axis=1) - 2 * a @ b.T
        return np.asarray(np.sqrt(5 * np.maximum(squares, 0)))


def _matern(distances: Floats) -> Floats:
    return np.asarray((1 + distances * (1 + distances / 3)) * np.exp(-distances))
