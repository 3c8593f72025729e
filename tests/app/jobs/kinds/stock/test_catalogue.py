import json

import numpy as np
import pytest

from app.jobs.kinds.stock.catalogue import Catalogue
from app.jobs.kinds.stock.items import read_stock
from app.jobs.kinds.stock.slow_movers import Race
from app.jobs.search.preparation import build_problem
from app.study import InputError, Study, load_study, run_study
from app.study.study import with_run
from app.study.tables import RunSettings
from tests.app.jobs.support import (
    ROOT,
    SALES,
    SHOP,
    catalogue_study,
    finished,
    rows,
    study,
)


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    return finished(Catalogue(catalogue_study(tmp_path_factory.mktemp("shop"))))


def by_item(catalogue):
    return {line["item"]: line for line in catalogue.to_json()}


def test_an_item_is_planned_as_it_would_be_alone_with_its_own_columns(planned):
    line = by_item(planned)["=1+1"]
    own = {"demand": {"cells": "Sold\n9\n12\n7\n10\n11\n8"}, "fixed_cost": 40, "lead_time": 0}
    alone = run_study(study(SHOP | own, 3_000), seed=line["seed"])
    assert line["best"] == alone.best.to_json()


def test_bad_items_and_blank_cells_are_reported_in_their_rows(planned):
    table = {row["Item"]: row for row in rows(planned, "The plan")}
    assert "never sold" in table["Dust"]["Note"]
    assert table["Washer"]["Note"] == '"Lead" must be at least 0.'
    assert '"Order cost" is blank' in table["Nut"]["Note"]
    assert by_item(planned)["Nut"]["blank"] == ["fixed_cost"]
    assert type(table["Nut"]["Order when below"]) is int
    assert table["Bolt"]["Demand/month"] == 4
    assert "Could not be planned: 2 items." in planned.summary().lines
    json.dumps(planned.to_json(), allow_nan=False)


def test_neither_the_order_of_rows_nor_other_items_matter(planned, tmp_path):
    head, _, *others = SALES.splitlines()
    text = "\n".join([head, *reversed(others)])
    again = by_item(finished(Catalogue(catalogue_study(tmp_path, text))))
    assert again == {item: line for item, line in by_item(planned).items() if item != "Bolt"}


def test_the_examples_recommendations_truly_meet_their_targets():
    example = with_run(load_study(ROOT / "resources/examples/catalogue.toml"), budget=8_000)
    catalogue = finished(Catalogue(example))
    met = []
    for item, line in zip(read_stock(example).items, catalogue.to_json(), strict=True):
        if line["recommended"]:
            exact = (
                item.settings.problem_for(item.history)
                .exact()
                .values(tuple(line["recommended"]["x"]))
            )
            met.append(exact.limits[0] >= item.terms.min_fill_rate)
    assert len(met) >= 8
    assert sum(met) >= len(met) - 1


def test_slow_movers_are_raced_to_plans_that_are_truly_feasible_and_nearly_optimal():
    sales = np.random.default_rng(1).poisson(np.geomspace(0.1, 2, 20)[:, None], (20, 30))
    head = ",".join(["Item", *(f"{2021 + m // 12}-{m % 12 + 1:02}" for m in range(30))])
    lines = [",".join(map(str, [f"P{n}", *row])) for n, row in enumerate(sales.tolist())]
    problem = SHOP | {"demand": {"cells": "\n".join([head, *lines]).replace(",", "\t")}}
    parts = Study.from_dict({"problem": problem, "catalogue": {}})
    gaps = []
    for item, line in zip(
        read_stock(parts).items, finished(Catalogue(parts)).to_json(), strict=True
    ):
        exact = item.settings.problem_for(item.history).exact()
        found = exact.values(tuple(line["recommended"]["x"]))
        assert found.limits[0] >= item.terms.min_fill_rate
        gaps.append(found.objective / exact.values(exact.optimum()).objective - 1)
    # A plan within a hair of its limit cannot be confirmed, which costs the odd item a step.
    assert np.quantile(gaps, 0.75) < 0.003
    assert np.mean(gaps) < 0.01


@pytest.mark.parametrize(("room", "least", "most"), [(0.0012, 7, 10), (-1e-6, 0, 1)])
def test_a_much_cheaper_plan_is_confirmed_a_hair_inside_its_limit_and_not_outside(
    room, least, most
):
    slow = {"name": "inventory", "demand": {"poisson": 0.2}, "lead_time": 1, "fixed_cost": 1}

    def prepared(target):
        return build_problem(Study.from_dict({"problem": slow | {"min_fill_rate": target}}))

    exact = prepared(0.95).exact()
    cheap = exact.optimum()
    problem, found = prepared(exact.values(cheap).limits[0] - room), 0
    for seed in range(10):
        race = Race(problem, RunSettings(seed=seed))
        assert race.run()
        assert race.replications <= RunSettings().most_replications
        found += race.recommended.plan == cheap
    assert least <= found <= most


def test_what_is_wrong_for_every_item_is_refused_at_once(tmp_path):
    cases = {
        'needs the problem "inventory"': study({"name": "flowline"}, catalogue={}),
        "no table to read": study(SHOP, catalogue={}),
        "need a target": study({"name": "inventory", "demand": {"cells": SALES}}, catalogue={}),
        'Did you mean "Lead"': catalogue_study(tmp_path, catalogue={"lead_time": "Leed"}),
        "cannot keep to targets": catalogue_study(tmp_path, solver={"name": "r-spline"}),
    }
    for message, case in cases.items():
        with pytest.raises(InputError, match=message):
            finished(Catalogue(case))
