"""What does service cost? One plan for each value of a setting."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from app.jobs.kinds.answer import Answer, answer
from app.jobs.kinds.sweep.choices import Sweepable, default_sweep, sweepable
from app.jobs.many_runs import ManyRuns, Work
from app.jobs.search import preparation
from app.results import wording
from app.results.number_formats import figure
from app.study.study import Study
from app.study.tables import RunSettings, SweepSettings
from app.study.validation import SettingError, validated
from oracles.errors import AmbiguousInputError, InputError, suggestion
from oracles.plurals import counted
from oracles.problem import Objective, Problem
from oracles.settings.problem import ProblemSettings
from oracles.views import Cell, Chart, Series, Table, View
from solvers.solver import SolverSettings

_MOST_TICKS = 11


class _Case(NamedTuple):
    value: float
    problem: Problem | InputError
    solver: SolverSettings
    run: RunSettings


class _Point(NamedTuple):
    value: float
    answer: Answer


class _Overview(NamedTuple):
    objective: Objective
    values: list[float]


class Sweep(ManyRuns[_Overview, _Case, _Point]):
    """Every point has the study's seed and its whole budget."""

    kind, title, unit = "sweep", "Cost of service", "values"
    purpose, verb = "sweep", "Sweeping"

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        table = study.tables.get("sweep")
        self.settings = table if isinstance(table, SweepSettings) else default_sweep(study)
        self._key = self.settings.setting if self.settings else ""

    @classmethod
    def serves(cls, study: Study) -> bool:
        return "sweep" in study.tables or bool(sweepable(study))

    def _prepare(self) -> Work[_Overview, _Case, _Point]:
        study, inputs = self.study, preparation.NotedInputs(self.study.folder)
        changed = {value: self._settings_at(value) for value in self._values()}
        built = {value: _built(each, study.solver, inputs) for value, each in changed.items()}
        problems = [problem for problem in built.values() if isinstance(problem, Problem)]
        if not problems:
            raise next(error for error in built.values() if isinstance(error, InputError))
        cases = [_Case(*pair, study.solver, study.run) for pair in built.items()]
        return Work(_Overview(problems[0].objective, [*built]), _plan, cases, 1, inputs.readings)

    def _values(self) -> list[float]:
        keys = list(sweepable(self.study))
        if not (keys and self.settings):
            raise InputError(f'The problem "{self.study.problem.name}" has no number to sweep.')
        if self._key not in keys:
            raise InputError(
                f'[sweep] setting: "{self._key}" is not a number that this study uses. '
                f"{suggestion(self._key, keys)}"
            )
        sweep = self.settings
        for end in (sweep.start, sweep.stop):
            self._settings_at(end)
        even = np.linspace(sweep.start, sweep.stop, sweep.points).tolist()
        return sorted({round(v) if self._swept.whole else float(f"{v:.12g}") for v in even})

    def _settings_at(self, value: float) -> ProblemSettings:
        problem = self.study.problem
        try:
            return validated(type(problem), self._swept.settings_at(problem, value), "problem")
        except SettingError as error:
            raise InputError(f"[sweep] cannot reach {value:g}. {error}") from None

    def _views(self, overview: _Overview, finished: list[_Point]) -> list[View]:
        return [self._chart(overview, finished), self._table(overview.objective, finished)]

    def _chart(self, overview: _Overview, finished: list[_Point]) -> Chart:
        series = []
        if sure := [(x, a.confirmed.objective) for x, a in finished if a.confirmed]:
            x, costs = [x for x, _ in sure], [cost for _, cost in sure]
            y, low, high = ([getattr(c, end) for c in costs] for end in ("mean", "low", "high"))
            if low == high or not np.isfinite(low + high).all():
                series.append(Series("Recommended", x, y))
            else:
                series.append(Series("Recommended", x, y, low=low, high=high))
            series.append(Series("Plans", x, y, "points"))
        if rest := {x: a.plan.objective.mean for x, a in finished if a.plan and not a.confirmed}:
            series.append(Series("Not confirmed", [*rest], [*rest.values()], "points", "other"))
        objective, values = overview
        named = values[:: -(-len(values) // _MOST_TICKS)] if self._swept.share else []
        ticks = [(value, self._text(value)) for value in named]
        subject = self._title.removesuffix(" at least").removesuffix(" at most")
        title = f"{objective.name} against {subject[0].lower()}{subject[1:]}"
        return Chart(title, self._heading(""), objective.unit, series, ticks)

    def _table(self, objective: Objective, finished: list[_Point]) -> Table:
        share = self._swept.share
        cost = " ".join(filter(None, (objective.name, objective.unit)))
        columns = [self._heading("%" * share), "Verdict", cost, "Low", "High", "Plan", "Note"]
        rows: list[list[Cell]] = [
            [figure(value, 100 if share else 1), found.verdict, *_details(found)]
            for value, found in finished
        ]
        return Table("The plan at each value", columns, rows)

    def _summary(self, overview: _Overview, finished: list[_Point]) -> wording.Summary:
        objective = overview.objective
        sure = [(value, found.confirmed) for value, found in finished if found.confirmed]
        if not sure:
            return wording.Summary(None, "No plan was confirmed at any value. The table says why.")
        ends = [
            " ".join(filter(None, (wording.middle(plan.objective), objective.unit)))
            + f" at {self._text(value)}"
            for value, plan in (sure[0], sure[-1])
        ]
        change = f"goes from {ends[0]} to {ends[1]}" if len(sure) > 1 else f"is {ends[0]}"
        missing = len(finished) - len(sure)
        gaps = (f"No plan was confirmed at {counted(missing, 'value')}.",) if missing else ()
        return wording.Summary(None, f"{self._title}: {objective.name.lower()} {change}.", gaps)

    def _json(self, outcome: _Point) -> dict[str, Any]:
        return {"setting": self._key, "value": outcome.value, **outcome.answer.to_json()}

    @cached_property
    def _swept(self) -> Sweepable:
        return sweepable(self.study)[self._key]

    @property
    def _title(self) -> str:
        return self._swept.title

    def _heading(self, unit: str) -> str:
        unit = unit or self._swept.unit
        return f"{self._title} ({unit})" if unit else self._title

    def _text(self, value: float) -> str:
        return wording.number(value, percent=self._swept.share)


def _built(
    settings: ProblemSettings, solver: SolverSettings, inputs: preparation.NotedInputs
) -> Problem | InputError:
    try:
        problem = settings.build(inputs)
        preparation.require_available(solver, problem)
    except InputError as error:
        if inputs.failed or isinstance(error, AmbiguousInputError):
            raise
        return error
    return problem


def _plan(case: _Case) -> _Point:
    if isinstance(case.problem, InputError):
        return _Point(case.value, Answer(error=str(case.problem)))
    try:
        return _Point(case.value, answer(case.problem, case.solver, case.run))
    except InputError as error:
        return _Point(case.value, Answer(error=str(error)))


def _details(found: Answer) -> list[Cell]:
    if not (found.result and found.plan):
        return [None, None, None, None, found.error]
    cost, plan = found.plan.objective, found.plan.x
    note = f"{found.plan.description}."
    for limit, check in wording.tightest(found.result.outline, found.plan)[:1]:
        note += f" {limit.name}: {wording.estimate(check.value, limit.share, limit.unit)}."
    ends = (figure(value) for value in (cost.mean, cost.low, cost.high))
    return [*ends, wording.plan_text(plan, len(plan)), note]
