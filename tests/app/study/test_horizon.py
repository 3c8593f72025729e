import datetime

import pytest

from app.study import InputError, Study, load_study, save_study

STUDY = """\
format = 1

[problem]
name = "staffing"
calls = { file = "calls.csv" }
handle_seconds = 240
min_service_level = 0.8

[horizon]
start = 2003-06-30  # a Monday
periods = 7
closed = [2003-07-04, "2003-07-05"]
holidays = "de-by"
scale = [{ date = 2003-07-01, change = 0.15, reason = "campaign" }]
forecast = { file = "own.csv" }

[backtest]
start = "2003-06-02"
"""


def test_dates_survive_saving_and_files_move_with_the_study(tmp_path):
    (tmp_path / "a.toml").write_text(STUDY)
    (tmp_path / "inner").mkdir()
    study = load_study(tmp_path / "a.toml")
    horizon = study.tables["horizon"]
    assert horizon.closed == (datetime.date(2003, 7, 4), datetime.date(2003, 7, 5))
    assert horizon.holidays == "DE-BY"
    save_study(study, tmp_path / "b.toml")
    assert (tmp_path / "b.toml").read_text() == STUDY
    save_study(Study.from_dict(study.to_dict(), tmp_path), tmp_path / "c.toml")
    assert load_study(tmp_path / "c.toml").tables == study.tables
    moved = save_study(study, tmp_path / "inner" / "d.toml")
    assert moved.tables["horizon"].forecast.file == "../own.csv"


def test_an_empty_horizon_survives_saving(tmp_path):
    content = {"problem": {"name": "flowline"}, "horizon": {}}
    save_study(Study.from_dict(content), tmp_path / "a.toml")
    assert "horizon" in load_study(tmp_path / "a.toml").tables


@pytest.mark.parametrize(
    ("horizon", "words"),
    [
        ({"start": "30/06/2003"}, r"\[horizon\] start: write the date as year-month-day"),
        ({"start": 20030630}, "year-month-day"),
        ({"start": "9999-12-31"}, "the year must be"),
        ({"closed": ["2003-07-04", "soon"]}, r"closed \(entry 2\)"),
        ({"periods": 0}, "at least 1"),
        ({"holidays": "Atlantis"}, "no country's code"),
        ({"holidays": "DE-XX"}, "Germany has no region"),
        ({"set_aside": ["2003-01-02"], "put_back": ["2003-01-02"]}, "both set aside and put back"),
        ({"scale": [{"date": "2003-01-02", "change": 15}]}, "fraction"),
        ({"scale": [{"date": "2003-01-02", "change": 0.1}] * 2}, "more than once"),
    ],
)
def test_a_wrong_horizon_is_named(horizon, words):
    with pytest.raises(InputError, match=words):
        Study.from_dict({"problem": {"name": "flowline"}, "horizon": horizon})
