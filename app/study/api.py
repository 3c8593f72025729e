"""The public functions that run a study.

Jobs are built on studies, so they are imported only when one of these is called.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from app.results.result import Assessment, Result
from app.study.study import Study, with_run
from oracles.domain import Plan, Value
from oracles.errors import InputError, ModelError


def run_study(study: Study, *, seed: int | None = None, budget: int | None = None) -> Result:
    """Search, then confirm. Raises InputError for bad input and ModelError for a faulty model."""
    from app.jobs.search.run import Run

    if "horizon" in study.tables:
        raise InputError(
            "A study with a [horizon] has a plan for each date, and run_study returns one plan. "
            "Use simlattice run --json, or leave the [horizon] out."
        )
    result = Run(with_run(study, seed=seed, budget=budget)).finish()
    if result.error:
        raise ModelError(result.error)
    return replace(result, best=_public(result.best), recommended=_public(result.recommended))


def evaluate_plan(
    study: Study, plan: Sequence[Value], *, replications: int | None = None
) -> Assessment:
    """Simulate one plan, and judge it against the study's targets."""
    from app.jobs.confirmation.evaluation import evaluate_typed

    return cast(Assessment, _public(evaluate_typed(study, plan, replications).plan))


def _public(found: Assessment | None) -> Assessment | None:
    """Positions are the solvers' business, so a caller's `plan` holds the values themselves."""
    return found and replace(found, plan=cast(Plan, found.x))
