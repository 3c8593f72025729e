"""Whatever a file holds, reading it gives a sound result or an InputError."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.data import inspect_table, preview_table, read_calls, read_catalogue
from app.data.sources import CallSource, DemandSource
from oracles.errors import AmbiguousInputError, InputError
from tests.app.data.calls.test_calls import LAYOUTS, LOGS
from tests.app.data.demand.test_demand import BREAD_IS_5_0_7
from tests.app.data.files.test_formats import SALES, altered
from tests.app.data.support import WORKBOOKS, as_csv, write_workbook

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

TABLES = [*LAYOUTS.values(), *LOGS.values(), *BREAD_IS_5_0_7.values()]
CELLS = st.sampled_from(
    [
        *("", "", "0", "1", "7", "-3", "2.5", "1.234", "1,5", "1e308", "nan", "inf", "²", "9" * 30),
        *(
            "2024-01-15",
            "03/04/24",
            "45322",
            "Jan-98",
            "8:00",
            "24:00",
            "9:30:15",
            "2024-01-15 8:00",
        ),
        *("Date", "Time", "Item", "Calls", "Qty", "Total", "Week", "Year", "Status", "Wait", '"'),
    ]
) | st.text(max_size=4)
SHARED = {"weekdays": st.just(["Mon"]), "header_row": st.integers(0, 3), "date_column": st.just("")}
DEMAND_OPTIONS = SHARED | {
    "layout": st.sampled_from(
        ["column", "long", "transactions", "items-in-rows", "items-in-columns"]
    ),
    "group_by": st.sampled_from(["day", "week", "month"]),
    "absent_days": st.just("zero"),
    "item": st.just("Bread"),
}
CALL_OPTIONS = SHARED | {
    "layout": st.sampled_from(["counts", "log", "daily", "days-in-rows", "days-in-columns"]),
    "day_starts": st.just("08:30"),
    "forecast": st.booleans(),
    "profile": st.just("8:00 1\n9:00 2"),
}


def few_of(options):
    pairs = st.one_of([st.tuples(st.just(key), values) for key, values in options.items()])
    return st.lists(pairs, max_size=2).map(dict)


@st.composite
def damaged_tables(draw):
    rows = [line.split(",") for line in draw(st.sampled_from(TABLES)).splitlines()]
    for _ in range(draw(st.integers(0, 4))):
        row = draw(st.sampled_from(rows))
        row[draw(st.integers(0, len(row) - 1))] = draw(CELLS)
    return "\n".join(",".join(row) for row in rows).encode()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("any")


def check_every_reader(folder, demand_options=None, call_options=None):
    demand = DemandSource(file="any", **demand_options or {})
    calls = CallSource(file="any", **call_options or {})
    for source in (demand, calls):
        preview = preview_table(source, folder)
        assert preview.problem or all(len(row) == len(preview.columns) for row in preview.rows)
        try:
            assert inspect_table(source, folder).total >= 0
        except AmbiguousInputError as question:
            for value, _ in question.choices:
                type(source)(file="any", **{question.key: value})
        except InputError:
            pass
    with contextlib.suppress(InputError):
        for item in read_catalogue(demand, folder):
            assert item.error or (item.history.quantities >= 0).all()
    with contextlib.suppress(InputError):
        history = read_calls(calls, folder)
        assert np.isfinite(history.counts).all()
        assert history.forecast or not (history.counts % 1).any()


@settings(max_examples=150)
@given(
    st.binary(max_size=60)
    | damaged_tables()
    | st.lists(st.lists(CELLS, max_size=4), max_size=6).map(lambda rows: as_csv(rows).encode()),
    few_of(DEMAND_OPTIONS),
    few_of(CALL_OPTIONS),
)
def test_any_text(folder, data, demand_options, call_options):
    (folder / "any").write_bytes(data)
    check_every_reader(folder, demand_options, call_options)


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_any_damage_to_a_workbook(folder, kind):
    whole = (folder / write_workbook(folder / f"whole.{kind}", {"Data": SALES})).read_bytes()
    part = {"xlsx": "xl/worksheets/sheet1.xml", "ods": "content.xml"}.get(kind)
    rng = np.random.default_rng(1)

    def damaged(data):
        changed = np.frombuffer(data, np.uint8).copy()
        changed[rng.integers(len(data), size=3)] = rng.choice(list(b"\x00\xff\x7f9Z<"), size=3)
        return changed.tobytes()[: rng.integers(len(data)) if rng.random() < 0.1 else None]

    for turn in range(30):
        (folder / "any").write_bytes(whole if part and turn % 2 else damaged(whole))
        if part and turn % 2:
            altered(folder / "any", part, damaged)
        check_every_reader(folder)
