import csv
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from app.results.report import export_plan, export_views
from app.study import InputError, run_study
from oracles.views import Chart, Series, Table
from tests.app.study.studies import shop

NAMES = ["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=1", "<b>", "<r>&</r>", "{=A1}", "007", 'Café, "x"']


def sheets(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


def lines(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream))


def test_the_workbook_holds_the_plan_its_verdicts_and_its_tables(tmp_path):
    study = shop(tmp_path, seed=2**62 + 1)
    result = run_study(study)
    export_plan(tmp_path / "plan.XLSX", study, result)
    book, answer = sheets(tmp_path / "plan.XLSX"), result.answer
    assert list(book) == ["Plan", "Verdicts", "The plan in figures", "About this run"]
    assert tuple(row[1] for row in book["Plan"][1:]) == answer.plan
    cost, service = book["Verdicts"][1:3]
    assert cost[3] == pytest.approx(answer.objective.mean)
    assert service[4] == pytest.approx(100 * answer.constraints[0].value.low)
    assert service[6] == "at least 95%"
    assert ("Seed", str(2**62 + 1)) in book["About this run"]

    export_plan(tmp_path / "plan.csv", study, result)
    assert tuple(int(row[1]) for row in lines(tmp_path / "plan.csv")[2:4]) == answer.plan
    with pytest.raises(InputError, match="no plan"):
        export_plan(tmp_path / "none.csv", study, replace(result, best=None, recommended=None))


def test_names_stay_text_in_a_workbook(tmp_path):
    export_views(tmp_path / "a.xlsx", [Table("Items", NAMES, [NAMES])])
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "a.xlsx").active for cell in row]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES] * 2


def test_names_stay_text_in_a_csv_file_and_numbers_stay_numbers(tmp_path):
    export_views(tmp_path / "a.csv", [Table("Items", NAMES, [[-1, np.float64(-0.1), math.nan]])])
    names, numbers = lines(tmp_path / "a.csv")
    assert names == [f"'{name}" for name in NAMES[:5]] + NAMES[5:]
    assert numbers == ["-1", "-0.1", ""]


def test_any_titles_make_legal_and_distinct_sheets(tmp_path):
    titles = ["a/b: [c]?", "", "History", "'quoted'", "x" * 40, "X" * 41, "same", "same"]
    export_views(
        tmp_path / "a.xlsx", [Table(title, ["n"], [[n]]) for n, title in enumerate(titles)]
    )
    assert [rows[1] for rows in sheets(tmp_path / "a.xlsx").values()] == [(n,) for n in range(8)]


def test_a_charts_numbers_are_exported_with_their_bands(tmp_path):
    ours = Series("Ours", range(2), np.array([1.0, math.inf]), low=[0.5, 1], high=[2, 3])
    wide = Chart("Wide", "Part", "", [ours, Series("Theirs", [0, 1], [4, 5])], [(0, "A"), (1, "B")])
    long = Chart("Long", "x", "y", [ours, Series("Target", [9], [7])])
    export_views(tmp_path / "a.xlsx", [wide, long, Chart("Empty", "", "", [])])
    book = sheets(tmp_path / "a.xlsx")
    assert book["Wide"] == [
        ("Part", "Ours", "Ours, low", "Ours, high", "Theirs"),
        ("A", 1, 0.5, 2, 4),
        ("B", None, 1, 3, 5),
    ]
    assert book["Long"][1::2] == [("Ours", 0, 1, 0.5, 2), ("Target", 9, 7, None, None)]


@pytest.mark.parametrize(("name", "words"), [("a.pdf", "xlsx or"), ("no/a.xlsx", "not be saved")])
def test_a_bad_destination_is_explained(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        export_views(tmp_path / name, [Table("t", ["a"], [])])
    assert not list(tmp_path.iterdir())
