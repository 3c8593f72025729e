import tomllib
from pathlib import Path

import numpy as np
import pytest

from oracles.errors import InputError
from oracles.models.systems.settings import SystemsSettings
from solvers.methods.allocation.settings import OptimalAllocationSettings
from tests.oracles.support import (
    assert_keeps_the_contract,
    assert_matches_exact,
    assert_mean,
    simulate,
)
from tests.solvers.support import solve

EXAMPLES = Path(__file__).parents[3] / "resources" / "examples"
ROWS = [
    {"mean": 0.1, "constraint_means": [0.9, 0.2]},
    {
        "name": "Night shift",
        "mean": 0.4,
        "variance": 4,
        "constraint_means": [0.5, 0.7],
        "constraint_variances": [0.25, 9],
    },
]


def build(systems=ROWS, thresholds=(0.5, 0.6), **options):
    return SystemsSettings(systems=systems, thresholds=thresholds, **options).build(None)


@pytest.mark.parametrize("cost", [False, True])
@pytest.mark.parametrize("constraints", [False, True])
def test_outputs_have_the_means_of_the_table(cost, constraints):
    problem = build(bernoulli_cost=cost, bernoulli_constraints=constraints)
    assert_keeps_the_contract(problem)
    for plan in (1,), (2,):
        assert_matches_exact(problem, plan, 20_000)
    zero_or_one = np.isin(simulate(problem, (1,), 100), (0, 1)).all(axis=1)
    assert zero_or_one.tolist() == [cost, constraints, constraints]


def test_outputs_have_the_variances_of_the_table_and_are_independent():
    outputs = np.vstack([simulate(build(), (system,), 20_000) for system in (1, 2)])
    centred = outputs - np.array([[0.1, 0.9, 0.2, 0.4, 0.5, 0.7]]).T
    for (i, j), covariance in np.ndenumerate(np.diag([1, 1, 1, 4, 0.25, 9])):
        assert_mean(centred[i] * centred[j], covariance)


def test_the_optimum_may_sit_on_a_threshold_or_not_exist():
    assert build().exact().optimum() == (2,)
    assert build(thresholds=(0.6, 0.6)).exact().optimum() is None
    assert build([{"mean": 2}, {"mean": 1}], ()).exact().optimum() == (2,)


def test_a_system_is_described_by_its_number_and_name():
    assert build().describe((1,)) == "Choose system 1"
    assert build().describe((2,)) == "Choose system 2 (Night shift)"


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        ({"constraint_means": [1]}, {}, "Row 3 .* constraint_means"),
        ({**ROWS[0], "constraint_variances": [1]}, {}, "Row 3 .* constraint_variances"),
        ({**ROWS[0], "mean": 2}, {"bernoulli_cost": True}, "Row 3 .* from 0 to 1"),
        ({"constraint_means": [1, 2]}, {"bernoulli_constraints": True}, "Row 3 .* from 0 to 1"),
        (ROWS[0], {"bernoulli_constraints": True, "thresholds": (0, 0.5)}, "thresholds"),
    ],
)
def test_a_bad_table_is_refused_with_its_row(row, options, message):
    with pytest.raises(InputError, match=message):
        build([*ROWS, row], **options)


def test_the_defaults_survive_being_written_out():
    settings = SystemsSettings()
    assert SystemsSettings(**settings.model_dump(mode="json")) == settings


@pytest.mark.parametrize(
    ("number", "first_share"), [(1, 0.414), (2, 2 - (8 / 3) ** 0.5), (3, 0.025)]
)
def test_the_example_studies_show_what_they_say(number, first_share):
    study = tomllib.loads((EXAMPLES / f"systems-example-{number}.toml").read_text("utf-8"))
    assert study["problem"].pop("name") == "systems"
    problem = SystemsSettings(**study["problem"]).build(None)
    last = solve(OptimalAllocationSettings(), problem, study["run"]["budget"])[-1]
    assert last.incumbent.plan == problem.exact().optimum() == (1,)
    targets = {share.plan: share.target for share in last.shares}
    assert targets[1,] == pytest.approx(first_share, abs=0.05)
