import json

import numpy as np
import pytest
from scipy import stats

from app.jobs.kinds.comparison.job import Comparison
from app.jobs.kinds.comparison.judging import judge, yardstick_for
from app.jobs.search.preparation import build_problem
from app.jobs.search.run import Run
from app.study import InputError, ModelError, load_study, run_study, save_study
from app.study.study import with_run
from benchmarks.cases import PAPER_INVENTORY
from tests.app.jobs.support import SHOP, chart, custom_study, finished, rows, study

PUBLISHED = {"name": "cgr-spline", "delta": 0.3}


@pytest.fixture(scope="module")
def pair():
    compare = {"solvers": ["cgr-spline", "equal-allocation"], "runs": 6}
    return finished(Comparison(study({"name": "boundary-demo"}, solver=PUBLISHED, compare=compare)))


def test_the_judge_finds_the_papers_counts():
    case = study(PAPER_INVENTORY)
    problem = build_problem(case)
    judged = judge(problem, list(problem.domain.plans()), yardstick_for(problem, case.run)).values()
    assert sum(each.feasible for each in judged) == 2_284
    assert sum(each.local for each in judged) == 11
    assert [each.plan for each in judged if each.optimal] == [(31, 61)]


def test_each_run_can_be_repeated_alone_with_the_studys_own_settings(pair):
    lines = [line for line in pair.to_json() if line["solver"] == "cgr-spline"]
    assert [line["seed"] for line in lines] == [1, 2, 3, 4, 5, 6]
    for line in lines:
        alone = run_study(pair.study, seed=line["seed"])
        assert (line["best"]["x"], line["replications"]) == ([*alone.best.plan], alone.replications)


def test_the_curves_follow_the_incumbents_of_the_runs(pair):
    runs = [list(Run(with_run(pair.study, seed=s), threads=1).steps()) for s in range(1, 7)]
    feasible, optimal, band = (
        chart(pair, title).series[0]
        for title in ("Chance of being feasible", "Chance of being globally", "Gap")
    )
    for mark in (400, 1_000, 2_000):
        held = [[p for p in run if p.spent <= mark][-1].incumbent.plan for run in runs]
        at = feasible.x.index(mark)
        assert feasible.y[at] == pytest.approx(np.mean([2 * a + b >= 10 for a, b in held]))
        assert optimal.y[at] == pytest.approx(held.count((5, 0)) / 6)
        gaps, at = sorted((a + 3 * b * b) / 5 - 1 for a, b in held), band.x.index(mark)
        assert (band.low[at], band.y[at], band.high[at]) == pytest.approx(
            [gaps[i] for i in (0, 2, 5)]
        )
    solved = chart(pair, "Runs solved").series
    assert [series.role for series in solved] == ["plan", "other"]
    assert all(sorted(series.y) == series.y for series in solved)


def test_the_final_intervals_are_the_textbook_ones(pair):
    own, other = ([line["best"] for line in pair.to_json()[first::2]] for first in (0, 1))
    costs = np.array([[best["objective"] for best in each] for each in (own, other)])
    final = rows(pair, "Final plans")
    assert [row["Plan"] for row in final] == ["Best found", "Recommended"] * 2
    reach = stats.t.ppf(0.975, 5) * stats.sem(costs[0])
    assert final[0]["High"] == pytest.approx(costs[0].mean() + reach, rel=1e-5)
    assert final[2]["Less the first solver's"] == pytest.approx((costs[1] - costs[0]).mean(), 1e-5)
    share = next(row for row in rows(pair, "Chances") if row["Outcome"] == "Globally optimal")
    ends = stats.binomtest(sum(best["optimal"] for best in own), 6).proportion_ci()
    assert (share["Low (%)"], share["High (%)"]) == pytest.approx(100 * np.array(ends), abs=0.06)


def test_a_setting_is_varied_and_survives_saving(tmp_path):
    compare = {"vary": "delta", "values": [0.1, 0.45, 0.1], "runs": 1}
    save_study(study(SHOP, 500, solver=PUBLISHED, compare=compare), tmp_path / "s.toml")
    batch = finished(Comparison(load_study(tmp_path / "s.toml")))
    assert [line["varied"] for line in batch.to_json()] == [{"delta": 0.1}, {"delta": 0.45}]
    assert chart(batch, "Gap").series[1].name.endswith("= 0.45")


def test_without_exact_values_all_runs_share_fresh_replications():
    case = study(SHOP | {"lead_times": [1, 3]}, 3_000, compare={"runs": 6})
    batch = finished(Comparison(case))
    plans = [line[key] for line in batch.to_json() for key in ("best", "recommended") if line[key]]
    assert len({tuple(plan["x"]) for plan in plans}) < len(plans)
    assert len({(*p["x"], p["objective"]) for p in plans}) == len({(*p["x"],) for p in plans})
    assert all(not line["exact"] and line["replications"] <= 3_000 for line in batch.to_json())
    assert all(plan["optimal"] is None for plan in plans)
    assert not any("optimal" in view.title for view in batch.views())


def test_a_maximised_objective_has_gaps_above_zero():
    batch = finished(Comparison(study({"name": "flowline-throughput"}, 200, compare={"runs": 2})))
    band = chart(batch, "Gap").series[0]
    assert min(band.low) >= -1e-12
    assert max(band.high) > 0


def test_a_budget_too_small_for_any_plan_still_shows():
    batch = finished(Comparison(study(SHOP, 1, solver=PUBLISHED, compare={"runs": 2})))
    assert rows(batch, "Final plans")[0]["With a plan"] == 0
    assert '"best": null' in json.dumps(batch.to_json(), allow_nan=False)


def test_a_faulty_model_ends_the_comparison_with_its_message(tmp_path):
    case = custom_study(tmp_path, "raise KeyError('no such lane')", compare={"runs": 1})
    with pytest.raises(ModelError, match="no such lane"):
        finished(Comparison(case))


@pytest.mark.parametrize(
    ("compare", "message"),
    [
        ({"solvers": ["r-spline"]}, '"r-spline" cannot solve this problem. It cannot keep to'),
        ({"solvers": ["cgr-splin"]}, 'Did you mean "cgr-spline"'),
        ({"vary": "delt", "values": [1]}, 'Did you mean "delta"'),
        ({"vary": "delta", "values": [2]}, "must be at most 1"),
        ({"vary": "delta"}, "vary and values go together"),
        ({"runs": 0}, r"\[compare\] runs: must be at least 1"),
    ],
)
def test_bad_comparisons_are_refused(compare, message):
    with pytest.raises(InputError, match=message):
        finished(Comparison(study(SHOP, solver=PUBLISHED, compare=compare)))
