import html
import math
import re
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app import __version__
from app.jobs.search.recorded_run import RecordedRun
from app.results import wording
from app.results.report import report_html, views_html
from app.results.report.svg import COLOURS, OTHER_COLOURS, draw
from app.study import Study, run_study
from app.study.problems.registry import PROBLEMS
from oracles.views import Chart, Series, Table
from tests.app.study.studies import shop

STYLES = ["line", "steps", "bars", "points", "dashed"]


def tags(page):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(page)
    return found


def drawn(*series, **options):
    return ElementTree.fromstring(draw(Chart("Title", "x", "y", series, **options)).svg)


def corners(svg, kind="curve"):
    path = svg.find(f"path[@class='{kind}']").get("d")
    return [(float(x), float(y)) for x, y in re.findall(r"[ML]([\d.]+) ([\d.]+)", path)]


def labels(svg):
    return {text.text: (float(text.get("x")), float(text.get("y"))) for text in svg.iter("text")}


def test_the_report_has_all_that_defends_a_plan_and_needs_no_other_file(tmp_path):
    run = RecordedRun(shop(tmp_path, seed=31_415))
    result = run.finish()
    page = report_html(run.study, result, run.trace)
    summary, words = wording.summarise(result), html.unescape(page)
    expected = [summary.headline, *summary.sentences, *result.notes, "31415", __version__]
    expected += [*(view.title for view in result.views), "Fill rate at least", "sales.csv"]
    assert [text for text in expected if text not in words] == []
    assert page.count('class="curve"') > 8
    assert not [tag for tag, given in tags(page) if tag == "script" or {"src", "href"} & set(given)]


def test_a_run_without_a_plan_still_has_a_report(tmp_path):
    study = shop(tmp_path)
    result = replace(run_study(study), best=None, recommended=None, views=(), ending="failed")
    page = report_html(study, replace(result, error="in <module>"), None)
    assert "No plan yet" in page
    assert "in &lt;module&gt;" in page


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_problem_lists_its_assumptions(name):
    page = html.unescape(views_html(Study(PROBLEMS[name].starter()), "Title", "", []))
    assert PROBLEMS[name].title in page
    assert "200,000 replications" in page
    assert not re.search(r"None|Settings\(", page)


def test_the_users_words_stay_text(tmp_path):
    name = '"><blink>{{ 7 * 7 }}'
    chart = Chart(name, name, name, [Series(name, [0, 1], [0, 1])], [(0, name)])
    study = replace(shop(tmp_path), title=name, description=name)
    page = views_html(study, name, [name], [chart, Table(name, [name], [[name]])])
    assert "blink" not in {tag for tag, _ in tags(page)}
    assert html.unescape(page).count(name) == 13


def test_table_figures_are_rounded_and_line_up(tmp_path):
    rows = [[1 / 3, 80.0, np.int64(12_345)], [math.nan, 80.5, None]]
    page = views_html(shop(tmp_path), "Title", "", [Table("t", ["a", "b", "c"], rows)])
    cells = re.findall(r"<td[^>]*>(.*?)</td>", page)
    assert cells == ["0.3333", "80.0", "12,345", "", "80.5", ""]


def test_a_curve_passes_through_its_labelled_values():
    svg = drawn(Series("s", [0, 10], [0.2, 0.8]), percent=True, x_ticks=[(0, "open"), (10, "shut")])
    at = labels(svg)
    expected = [(at["open"][0], at["20%"][1] - 4), (at["shut"][0], at["80%"][1] - 4)]
    np.testing.assert_allclose(corners(svg), expected, atol=0.11)
    assert at["80%"][1] < at["20%"][1]


def test_the_last_step_is_as_wide_as_the_one_before():
    a, b, c, d = corners(drawn(Series("s", [0, 1], [1, 2], "steps")))
    assert (a[1], b[0], c[1]) == (b[1], c[0], d[1])
    assert d[0] - c[0] == pytest.approx(b[0] - a[0], abs=0.2)


def test_bars_start_at_zero_and_stand_side_by_side():
    svg = drawn(Series("a", [0], [30], "bars"), Series("b", [0], [10], "bars", "baseline"))
    bars = [{key: float(value) for key, value in bar.items()} for bar in svg.iter("rect")]
    left, right = sorted(bars, key=lambda bar: bar["x"])
    assert left["height"] == pytest.approx(3 * right["height"], rel=0.01)
    assert left["x"] + left["width"] == pytest.approx(right["x"], abs=0.2)


def test_a_band_surrounds_its_curve_and_a_gap_breaks_both():
    y = np.array([1, 2, math.nan, 2, 3])
    svg = drawn(Series("s", range(5), y, low=y - 0.5, high=y + 0.5))
    for x, level in corners(svg):
        top, foot = sorted(edge for place, edge in corners(svg, "band") if place == x)
        assert top < level < foot
    assert svg.find("path[@class='curve']").get("d").count("M") == 2


def test_colours_follow_roles_and_others_take_turns():
    roles = ["plan", "baseline", "target", "context", "other", "other"]
    svg = drawn(*(Series(role, [0, 1], [0, 1], role=role) for role in roles))
    curves = svg.findall("path[@class='curve']")[::-1]
    assert [curve.get("stroke") for curve in curves] == [*COLOURS.values(), *OTHER_COLOURS[:2]]
    assert [bool(curve.get("stroke-dasharray")) for curve in curves] == [
        r == "target" for r in roles
    ]


def test_crowded_names_are_thinned():
    ticks = [(float(n), f"Agents {n}") for n in range(96)]
    names = labels(drawn(Series("s", range(96), [1] * 96, "bars"), x_ticks=ticks))
    assert 3 <= sum(name.startswith("Agents") for name in names) <= 8


@given(
    st.lists(st.tuples(*[st.floats(width=32) | st.floats()] * 4), max_size=5),
    st.sampled_from(STYLES),
    st.booleans(),
)
def test_any_numbers_can_be_drawn(points, style, percent):
    x, y, low, high = ([point[i] for point in points] for i in range(4))
    svg = draw(Chart("", "", "", [Series("s", x, y, style, "plan", low, high)], (), percent)).svg
    assert ElementTree.fromstring(svg).tag == "svg"
    assert not re.search("nan|inf", svg)
