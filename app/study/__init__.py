"""SimLattice from Python. These names are the whole public API.

from app.study import load_study, run_study

result = run_study(load_study("shop.toml"), seed=7)
print(result.recommended.plan)
"""

from collections.abc import Sequence

from app.study.evaluation import evaluate
from app.study.result import Assessment, Result
from app.study.run import Run
from app.study.study import Study, with_run
from app.study.study_file import load_study, save_study
from oracles.errors import InputError, ModelError

__all__ = [
    "Assessment",
    "InputError",
    "ModelError",
    "Result",
    "Study",
    "evaluate_plan",
    "load_study",
    "run_study",
    "save_study",
]


def run_study(study: Study, *, seed: int | None = None, budget: int | None = None) -> Result:
    """Search, then confirm. Raises InputError for bad input and ModelError for a faulty model."""
    result = Run(with_run(study, seed=seed, budget=budget)).finish()
    if result.error:
        raise ModelError(result.error)
    return result


def evaluate_plan(
    study: Study, plan: Sequence[int], *, replications: int | None = None
) -> Assessment:
    """Simulate one plan, and judge it against the study's targets."""
    return evaluate(study, plan, replications).plan
