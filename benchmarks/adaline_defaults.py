"""The measurement behind ADALINE's defaults: change one setting at a time, on six problems."""

import numpy as np

from benchmarks.papers.adaline import SUITES
from solvers.methods.adaline.settings import AdalineSettings

CHANGES = (
    {},
    {"all_neighbours": False},
    {"significance": 0.01},
    {"significance": 0.05},
    {"significance": 0.3},
    {"batch": 5},
    {"batch": 10},
    {"line_limit": 8},
    {"line_limit": 40},
    {"first_step": "√d"},
)
SEEDS = range(101, 108)


def main() -> None:
    cases = [(suite, suite.dimensions[i]) for suite in SUITES for i in (0, 2)]
    print(" " * 20 + "".join(f"{f'{suite.name} {d}':>15}" for suite, d in cases))
    for change in CHANGES:
        row = ", ".join(f"{key} {value}" for key, value in change.items()) or "defaults"
        errors = []
        for suite, d in cases:
            values = {key: d**0.5 if value == "√d" else value for key, value in change.items()}
            errors.append(np.mean(suite.curve(AdalineSettings(**values), d, SEEDS)))
        print(f"{row:<20}" + "".join(f"{error:>15.1f}" for error in errors), flush=True)


if __name__ == "__main__":
    main()
