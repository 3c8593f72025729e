"""What a study is, and its file. The names below are the public API, which `simlattice` offers."""

from app.results.result import Assessment, Result
from app.study.api import evaluate_plan, run_study
from app.study.study import Study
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
