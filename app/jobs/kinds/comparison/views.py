"""A comparison as charts, tables and words."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import betaincinv

from app.jobs.confirmation.intervals import student_interval
from app.jobs.kinds.comparison.judging import Judged
from app.jobs.kinds.comparison.standings import (
    FEASIBLE,
    LOCAL,
    OBJECTIVE,
    OPTIMAL,
    Standings,
    Which,
)
from app.results import wording
from app.results.number_formats import figure
from oracles.plurals import counted
from oracles.problem import Floats
from oracles.views import Cell, Chart, Role, Series, Table, View
from solvers.sampling.reserve import tail_risk

_PERCENTILES = (0.1, 0.5, 0.9)
_ANSWERS: dict[Which, str] = {"best": "Best found", "recommended": "Recommended"}


def views(standings: Standings) -> list[View]:
    chances = [
        _share_chart(standings, f"Chance of being {name.lower()}", standings.courses, column)
        for name, column in _outcomes(standings).items()
    ]
    ever = {
        label: np.maximum.accumulate(standings.solved(course), axis=1)[..., None]
        for label, course in standings.courses.items()
    }
    return [
        _band_chart(standings),
        *chances,
        _share_chart(standings, f"Runs solved: {_solved_words(standings)}", ever, 0),
        _final_table(standings),
        _chances_table(standings),
        _runs_table(standings),
    ]


def summary(standings: Standings) -> wording.Summary:
    solved = {k: standings.solved(standings.answers(k, "best")) for k in standings.labels}
    ranked = sorted(solved, key=lambda label: -solved[label].mean())
    scores = "; ".join(
        f"{label}, {solved[label].sum():,.0f} of {counted(len(solved[label]), 'run')}"
        for label in ranked
    )
    fresh = standings.yardstick.fresh
    how = f"on {fresh:,} fresh replications" if fresh else "by exact values"
    feasible = "feasible and " if standings.rules.has_limits else ""
    headline = f"The best plan found was {feasible}{_solved_words(standings)}: {scores}."
    curves = "The curves follow each search, and the final check can overrule where it ended."
    return wording.Summary(None, headline, (f"Plans were judged {how}.", curves))


def _solved_words(standings: Standings) -> str:
    optimum, tolerance = standings.yardstick.optimum, standings.tolerance
    if optimum == 0:
        return f"within {wording.number(tolerance * standings.yardstick.scale)} of the optimum"
    goal = "the best of all runs" if optimum is None else "the optimum"
    return f"within {wording.number(tolerance, percent=True)} of {goal}"


def _outcomes(standings: Standings) -> dict[str, int]:
    """What can be known of a plan, and its column."""
    yardstick, known = standings.yardstick, {}
    if standings.rules.has_limits:
        known["Feasible, as far as can be told" if yardstick.fresh else "Feasible"] = FEASIBLE
    if not yardstick.fresh:
        known["Locally optimal"] = LOCAL
    if yardstick.optimum is not None:
        known["Globally optimal"] = OPTIMAL
    return known


def _each_solver(standings: Standings, curve: Callable[[str, Role], Series]) -> list[Series]:
    """A solver with no run yet has an empty curve, so that the others keep their colours."""
    series = []
    for place, label in enumerate(standings.trials):
        role: Role = "other" if place else "plan"
        started = label in standings.courses
        series.append(curve(label, role) if started else Series(label, [], [], role=role))
    return series


def _band_chart(standings: Standings) -> Chart:
    objective, marks = standings.objective, np.array(standings.rules.marks)
    as_gap = bool(standings.yardstick.optimum)
    sign = 1.0 if as_gap else objective.sign

    def curve(label: str, role: Role) -> Series:
        course = standings.courses[label]
        costs = standings.gaps(course) if as_gap else sign * course[..., OBJECTIVE]
        costs = np.where(np.isnan(costs), np.inf, costs)  # No plan yet is worse than any plan.
        levels = np.quantile(costs, _PERCENTILES, axis=0, method="inverted_cdf")
        shown = np.isfinite(levels).all(axis=0)
        low, middle, high = np.sort(sign * levels[:, shown], axis=0).tolist()
        return Series(label, marks[shown].tolist(), middle, role=role, low=low, high=high)

    title = f"{'Gap to the optimum' if as_gap else objective.name}: median, 10th to 90th percentile"
    unit = "" if as_gap else objective.unit
    return Chart(title, "Replications", unit, _each_solver(standings, curve), percent=as_gap)


def _share_chart(standings: Standings, title: str, runs: dict[str, Floats], column: int) -> Chart:
    def curve(label: str, role: Role) -> Series:
        shares = runs[label][..., column].mean(axis=0).tolist()
        return Series(label, standings.rules.marks, shares, role=role)

    return Chart(
        title, "Replications", "Share of runs", _each_solver(standings, curve), percent=True
    )


def _final_answers(standings: Standings) -> Iterator[tuple[str, Which, Floats]]:
    """Without targets to confirm, the recommended plan is the best one."""
    for label in standings.labels:
        for which in _ANSWERS:
            if which == "best" or standings.rules.has_limits:
                yield label, which, standings.answers(label, which)


def _final_table(standings: Standings) -> Table:
    tail, first = tail_risk(standings.rules.confidence), standings.labels[0]
    first_seeds = [trial.seed for trial in standings.trials[first]]
    rows: list[list[Cell]] = []
    for label, which, answers in _final_answers(standings):
        trials, values = standings.trials[label], answers[:, OBJECTIVE]
        rival = dict(zip(first_seeds, standings.answers(first, which)[:, OBJECTIVE], strict=True))
        paired = values - np.array([rival.get(trial.seed, np.nan) for trial in trials])
        rows.append(
            [
                label,
                _ANSWERS[which],
                len(trials),
                int(np.isfinite(values).sum()),
                *_mean_cells(values, tail),
                *(_mean_cells(paired, tail) if label != first else [None] * 3),
                figure(round(float(np.median([trial.seconds for trial in trials])), 3)),
            ]
        )
    columns = ["Solver", "Plan", "Runs", "With a plan", f"Mean {standings.objective.name.lower()}"]
    columns += ["Low", "High", "Less the first solver's", "Difference low", "Difference high"]
    return Table("Final plans", [*columns, "Seconds a run"], rows)


def _mean_cells(values: Floats, tail: float) -> list[Cell]:
    known = values[np.isfinite(values)]
    if not len(known):
        return [None] * 3
    spread = float(known.std(ddof=1)) if len(known) > 1 else 0.0
    interval = student_interval(float(known.mean()), spread, len(known), tail)
    return [figure(end) for end in (interval.mean, interval.low, interval.high)]


def _chances_table(standings: Standings) -> Table:
    tail = tail_risk(standings.rules.confidence)
    rows: list[list[Cell]] = []
    for label, which, answers in _final_answers(standings):
        outcomes = {name: answers[:, column] for name, column in _outcomes(standings).items()}
        for name, hits in (outcomes | {"Solved": standings.solved(answers)}).items():
            rows.append([label, _ANSWERS[which], name, *_share_cells(hits, tail)])
    columns = ["Solver", "Plan", "Outcome", "Share of runs (%)", "Low (%)", "High (%)"]
    return Table("Chances for the final plans", columns, rows)


def _share_cells(hits: Floats, tail: float) -> list[Cell]:
    """With the interval of Clopper and Pearson."""
    yes, no = float(hits.sum()), float(len(hits) - hits.sum())
    low = float(betaincinv(yes, no + 1, tail)) if yes else 0.0
    high = float(betaincinv(yes + 1, no, 1 - tail)) if no else 1.0
    return [round(100 * share, 1) for share in (yes / len(hits), low, high)]


def _runs_table(standings: Standings) -> Table:
    def cells(judged: Judged | None) -> list[Cell]:
        if judged is None:
            return [None] * 3
        plan = wording.plan_text(judged.x)
        return [plan, figure(judged.objective), "Yes" if judged.feasible else "No"]

    rows: list[list[Cell]] = [
        [label, trial.seed, *cells(trial.best), *cells(trial.recommended)]
        for label, trials in standings.trials.items()
        for trial in trials
    ]
    columns = ["Solver", "Seed"]
    for answer in _ANSWERS.values():
        columns += [answer, f"{answer}: {standings.objective.name.lower()}", f"{answer}: feasible"]
    return Table("Every run", columns, rows)
