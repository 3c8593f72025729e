"""The finished runs of a comparison, as arrays."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from app.jobs.kinds.comparison.trial import Rules, Trial, figures
from oracles.problem import Floats

OBJECTIVE, FEASIBLE, LOCAL, OPTIMAL = range(4)
"""The last axis of `courses` and `answers`."""

Which = Literal["best", "recommended"]


class Standings:
    """`reference` is the optimum or, failing that, the best feasible value that any run held."""

    def __init__(self, rules: Rules, finished: Sequence[Trial], tolerance: float) -> None:
        self.rules, self.tolerance = rules, tolerance
        self.objective, self.yardstick = rules.objective, rules.yardstick
        self.trials: dict[str, list[Trial]] = {label: [] for label in rules.labels}
        for trial in finished:
            self.trials[rules.labels[trial.entrant]].append(trial)
        self.labels = [label for label, trials in self.trials.items() if trials]
        """The solvers with a finished run."""
        self.courses = {k: np.array([t.course for t in self.trials[k]]) for k in self.labels}
        """By solver, [run, mark, figure]."""
        self.reference, self._scale = self.yardstick.optimum, self.yardstick.scale
        if self.reference is None:
            self.reference = self._best_seen()
            self._scale = abs(self.reference or 1.0)

    def answers(self, label: str, which: Which) -> Floats:
        """[run, figure] for the plans that the runs ended with."""
        return np.array([figures(getattr(trial, which)) for trial in self.trials[label]])

    def gaps(self, values: Floats) -> Floats:
        """How much worse than the reference, as a share. Infeasible plans may be below 0."""
        if self.reference is None:
            return np.full(values.shape[:-1], np.nan)
        return self.objective.sign * (values[..., OBJECTIVE] - self.reference) / self._scale

    def solved(self, values: Floats) -> Floats:
        close = self.gaps(values) <= self.tolerance + 1e-11
        return np.asarray(close * values[..., FEASIBLE], dtype=np.float64)

    def _best_seen(self) -> float | None:
        seen = [course.reshape(-1, 4) for course in self.courses.values()]
        seen += [self.answers(k, which) for k in self.labels for which in ("best", "recommended")]
        values = np.concatenate(seen)
        costs = self.objective.sign * values[values[:, FEASIBLE] > 0, OBJECTIVE]
        return self.objective.sign * float(costs.min()) if len(costs) else None
