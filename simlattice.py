"""SimLattice from Python. These names are the whole public API.

import simlattice

result = simlattice.run_study(simlattice.load_study("shop.toml"), seed=7)
print(result.recommended.plan)
"""

from app.study import (
    Assessment,
    InputError,
    ModelError,
    Result,
    Study,
    evaluate_plan,
    load_study,
    run_study,
    save_study,
)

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
