"""What is shown of an own model's plans, against the model's exact values."""

import json
import pickle

import numpy as np
import pytest
from scipy import stats

from app import cli
from app.jobs.confirmation import evaluation, nearby
from app.jobs.confirmation.intervals import limit_interval, quantile_interval
from app.jobs.search.preparation import build_problem
from app.jobs.search.run import Run
from app.results import wording
from app.study import InputError, Study, evaluate_plan, run_study, save_study
from oracles.streams import Block
from oracles.views import Chart

STALL = """
def simulate(x, rng):
    with open("calls", "a") as calls:
        calls.write(".")
    crowd = rng.normal(100, 10) + {"flyers": 0, "none": -40, "radio": 30}[x.advert]
    sold = crowd - 20 * x.price
    outputs = {"profit": x.price * sold, "sold": sold, "wait": rng.exponential(x.price)}
    return outputs | {"weather": "fine", "tip": 5 if rng.random() < 0.5 else float("nan")}
"""
VARIABLES = [
    {"name": "price", "low": 1, "high": 4, "step": 0.25},
    {"name": "advert", "choices": ["radio", "none", "flyers"]},
]


def stall(folder, *limits, budget=4_000):
    (folder / "model.py").write_text(STALL, encoding="utf-8")
    problem = {"name": "custom", "file": "model.py", "variables": VARIABLES, "limits": limits}
    problem |= {"objective": "profit", "goal": "maximise"}
    return Study.from_dict({"problem": problem, "run": {"budget": budget}}, folder)


def holds(interval, truth):
    """With room to spare, as a 95% interval misses one time in twenty."""
    return abs(interval.mean - truth) <= interval.high - interval.low


def test_a_run_gives_real_values_all_outputs_and_true_responses_within_its_budget(tmp_path):
    result = Run(stall(tmp_path, {"output": "sold", "at_least": 72.5, "chance": 0.65})).finish()
    assert (tmp_path / "calls").stat().st_size == result.replications <= 4_000
    # Profit rises with the price. Sales of 72.5 have the chance 77% at 2.5, and 60% at 2.75.
    line = result.to_json()["recommended"]
    assert (line["x"], line["values"]) == ([2.5, "radio"], {"price": 2.5, "advert": "radio"})
    outputs = result.recommended.outputs
    assert outputs["profit"] == result.recommended.objective
    assert holds(outputs["wait"], 2.5)
    assert [name[:8] for name in outputs] == ["profit", "sold", "wait", "tip (in "]
    views = {view.title: view for view in wording.result_views(result)}
    assert views["Plans side by side"].rows[0][2] == "price = 2.5, advert = radio"
    assert len(views["All outputs"].rows) == 4

    by_price, by_advert = (views[f"profit against {name}"] for name in ("price", "advert"))
    prices = np.array(by_price.series[0].x)
    assert prices.tolist() == [2, 2.25, 2.5, 2.75, 3]
    assert by_price.series[0].y == pytest.approx(prices * (130 - 20 * prices), rel=0.03)
    assert [name for _, name in by_advert.x_ticks] == ["radio", "none", "flyers"]
    assert by_advert.series[0].y == pytest.approx([200, 25, 125], abs=4)


def test_a_small_budget_goes_whole_to_the_search_and_the_plots_can_be_asked_for(tmp_path):
    study = stall(tmp_path, budget=300)
    result = run_study(study)
    assert not result.views
    assert "nearby" in result.notes[-1]
    assert evaluate_plan(study, result.best.plan).description == result.best.description
    before = (tmp_path / "calls").stat().st_size
    found = evaluation.evaluate_typed(study, (2, "none"), 10, with_nearby=True)
    assert (tmp_path / "calls").stat().st_size - before == 10 + 5 * 8
    assert nearby.least_cost(found.outline.variables) == 5 * 8
    assert sum(isinstance(view, Chart) for view in found.views) == 2


def test_chances_and_percentiles_match_the_exponential_law(tmp_path):
    study = stall(
        tmp_path,
        {"output": "wait", "at_most": 7, "percentile": 95},
        {"output": "wait", "at_least": 0.5, "percentile": 10},
        {"output": "wait", "at_least": 1, "at_most": 3, "chance": 0.3},
        {"output": "profit", "per": "sold", "at_most": 2.01, "chance": 0.99},
    )
    found, law = evaluate_plan(study, (2, "flyers"), replications=4_000), stats.expon(scale=2)
    chances = [law.cdf(7), law.sf(0.5), law.cdf(3) - law.cdf(1), 1]
    assert all(holds(c.value, chance) for c, chance in zip(found.constraints, chances, strict=True))
    assert [(c.limit, c.verdict) for c in found.constraints] == [
        (0.95, "meets"),
        (0.9, "fails"),
        (0.3, "meets"),
        (0.99, "meets"),
    ]
    assert holds(found.outputs["wait, 95th percentile"], law.ppf(0.95))
    assert holds(found.outputs["wait, 10th percentile"], law.ppf(0.1))


@pytest.mark.parametrize("chance", [0.5, 0.95])
@pytest.mark.parametrize("count", [20, 72, 300])
def test_a_plan_right_on_a_chance_is_seldom_said_to_meet_or_to_miss_it(tmp_path, chance, count):
    """Exactly, by summing the binomial law over every sample that can occur."""
    (limit,) = build_problem(
        stall(tmp_path, {"output": "w", "at_most": 1, "chance": chance})
    ).limits
    samples = (np.tile(np.arange(count) < good, (2, 1)) * 1.0 for good in range(count + 1))
    intervals = [limit_interval(limit, sample, 0.025) for sample in samples]
    law = stats.binom.pmf(range(count + 1), count, chance)
    assert law[[interval.low >= chance for interval in intervals]].sum() <= 0.025
    assert law[[interval.high < chance for interval in intervals]].sum() <= 0.025
    assert (intervals[-1].low >= chance) == (chance**count <= 0.025)


@pytest.mark.parametrize(("share", "count"), [(0.95, 30), (0.95, 200), (0.1, 100), (0.5, 7)])
def test_a_percentiles_interval_takes_the_closest_ranks_that_keep_its_risk(share, count):
    ranks = np.arange(1.0, count + 1)
    interval, below = quantile_interval(ranks, share, 0.025), stats.binom(count, share)
    assert interval.mean == np.quantile(ranks, share, method="inverted_cdf")
    low, high = max(interval.low, 0), min(interval.high, count + 1)
    assert below.cdf(low - 1) <= 0.025 < below.cdf(low)
    assert below.sf(high - 1) <= 0.025 < below.sf(high - 2)


def test_outputs_that_were_simulated_elsewhere_are_recovered(tmp_path):
    problem, block = build_problem(stall(tmp_path)), Block(7, 0, 20)
    problem.record_outputs(block.key)
    elsewhere = pickle.loads(pickle.dumps(problem))
    try:
        profits = elsewhere.simulate(np.array([(4, 0)]), block)[0, 0]
        problem.simulate(np.array([(4, 0)]), Block(7, 5, 10))
        recovered = problem.recorded_outputs((4, 0), block)
    finally:
        problem.close()
    np.testing.assert_array_equal(recovered[0].values, profits)
    assert (tmp_path / "calls").stat().st_size == 40


@pytest.mark.parametrize(
    ("text", "words"),
    [("2.1, radio", "between its steps 2.0 and 2.25"), ("2; tv", "no choice"), ("2", "2 values")],
)
def test_a_typed_plan_is_in_real_values(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        evaluation.evaluate_typed(stall(tmp_path), text)


def test_reports_sheets_and_the_history_keep_real_values(tmp_path, capsys):
    path = tmp_path / "stall.toml"
    save_study(stall(tmp_path, budget=1_200), path)
    assert cli.main(["run", str(path), "--json", "--export", str(tmp_path / "plan.html")]) == 0
    assert cli.main(["resume", "1", "--json", "--export", str(tmp_path / "plan.csv")]) == 0
    first, stored = map(json.loads, capsys.readouterr().out.splitlines())
    assert first == stored
    price, advert = first["recommended"]["x"]
    page, sheet = ((tmp_path / f"plan.{end}").read_text("utf-8") for end in ("html", "csv"))
    assert f"<dd>{price}</dd>" in page
    assert f"<dd>{advert}</dd>" in page
    assert f"price,{price}\nadvert,{advert}\n" in sheet
    assert all(title in text for title in ("All outputs", "Nearby plans") for text in (page, sheet))


def test_many_variables_share_a_plot_and_a_forbidden_neighbour_is_left_out(tmp_path):
    source = "def simulate(x, g): return {'y': g.normal(sum(i * v for i, v in enumerate(x)))}"
    (tmp_path / "model.py").write_text(source, encoding="utf-8")
    variables = [{"name": f"v{i}", "low": 0, "high": 9} for i in range(13)]
    rule = {"weights": [0] * 12 + [1], "at_most": 5}
    problem = {"name": "custom", "file": "model.py", "variables": variables, "objective": "y"}
    study = Study.from_dict({"problem": problem | {"linear": [rule]}}, tmp_path)
    found = evaluation.evaluate(study, (5,) * 13, 2, with_nearby=True)
    chart, _ = found.views
    changes = {s.name: np.subtract(s.y, found.plan.objective.mean) for s in chart.series}
    assert changes["Less"] == pytest.approx(-np.arange(13), abs=1e-9)
    assert changes["More"] == pytest.approx(np.arange(12), abs=1e-9)
