"""Several solvers, or several settings of one, over many runs on common seeds."""

import math
from typing import Any

from app.jobs.job import Batch, Work
from app.jobs.kinds.comparison.judging import Judged, yardstick_for
from app.jobs.kinds.comparison.standings import Standings
from app.jobs.kinds.comparison.trial import Contest, Entrant, Trial
from app.jobs.search import preparation
from app.study.study import Study
from app.study.tables import CompareSettings
from app.study.validation import SettingError, validated
from oracles.errors import InputError, suggestion
from oracles.views import View
from solvers.registry import SOLVERS
from solvers.solver import SolverSettings


class Comparison(Batch[tuple[int, int], Trial]):
    """Run i of every solver has the study's seed plus i, so each can be repeated on its own."""

    _contest: Contest

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        table = study.tables.get("compare")
        self.settings = table if isinstance(table, CompareSettings) else CompareSettings()

    def standings(self) -> Standings:
        """The runs so far. Call it once one has finished."""
        return self._standings(self._finished())

    def _prepare(self) -> Work[tuple[int, int], Trial]:
        study, entrants = self.study, _entrants(self.study.solver, self.settings)
        problem = preparation.build_problem(study)
        for entrant in entrants:
            preparation.require_available(entrant.solver, problem)
        self._contest = Contest(problem, entrants, study.run, yardstick_for(problem, study.run))
        seeds = [(study.run.seed + i) % 2**63 for i in range(self.settings.runs)]
        jobs = [(entrant, seed) for seed in seeds for entrant in range(len(entrants))]
        return Work(self._contest.trial, jobs)

    def _standings(self, finished: list[Trial]) -> Standings:
        return Standings(self._contest, finished, self.settings.tolerance)

    def _views(self, finished: list[Trial]) -> list[View]:
        from app.jobs.kinds.comparison.views import views

        return views(self._standings(finished))

    def _summary(self, finished: list[Trial]) -> str:
        from app.jobs.kinds.comparison.views import summary

        return summary(self._standings(finished))

    def _json(self, outcome: Trial) -> dict[str, Any]:
        entrant = self._contest.entrants[outcome.entrant]
        return {
            "solver": entrant.solver.name,
            "varied": dict(entrant.varied),
            "seed": outcome.seed,
            "replications": outcome.replications,
            "exact": not self._contest.yardstick.fresh,
            "best": _judged_json(outcome.best),
            "recommended": _judged_json(outcome.recommended),
        }


def _entrants(own: SolverSettings, settings: CompareSettings) -> tuple[Entrant, ...]:
    named = [_named(name, own) for name in settings.solvers]
    varied = [_varied(own, settings.vary, value) for value in settings.values if settings.vary]
    distinct = {entrant.label: entrant for entrant in named + varied}
    return tuple(distinct.values()) or (Entrant(own.title, own),)


def _named(name: str, own: SolverSettings) -> Entrant:
    if name not in SOLVERS:
        hint = suggestion(name, SOLVERS)
        raise InputError(f'[compare] solvers: there is no solver "{name}". {hint}')
    solver = own if name == own.name else SOLVERS[name]()
    return Entrant(solver.title, solver)


def _varied(own: SolverSettings, key: str, value: object) -> Entrant:
    fields = type(own).model_fields
    if key not in fields:
        raise InputError(
            f'[compare] vary: the solver "{own.name}" has no setting "{key}". '
            f"{suggestion(key, fields)}"
        )
    try:
        solver = validated(type(own), dict(own) | {key: value}, "solver")
    except SettingError as error:
        raise InputError(f"[compare] values: {value!r} cannot be used. {error}") from None
    if key in solver.unused():
        raise InputError(f'[compare] vary: "{key}" has no effect with the other [solver] settings.')
    value = getattr(solver, key)
    shown = f"{value:.12g}" if isinstance(value, float) else str(value).lower()
    name = fields[key].title or key
    return Entrant(f"{name} = {shown}", solver, {key: value})


def _judged_json(judged: Judged | None) -> dict[str, Any] | None:
    if judged is None:
        return None
    return {
        "x": list(judged.plan),
        "objective": judged.objective if math.isfinite(judged.objective) else None,
        "feasible": judged.feasible,
        "locally_optimal": judged.local,
        "optimal": judged.optimal,
    }
