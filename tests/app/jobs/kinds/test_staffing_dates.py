import datetime
import json
import math
from statistics import NormalDist

import numpy as np
import pytest

from app import cli
from app.jobs.kinds.registry import new_job, stored_job
from app.jobs.kinds.staffing.dated_plan import DatedPlan
from app.jobs.kinds.staffing.outlook import outlook
from app.study import InputError, save_study
from tests.app.jobs.support import chart, finished, rows, study

MONDAY = datetime.date(2025, 3, 3)
CENTRE = {
    "name": "staffing",
    "calls": {"file": "calls.csv"},
    "interval_minutes": 60,
    "handle_seconds": 240,
    "min_service_level": 0.8,
}
CALLS_AN_HOUR = (120, 60, 60, 60, 30)


def write_calls(folder, name="calls.csv", changed=lambda date, calls: calls, seed=1):
    """Ten weeks of weekdays, from six before MONDAY. One cell early on is blank."""
    random, lines = np.random.default_rng(seed), ["Date,09:00,10:00,11:00"]
    for date in (MONDAY + datetime.timedelta(offset) for offset in range(-42, 28)):
        if date.weekday() < 5:
            calls = changed(date, random.poisson(CALLS_AN_HOUR[date.weekday()], 3))
            if calls is not None:
                cells = [calls[0], "" if len(lines) == 27 else calls[1], calls[2]]
                lines.append(",".join(map(str, [date, *cells])))
    (folder / name).write_text("\n".join(lines), encoding="utf-8")


def done(purpose, folder, problem=CENTRE, **tables):
    return finished(new_job(purpose, study(problem, 1_500, folder, **tables)))


def plans(job):
    return {line["date"]: line["recommended"]["x"] for line in job.to_json() if "date" in line}


def test_each_open_date_gets_its_own_plan_and_the_job_reopens_without_its_file(tmp_path):
    write_calls(tmp_path)
    scale = [{"date": "2025-03-05", "change": 1, "reason": "Campaign"}]
    horizon = {"start": MONDAY, "closed": ["2025-03-06"], "scale": scale}
    job = done("plan", tmp_path, horizon=horizon)
    lines, agents = job.to_json(), {date: sum(plan) for date, plan in plans(job).items()}
    assert list(agents) == ["2025-03-03", "2025-03-04", "2025-03-05", "2025-03-07"]
    assert set(lines[0]) == {"date", "seed", "replications", "solve_seconds", "best", "recommended"}
    assert all(750 < line["replications"] <= 1_500 for line in lines)
    assert agents["2025-03-05"] == pytest.approx(agents["2025-03-03"], abs=4)
    assert agents["2025-03-03"] > agents["2025-03-04"] + 9 > agents["2025-03-07"] + 12
    table = rows(job, "Plan by date")
    assert [row["Verdict"] for row in table].count("Closed") == 3
    assert table[2]["Remark"] == "Campaign, +100%"
    assert sum(row["Agents"] for row in rows(job, "Every interval")) == sum(agents.values())
    assert job.summary().headline.startswith(
        f"Schedule {sum(agents.values())} paid hours on 4 dates"
    )
    (tmp_path / "calls.csv").unlink()
    again = stored_job(job.entry_id)
    assert (again.to_json(), again.summary()) == (lines, job.summary())
    assert rows(again, "Agents by date") == rows(job, "Agents by date")


def test_changing_data_after_a_date_changes_no_plan_made_for_it(tmp_path):
    def upheaval(date, calls):
        return calls if date < MONDAY else None if date.day in (6, 11) else 3 * calls + 7

    tables = {"backtest": {"start": MONDAY, "rounds": 2, "periods": 2}}
    write_calls(tmp_path)
    first = done("backtest", tmp_path, **tables)
    write_calls(tmp_path, changed=upheaval)
    second = done("backtest", tmp_path, **tables)
    planned = done("plan", tmp_path, horizon={"start": MONDAY, "periods": 2})
    write_calls(tmp_path, changed=lambda date, calls: calls if date < MONDAY else None)
    cut = done("plan", tmp_path, horizon={"start": MONDAY, "periods": 2})
    for job in (first, second, planned):
        for ours, theirs in zip(job.to_json(), cut.to_json(), strict=False):
            assert ours["recommended"] == theirs["recommended"]
    # The change is seen where it may be: in what came true, and in the next round's forecast.
    assert first.to_json()[0]["realised"]["service_level"] > 0.6
    assert second.to_json()[0]["realised"]["service_level"] < 0.3
    assert first.to_json()[2]["forecast_calls"] != second.to_json()[2]["forecast_calls"]


def test_on_steady_calls_the_promise_comes_true_and_stands_beside_the_plan(tmp_path):
    write_calls(tmp_path)
    job = done("backtest", tmp_path, horizon={}, backtest={"rounds": 3})
    *days, total = job.to_json()
    assert [days[0]["date"], days[-1]["date"], total["days"]] == ["2025-03-10", "2025-03-28", 15]
    services = [day["realised"]["service_level"] for day in days]
    margin = NormalDist().inv_cdf(0.995) * np.std(services) / math.sqrt(len(days))
    promised = total["promised"]["service_level"]
    assert total["realised"]["service_level"] == pytest.approx(promised, abs=margin)
    names = [series.name for series in chart(job, "Promised").series]
    assert {"Came true", "Promised", "Erlang C"} <= set(names)
    plan = done("plan", tmp_path, horizon={})
    assert total["summary"] in plan.summary().lines
    plan.export(tmp_path / "week.html")
    assert total["summary"] in (tmp_path / "week.html").read_text(encoding="utf-8")


def test_a_forecast_of_several_dates_gets_a_plan_for_each(tmp_path):
    cells = "Date\tTime\tForecast calls\n" + "\n".join(
        f"2027-01-0{day}\t{time}\t{calls}"
        for day, calls in ((4, 300), (5, 100))
        for time in ("09:00", "10:00")
    )
    job = done("plan", tmp_path, CENTRE | {"calls": {"cells": cells, "forecast": True}})
    assert isinstance(job, DatedPlan)
    # Erlang C needs 25 agents for a load of 20, and 10 for one of 6.67.
    assert [plan[1] for plan in plans(job).values()] == pytest.approx([25, 10], abs=1)
    with pytest.raises(InputError, match="these are a forecast"):
        done("backtest", tmp_path, CENTRE | {"calls": {"cells": cells, "forecast": True}})


def test_an_own_forecast_of_daily_totals_takes_its_shape_from_the_history(tmp_path):
    write_calls(tmp_path)
    own = {"cells": "Date\tCalls\n2025-03-04\t900\n2025-03-05\t90"}
    days = outlook(
        study(CENTRE, 9, tmp_path, horizon={"start": MONDAY, "forecast": own})
    ).forecast.days
    means = [day.futures[0].mean(axis=0) for day in days[:3]]
    assert np.array(means) == pytest.approx(np.repeat([[120], [300], [30]], 3, axis=1), rel=0.15)


@pytest.mark.parametrize(
    ("purpose", "tables", "words"),
    [
        ("plan", {"horizon": {"start": "2024-01-01"}}, "The calls begin on 2025-01-20"),
        ("plan", {"horizon": {"start": "2035-01-01"}}, "more than two years"),
        ("plan", {"horizon": {"start": "2025-03-08", "periods": 2}}, "No calls on Saturdays"),
        ("plan", {"horizon": {"forecast": {"file": "none.csv"}}}, r"\[horizon\] forecast: .*none"),
        ("backtest", {"backtest": {"start": "2025-06-01"}}, "after the last day, 2025-03-28"),
        ("backtest", {"backtest": {"periods": 90}}, "at least 97 days"),
    ],
)
def test_dates_that_cannot_be_planned_are_named(tmp_path, purpose, tables, words):
    write_calls(tmp_path)
    with pytest.raises(InputError, match=words):
        done(purpose, tmp_path, **tables)


def test_calls_without_dates_cannot_have_a_horizon(tmp_path):
    calls = {"cells": "Time\tCalls\n09:00\t10\n10:00\t12"}
    with pytest.raises(InputError, match="dates"):
        done("plan", tmp_path, CENTRE | {"calls": calls}, horizon={})


def test_evaluate_judges_a_plan_on_one_dates_forecast(tmp_path, capsys):
    write_calls(tmp_path)
    save_study(study(CENTRE, 2_000, tmp_path, horizon={"start": MONDAY}), tmp_path / "a.toml")
    command = ["evaluate", str(tmp_path / "a.toml"), "--plan", "6,6,6", "--json"]
    for date, verdict in (([], "fails"), (["--date", "2025-03-07"], "meets")):
        cli.main([*command, *date])
        assert json.loads(capsys.readouterr().out)["verdict"] == verdict
    assert cli.main([*command, "--date", "2025-03-08"]) != 0
    assert "2025-03-08 is not an open date" in capsys.readouterr().err


def test_a_backtest_of_several_queues_misses_when_one_small_queue_does(tmp_path):
    write_calls(tmp_path, "big.csv", lambda date, calls: 2 * calls)
    write_calls(tmp_path, "small.csv", lambda date, calls: calls // (8 if date < MONDAY else 2), 2)
    queues = [{"name": name, "calls": {"file": f"{name}.csv"}} for name in ("big", "small")]
    teams = [{"name": name, "serves": [name]} for name in ("big", "small")]
    centre = {key: value for key, value in CENTRE.items() if key != "calls"}
    problem = centre | {"queues": queues, "teams": teams, "patience_seconds": 300}
    job = done("backtest", tmp_path, problem, backtest={"start": MONDAY, "rounds": 1, "periods": 1})
    big, small = rows(job, "Service level by queue")
    assert min(big["Promised (%)"], small["Promised (%)"]) > 80 > small["Came true (%)"]
    assert big["Came true (%)"] > small["Came true (%)"]
    assert job.summary().verdict == "fails"
    assert any("fared worst against its target: small" in line for line in job.summary().lines)
