import tomllib
from pathlib import Path

import numpy as np
import pytest

import resources
from app.data import FileInputs
from app.study import Study, run_study
from oracles.models.custom import CustomSettings
from tests.oracles.support import assert_keeps_the_contract, assert_mean, simulate

EXAMPLES = Path(resources.__file__).parent / "examples"


def example(name):
    content = tomllib.loads((EXAMPLES / f"{name}.toml").read_text())
    assert content["problem"].pop("name") == "custom"
    return CustomSettings(**content["problem"]), content["run"]


@pytest.mark.parametrize("name", ["clinic", "scenarios", "external"])
def test_an_example_keeps_the_contract_and_finds_a_plan(name):
    settings, run = example(name)
    assert_keeps_the_contract(settings.build(FileInputs(EXAMPLES)), count=6)
    result = run_study(Study(settings, folder=EXAMPLES), **run)
    assert result.recommended.verdict == "meets"


def test_the_scenarios_average_out_to_their_table():
    parcels, pallets = np.loadtxt(EXAMPLES / "scenarios.csv", delimiter=",", skiprows=1).T
    problem = example("scenarios")[0].build(FileInputs(EXAMPLES))
    costs = simulate(problem, (0, 0), 2000)[0]
    problem.close()
    assert_mean(costs, 5 * (3.5 * parcels + 60 * pallets).mean())
