"""Several solvers, or several settings of one, over many runs on common seeds."""

import math
from functools import cached_property
from typing import Any

from app.jobs.kinds.comparison.judging import Judged, yardstick_for
from app.jobs.kinds.comparison.standings import Standings
from app.jobs.kinds.comparison.trial import Contest, Entrant, Rules, Trial
from app.jobs.many_runs import ManyRuns, Work
from app.jobs.search import preparation
from app.results.wording import Summary
from app.study.study import Study
from app.study.tables import CompareSettings
from app.study.validation import SettingError, validated
from oracles.errors import InputError, suggestion
from oracles.views import View
from solvers.registry import SOLVERS
from solvers.solver import SolverSettings


class Comparison(ManyRuns[Rules, tuple[int, int], Trial]):
    """Run i of every solver has the study's seed plus i, so each can be repeated on its own."""

    kind, title, unit = "comparison", "Compare solvers", "runs"
    purpose, verb = "compare", "Comparing"

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        table = study.tables.get("compare")
        self.settings = table if isinstance(table, CompareSettings) else CompareSettings()

    def standings(self) -> Standings:
        """The runs so far. Call it once one has finished."""
        assert self.overview is not None
        return Standings(self.overview, self.finished(), self.settings.tolerance)

    @cached_property
    def _entrants(self) -> tuple[Entrant, ...]:
        return _entrants(self.study.solver, self.settings)

    def _prepare(self) -> Work[Rules, tuple[int, int], Trial]:
        study, entrants = self.study, self._entrants
        problem = preparation.build_problem(study)
        for entrant in entrants:
            preparation.require_available(entrant.solver, problem)
        contest = Contest(problem, entrants, study.run, yardstick_for(problem, study.run))
        seeds = [(study.run.seed + i) % 2**63 for i in range(self.settings.runs)]
        cases = [(entrant, seed) for seed in seeds for entrant in range(len(entrants))]
        return Work(contest.rules(), contest.trial, cases, readings=problem.readings)

    def _views(self, overview: Rules, finished: list[Trial]) -> list[View]:
        from app.jobs.kinds.comparison.views import views

        return views(Standings(overview, finished, self.settings.tolerance))

    def _summary(self, overview: Rules, finished: list[Trial]) -> Summary:
        from app.jobs.kinds.comparison.views import summary

        return summary(Standings(overview, finished, self.settings.tolerance))

    def _json(self, outcome: Trial) -> dict[str, Any]:
        assert self.overview is not None
        entrant = self._entrants[outcome.entrant]
        return {
            "solver": entrant.solver.name,
            "varied": dict(entrant.varied),
            "seed": outcome.seed,
            "replications": outcome.replications,
            "exact": not self.overview.yardstick.fresh,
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
        "x": list(judged.x),
        "objective": judged.objective if math.isfinite(judged.objective) else None,
        "feasible": judged.feasible,
        "locally_optimal": judged.local,
        "optimal": judged.optimal,
    }
