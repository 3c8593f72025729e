import pytest
from scipy.stats import norm

from app.jobs.search.recorded_run import RecordedRun
from app.results.result import Outline
from app.results.trace import Trace
from app.results.trace_views import trace_charts
from app.study import Study, load_study
from oracles.domain import Variable
from oracles.problem import Limit, Objective, Vocabulary
from resources import FOLDER
from solvers.estimate import Estimate
from solvers.progress import Chances, Progress


def charts_of(alpha):
    """Two plans on 100 days: one 3 standard errors inside both limits, one right on them."""
    limits = tuple(Limit(f"Wait {i}", i, "<=", 20, family="Wait", unit="s") for i in range(2))
    names = (Variable("Agents", 0, 9),), Objective("Cost", None), limits
    trace = Trace(Outline(*names, vocabulary=Vocabulary("simulated day", "half hour")))
    safe = Estimate((6,), 100, 6, 0, (-3, -3), (10, 10))
    borderline = Estimate((5,), 100, 5, 0, (0, 0), (10, 10))
    trace.add(Progress(100, "", borderline, chances=Chances(0.9, 0.25, alpha), favourite=safe))
    return {chart.title: chart for chart in trace_charts(trace)}


def ends(chart):
    return {series.name: series.y[-1] for series in chart.series}


def test_the_plan_to_recommend_is_the_main_line_and_the_borderline_one_a_second():
    charts = charts_of(alpha=None)
    assert list(ends(charts["Cost"]).items()) == [("Plan to recommend", 6), ("Borderline plan", 5)]
    assert ends(charts["Chance of meeting the targets"]) == pytest.approx(
        {"Plan to recommend": norm.cdf(3) ** 2, "Borderline plan": 0.25}
    )
    wait = charts["Wait"]
    assert (wait.x_label, wait.y_label) == ("Simulated days", "Worst half hour (s)")
    assert wait.series[0].y[-1] == 17


def test_the_published_method_keeps_its_symbols():
    chart = charts_of(alpha=0.8)["Chance of meeting the targets"]
    assert list(ends(chart).items())[2:] == [("ψ", 0.9), ("αᵣ", 0.8)]


def test_a_green_verdict_does_not_stand_over_a_hopeless_chance():
    study = load_study(FOLDER / "examples" / "call-centre.toml")
    run = RecordedRun(Study.from_dict(study.to_dict() | {"run": {"budget": 8_000}}, study.folder))
    result = run.finish()
    assert result.recommended
    (chart,) = (c for c in trace_charts(run.trace, result) if c.title.startswith("Chance"))
    assert chart.series[0].y[-1] > 0.9
    assert not {"ψ", "αᵣ"} & set(ends(chart))
