import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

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
    result = run_study(Study(settings, folder=EXAMPLES), budget=run["budget"] // 4)
    assert result.best.replications > 0
    assert (result.recommended or result.best).verdict != "fails"


def test_the_scenarios_average_out_to_their_table():
    parcels, pallets = np.loadtxt(EXAMPLES / "scenarios.csv", delimiter=",", skiprows=1).T
    problem = example("scenarios")[0].build(FileInputs(EXAMPLES))
    costs = simulate(problem, (0, 0), 2000)[0]
    problem.close()
    assert_mean(costs, 5 * (3.5 * parcels + 60 * pallets).mean())


def test_the_model_in_the_manual_comes_close_to_the_exact_answer(tmp_path, request):
    manual = (request.config.rootpath / "docs" / "custom-models.md").read_text(encoding="utf-8")
    blocks = dict(reversed(re.findall(r"(?s)```(\w+)\n(.*?)```", manual)))  # The first of each.
    (tmp_path / "model.py").write_text(blocks["python"])
    content = tomllib.loads(blocks["toml"])
    del content["problem"]["name"]
    study = Study(CustomSettings(**content["problem"]), folder=tmp_path)
    sold = stats.poisson.sf(np.arange(150), 80).cumsum()
    fewest = 1 + np.argmax(sold >= 0.95 * 80)
    assert fewest <= run_study(study, **content["run"]).recommended.plan[0] <= fewest + 2


def test_the_stall_comes_within_two_steps_of_its_exact_answer():
    settings, run = example("stall")
    prices = np.arange(150, 351, 5) / 100
    dearest = prices[stats.poisson.sf(99, 140 * (4 - prices) / 2) >= 0.9].max()
    price, advert = run_study(Study(settings, folder=EXAMPLES), **run).recommended.plan
    assert advert == "radio"
    assert dearest - 0.101 <= price <= dearest
