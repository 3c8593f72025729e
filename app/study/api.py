"""The public functions that run a study.

Jobs are built on studies, so they are imported only when one of these is called.
"""

from collections.abc import Sequence

from app.results.result import Assessment, Result
from app.study.study import Study, with_run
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
    return result


def evaluate_plan(
    study: Study, plan: Sequence[int], *, replications: int | None = None
) -> Assessment:
    """Simulate one plan, and judge it against the study's targets."""
    from app.jobs.confirmation.evaluation import evaluate

    return evaluate(study, plan, replications).plan
