import math
from dataclasses import replace

import pytest
from scipy import stats

from app.jobs.kinds.sweep.choices import default_sweep, sweepable
from app.jobs.kinds.sweep.job import Sweep
from app.jobs.search.preparation import build_problem
from app.study import InputError, Study, run_study
from app.study.problems import inventory
from app.study.problems.registry import PROBLEMS
from tests.app.jobs.support import SHOP, Inline, chart, finished, rows, study

FILL = {"setting": "min_fill_rate", "start": 0.7, "stop": 0.9, "points": 3}


def test_each_point_is_the_study_at_that_target_and_near_its_exact_optimum():
    sweep = finished(Sweep(study(SHOP, 20_000, sweep=FILL)))
    costs = chart(sweep, "Cost against")
    assert costs.x_ticks == [(0.7, "70%"), (0.8, "80%"), (0.9, "90%")]
    curve = costs.series[0]
    assert curve.x == [0.7, 0.8, 0.9]
    for line, cost, low, high in zip(sweep.to_json(), curve.y, curve.low, curve.high, strict=True):
        alone = study(SHOP | {"min_fill_rate": line["value"]}, 20_000)
        assert line["recommended"] == run_study(alone).recommended.to_json()
        exact = build_problem(alone).exact()
        assert cost == pytest.approx(exact.values(exact.optimum()).objective, rel=0.1)
        assert low < cost < high
    assert [row["Fill rate at least (%)"] for row in rows(sweep, "The plan")] == [70, 80, 90]


def test_the_data_is_read_once(tmp_path, monkeypatch):
    (tmp_path / "d.csv").write_text("Sold\n3\n5\n4\n")
    reads, read = [], inventory.read_demand
    monkeypatch.setattr(inventory, "read_demand", lambda *a: reads.append(a) or read(*a))
    case = study(SHOP | {"demand": {"file": "d.csv"}}, 500, tmp_path, sweep=FILL)
    assert (finished(Sweep(case)).done, len(reads)) == (3, 1)


def test_whole_settings_take_whole_values_once_each():
    table = {"setting": "lead_time", "start": 2, "stop": 0, "points": 9}
    sweep = finished(Sweep(study(SHOP, 500, sweep=table)))
    assert [line["value"] for line in sweep.to_json()] == [0, 1, 2]


def test_a_value_that_cannot_be_planned_does_not_stop_the_rest():
    table = {"setting": "shortage_cost", "start": 0, "stop": 4, "points": 2}
    sweep = finished(Sweep(study({"name": "inventory"}, 500, sweep=table)))
    first, second = rows(sweep, "The plan")
    assert (first["Verdict"], second["Verdict"]) == ("No plan", "No targets to meet")
    assert "hold no stock" in first["Note"]


def test_a_target_out_of_reach_is_not_drawn_as_recommended():
    narrow = SHOP | {"reorder_point": [5, 9], "order_up_to": [10, 16]}
    sweep = finished(Sweep(study(narrow, 5_000, sweep=FILL | {"stop": 0.999, "points": 2})))
    drawn = {series.name: series.x for series in chart(sweep, "Cost").series}
    assert (drawn["Recommended"], drawn["Not confirmed"]) == ([0.7], [0.999])


@pytest.mark.parametrize("name", sorted(set(PROBLEMS) - {"custom", "simopt"}))
def test_every_default_sweep_can_be_prepared(name):
    case = Study(PROBLEMS[name].starter())
    for key in sweepable(case):
        sweep = Sweep(replace(case, tables={"sweep": default_sweep(case, key)}))
        if key in ("min_fill_rate", "min_service_level", "min_throughput"):
            next(sweep.steps(Inline()))
            assert sweep.total >= 5
        assert sweep.settings.setting == key
    assert (default_sweep(case) is None) == (not sweepable(case))


def test_the_studys_own_target_comes_first():
    case = study({"name": "inventory", "max_stockout_rate": 0.03})
    assert list(sweepable(case))[:2] == ["max_stockout_rate", "min_fill_rate"]
    assert default_sweep(case).start < 0.03 < default_sweep(case).stop


@pytest.mark.parametrize(
    ("problem", "table", "message"),
    [
        (SHOP, FILL | {"setting": "min_fil_rate"}, 'Did you mean "min_fill_rate"'),
        (SHOP, FILL | {"setting": "lost_sales"}, "is not a number"),
        (SHOP, FILL | {"stop": 95}, "cannot reach 95.*less than 1"),
        (SHOP, FILL | {"stop": 0.7}, "must differ"),
        (SHOP | {"demand": {"file": "absent.csv"}}, FILL, "absent.csv"),
    ],
)
def test_bad_sweeps_are_refused(problem, table, message):
    with pytest.raises(InputError, match=message):
        finished(Sweep(study(problem, sweep=table)))


def own_model(folder, limit, **tables):
    source = "def simulate(x, rng): return {'short': rng.normal(50, 10) - x.stock}"
    (folder / "model.py").write_text(source, encoding="utf-8")
    variables = [{"name": "stock", "low": 0, "high": 120, "step": 10, "cost": 1}]
    problem = {"name": "custom", "file": "model.py", "variables": variables, "limits": [limit]}
    return study(problem, 3_000, folder, **tables)


def test_an_own_models_target_is_swept_to_its_exact_answers(tmp_path):
    table = {"setting": "limits.1.chance", "start": 0.3, "stop": 0.92, "points": 3}
    case = own_model(tmp_path, {"output": "short", "at_most": 0, "chance": 0.9}, sweep=table)
    sweep = Sweep(case)
    list(sweep.steps(Inline()))
    stocks = [10 * math.ceil(stats.norm.ppf(p, 50, 10) / 10) for p in (0.3, 0.61, 0.92)]
    assert chart(sweep, "Cost against chance for short").series[0].y == stocks


@pytest.mark.parametrize(
    "limit",
    [
        {"at_most": -3},
        {"at_least": 4, "at_most": 4.5},
        {"at_least": 0, "at_most": 0},
        {"at_least": 0.96, "at_most": 0.97, "share": True},
        {"at_most": 0.4, "per": "all", "chance": 0.99},
        {"at_least": 2, "percentile": 1},
    ],
)
def test_every_suggested_sweep_of_an_own_target_can_be_reached(tmp_path, limit):
    case = own_model(tmp_path, {"output": "short"} | limit)
    offered = sweepable(case)
    assert set(offered) == {f"limits.1.{key}" for key in limit.keys() - {"share", "per"}}
    for key, swept in offered.items():
        table = default_sweep(case, key)
        for end in (table.start, table.stop):
            changed = type(case.problem)(**swept.settings_at(case.problem, end))
            assert getattr(changed.limits[0], key.split(".")[-1]) == end
