import datetime
import json

import numpy as np
import pytest

from app.jobs.kinds.registry import new_job, stored_job
from app.study import InputError, evaluate_plan
from tests.app.jobs.support import finished, rows, study

COSTS = {"name": "inventory", "lead_time": 1, "fixed_cost": 5, "holding_cost": 1}
OVERALL = {"min_overall_fill_rate": 0.95}


def monthly(items, **columns):
    """A table of months from January 2021, with a row for each item."""
    months = range(len(next(iter(items.values()))))
    lines = [["Item", *columns, *(f"{2021 + m // 12}-{m % 12 + 1:02}" for m in months)]]
    for place, (name, sales) in enumerate(items.items()):
        lines.append([name, *(values[place] for values in columns.values()), *sales])
    return {"cells": "\n".join("\t".join(map(str, line)) for line in lines)}


def daily(sales):
    """From Monday 1 January 2024, without the days that are None."""
    days = (datetime.date(2024, 1, 1) + datetime.timedelta(n) for n in range(len(sales)))
    lines = (f"{day}\t{sold}" for day, sold in zip(days, sales, strict=True) if sold is not None)
    return {"cells": "\n".join(["Date\tSold", *lines]), "absent_days": "skip"}


def shop(months=36):
    rng, means = np.random.default_rng(1), np.geomspace(0.3, 40, 10)
    return {f"P{n}": rng.poisson(mean, 48)[:months].tolist() for n, mean in enumerate(means)}


def job(demand, purpose="plan", problem=None, budget=50_000, folder=".", **tables):
    settings = COSTS | {"demand": demand} | (problem or {})
    return finished(new_job(purpose, study(settings, budget, folder, **{"horizon": {}} | tables)))


def one(demand, problem=None, **horizon):
    return job(demand, problem={"min_fill_rate": 0.95} | (problem or {}), horizon=horizon)


def replayed(policy, sales):
    """The cost and the units met, with lead time 1 and the costs above."""
    stock, coming, cost, met = policy[0][1], 0, 0, 0
    for (point, level), demand in zip(policy, sales, strict=True):
        order = level - stock - coming if stock + coming < point else 0
        stock, coming = stock + coming, order
        met += min(demand, max(stock, 0))
        stock -= demand
        cost += 5 * (order > 0) + max(stock, 0)
    return cost, met


@pytest.fixture(scope="module")
def planned():
    return job(monthly(shop()), catalogue=OVERALL)


def test_one_target_is_met_for_less_than_the_same_target_for_each_item(planned):
    *items, total = planned.to_json()
    assert [len(line["policy"]) for line in items] == [12] * 10
    assert "item" not in total
    assert total["verdict"] == "meets"
    assert 0.95 <= total["fill_rate"]["low"] <= 0.957
    each = job(monthly(shop()), problem={"min_fill_rate": 0.95}, catalogue={}).to_json()
    assert all(line["recommended"]["verdict"] == "meets" for line in each[:-1])
    assert total["cost"] < 0.97 * each[-1]["cost"]
    rates, costs = zip(*planned.overview.curve, strict=True)
    assert list(costs) == sorted(costs)
    assert rates[0] < 0.9 < 0.98 < rates[-1]
    json.dumps([*items, total], allow_nan=False)


def test_the_promise_holds_on_fresh_demand_from_the_true_distribution(planned):
    rng, met, demand, cost = np.random.default_rng(2), 0, 0, 0
    *items, total = planned.to_json()
    for line, mean in zip(items, np.geomspace(0.3, 40, 10), strict=True):
        for sales in rng.poisson(mean, (200, 12)).tolist():
            paid, served = replayed(line["policy"], sales)
            met, demand, cost = met + served, demand + sum(sales), cost + paid
    assert met / demand == pytest.approx(total["fill_rate"]["mean"], abs=0.02)
    assert cost / 2_400 == pytest.approx(total["cost"], rel=0.06)


def test_nothing_from_the_start_on_is_used(planned):
    future = {name: [*sales, *[999] * 12] for name, sales in shop().items()}
    later = job(
        monthly(dict(reversed(future.items()))), catalogue=OVERALL, horizon={"start": "2024-01-01"}
    )
    assert later.to_json()[-2::-1] == planned.to_json()[:-1]


def test_floors_and_caps_are_kept(planned):
    free = planned.to_json()[-1]
    floored = job(monthly(shop()), problem={"min_fill_rate": 0.9}, catalogue=OVERALL).to_json()
    assert min(line["fill_rate"] for line in planned.to_json()[:-1]) < 0.9
    assert min(line["fill_rate"] for line in floored[:-1]) >= 0.9
    for share, verdict in ((0.96, "meets"), (0.6, "fails")):
        cap = {"max_space": share * free["space"]}
        total = job(monthly(shop()), catalogue=OVERALL | cap).to_json()[-1]
        assert 0.95 * cap["max_space"] < total["space"] <= cap["max_space"]
        assert total["verdict"] == verdict
    capped = job(
        monthly(shop()), problem={"unit_cost": 2}, catalogue=OVERALL | {"max_stock_value": 30}
    )
    assert 28 < capped.to_json()[-1]["stock_value"] <= 30
    assert "held back by the cap" in capped.summary().cautions[0]


def test_the_policy_follows_a_season_and_is_steady_without_one():
    rng, season = np.random.default_rng(1), np.where(np.arange(48) % 12 >= 9, 90, 30)
    levels = [s for _, s in one(monthly({"A": rng.poisson(season)})).to_json()[0]["policy"]]
    assert levels[9] > 2 * levels[3]
    steady = one(monthly({"A": rng.poisson(30, 48)})).to_json()[0]["policy"]
    assert len({tuple(pair) for pair in steady}) == 1


def test_new_dead_and_unsold_items_are_named_and_get_fitting_policies():
    items = {
        "New": [0] * 18 + [20, 22, 18, 21, 19, 20],
        "Gone": [3, 4, 2, 5, 3, 4] + [""] * 18,
        "Dust": [0] * 24,
        "NONE": [5] * 24,
    }
    problem = {"lead_time": 3, "fixed_cost": 10, "min_fill_rate": 0.95}
    found = job(monthly(items), problem=problem, catalogue={"leave_out": ["none"]})
    new, gone, dust, _ = found.to_json()
    assert 75 <= new["policy"][0][1] <= 105
    assert gone["policy"] == dust["policy"] == [[0, 0]] * 12
    assert gone["recommended"] is None
    assert [row["Status"] for row in rows(found, "The plan for")] == ["New", "Dead", "Never sold"]
    assert stored_job(found.entry_id).views() == found.views()


def test_without_a_horizon_a_launch_and_a_change_are_pointed_out():
    def plain(sales):
        problem = COSTS | {"demand": monthly({"A": sales}), "lead_time": 3, "min_fill_rate": 0.95}
        single = new_job("plan", study(problem, 5_000))
        single.work()
        return single.result.answer.plan, " ".join(single.summary().cautions)

    plan, cautions = plain([0] * 18 + [20, 22, 18, 21, 19, 20])
    assert 78 <= plan[1] <= 84
    assert "18 months of zeros before its launch are left out" in cautions
    assert "Demand has changed" in plain([50, 54, 47] * 6 + [20, 22, 18, 21, 19, 20])[1]
    assert plain([50, 54, 47] * 8)[1] == ""


def test_todays_orders_come_from_a_second_table_with_lead_times_in_days(tmp_path):
    (tmp_path / "stock.csv").write_text(
        "Code,Stock,Coming,Lead time (days)\nLow,15,10,60\nFull,400,,30\n", encoding="utf-8"
    )
    columns = {"on_hand": "Stock", "on_order": "Coming", "lead_time": "Lead time (days)"}
    found = job(
        monthly({"Full": [100] * 24, "Low": [20] * 24}),
        problem={"min_fill_rate": 0.95, "order_multiple": 6},
        folder=tmp_path,
        catalogue={"item_table": {"file": "stock.csv"}, **columns},
    )
    low, full = rows(found, "What to order today")
    assert (full["Order"], full["Runs out"], full["Too late"]) == (0, "2023-05-01", "")
    assert 190 <= full["Up to"] <= 230
    assert (low["Runs out"], low["Too late"]) == ("2023-02-08", "Yes")
    assert low["Order"] == -(-(low["Up to"] - 25) // 6) * 6
    levels = rows(found, "Min and max")[0]
    assert levels["Min (order when at or below)"] == levels["Min (order when below)"] - 1


def test_closed_days_order_days_and_shelf_life_shape_a_daily_plan():
    rng = np.random.default_rng(1)
    sales = daily(
        [None if n % 7 == 6 else rng.poisson(40 if n % 7 == 5 else 20) for n in range(90)]
    )
    cheap = {"lead_time": 0, "holding_cost": 0.01, "lost_sales": True}
    line = one(
        sales,
        cheap | {"shelf_life": "1 day", "waste_cost": 1},
        start="2024-04-01",
        periods=7,
        closed=["2024-04-03"],
    )
    (line,) = line.to_json()
    assert [day for day, mean in enumerate(line["forecast"]) if not mean] == [2, 6]
    assert [level for _, level in line["policy"]] == pytest.approx(
        [23, 23, 0, 23, 23, 43, 0], abs=4
    )
    mondays = one(sales, {"order_days": ["Mon"], "on_hand": 30}, start="2024-04-04")
    assert rows(mondays, "What to order")[0]["Order date"] == "2024-04-08"
    assert 150 <= mondays.to_json()[0]["policy"][4][1] <= 190


def test_a_backtest_reports_what_the_plans_of_those_dates_would_have_done(planned):
    sales = shop(48)
    backtest = job(monthly(sales), "backtest", catalogue=OVERALL, backtest={"rounds": 1})
    done = [replayed(line["policy"], sales[line["item"]][36:]) for line in planned.to_json()[:-1]]
    cost, met = np.sum(done, axis=0)
    only, total = backtest.to_json()
    assert only["start"] == "2024-01-01"
    assert total["cost"] == pytest.approx(cost / 12)
    assert total["fill_rate"] == pytest.approx(met / sum(sum(s[36:]) for s in sales.values()))
    assert total["promised_cost"] == pytest.approx(planned.to_json()[-1]["cost"])
    assert 0.9 < total["textbook_cost_at_same_fill_rate"] / total["cost"] < 1.4
    assert len(rows(backtest, "Each item")) == 10


def test_a_planners_own_levels_are_judged_on_the_same_forecast():
    falling = one(monthly({"A": [50, 54, 47] * 6 + [20, 22, 18, 21, 19, 20]}))
    (line,) = falling.to_json()
    own = evaluate_plan(falling.study, (100, 120), replications=2_000)
    assert own.verdict == "meets"
    assert own.objective.mean > 2 * line["best"]["objective"]["mean"]


@pytest.mark.parametrize(
    ("demand", "tables", "message"),
    [
        ({"poisson": 3}, {}, "Poisson mean"),
        (monthly({"A": [1, 2]}), {}, "at least 3 months"),
        (monthly({"A": [1] * 9}), {"horizon": {"start": "2020-01-01"}}, "before the history"),
        (monthly({"A": [1] * 9}), {"horizon": {"start": "2030-01-01"}}, "over two years before"),
        (monthly({"A": [1] * 9}), {"catalogue": {"max_space": 9}}, "min_overall_fill_rate too"),
        (monthly({"A": [1] * 9}), {"catalogue": OVERALL | {"max_stock_value": 9}}, "set unit_cost"),
        (monthly({"A": [1] * 9}), {"catalogue": {"leave_out": ["A"]}}, "every item is left out"),
    ],
)
def test_what_cannot_be_planned_is_refused_with_its_cause(demand, tables, message):
    with pytest.raises(InputError, match=message):
        job(demand, problem={"min_fill_rate": 0.9}, **tables)
