import numpy as np
import pytest

from app.data import inspect_table, read_calls
from app.data.sources import CallSource
from oracles.errors import AmbiguousInputError, InputError
from tests.app.data.support import calls_in, noted

SLOTS = [
    (day, time) for day in ("2024-01-15", "2024-01-16") for time in ("08:00", "08:30", "09:00")
]
COUNTS = [[10, 20, 30], [11, 0, 31]]


def long(heading, pattern):
    rows = zip(SLOTS, np.ravel(COUNTS), strict=True)
    return "\n".join(
        [heading, *(pattern.format(d=d, t=t, n=n) for (d, t), n in rows)][not heading :]
    )


LAYOUTS = {
    "stamps": long("When,n", "{d}T{t}:00+01:00,{n}"),
    "report": long("Date;Interval;Answered;Calls Offered;AHT", "{d};{t};3;{n};0:03:20"),
    "start and end": long("Day,From,To,Volume", "{d},{t},23:00,{n}"),
    "no headings": long("", "{d},{t},{n}"),
    "absent zero": long("Date,Time,Calls", "{d},{t},{n}").replace("2024-01-16,08:30,0\n", ""),
    "days in rows": "Date,8:00 AM,8:30 AM,9:00 AM,Total\n16 Jan 2024,11,0,31,42\n"
    "15 Jan 2024,10,20,30,60",
    "ranges": "Day,08:00-08:30,08:30-09:00,09:00-09:30\nMon,10,20,30\nTue,11,0,31",
    "bare headings": "Date,0800,0830,0900\n2024-01-15,10,20,30\n2024-01-16,11,0,31",
    "days in columns": "Time,15/01/2024,16/01/2024\n8:00,10,11\n8:30,20,0\n9:00,30,31",
    "weekday columns": "Time,Monday,Tuesday\n8:00,10,11\n8:30,20,0\n9:00,30,31\nTotal,60,42",
    "numbered days": "Day,Time,Calls\n1,800,10\n1,830,20\n1,900,30\n2,800,11\n2,830,0\n2,900,31",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_history_and_can_be_saved(tmp_path, layout):
    history = calls_in(tmp_path, LAYOUTS[layout])
    assert history.counts.tolist() == COUNTS
    assert (history.first_minute, history.slot_minutes, history.forecast) == (480, 30, False)
    inspection = inspect_table(CallSource(file="table.csv"), tmp_path)
    assert (inspection.periods, inspection.total) == (2, 102)
    assert inspection.charts[0].series[0].y == [10.5, 10, 30.5]
    saved = CallSource(**inspection.resolved.model_dump(mode="json", exclude_none=True))
    assert read_calls(saved, tmp_path).counts.tolist() == COUNTS


@pytest.mark.parametrize(
    "text",
    [
        "Time,Calls\n8:00,10.5\n9:00,20\n10:00,4",
        "Hour;Forecast\n8;10,5\n9;20\n10;4",
        "8am\t9am\t10am\n10.5\t20\t4",
        "08:00\t10.5\n09:00\t20\n10:00\t4",
    ],
)
def test_one_day_is_a_forecast(tmp_path, text):
    history = read_calls(CallSource(cells=text), tmp_path)
    assert (history.forecast, history.counts.tolist()) == (True, [[10.5, 20, 4]])
    assert (history.first_minute, history.slot_minutes) == (480, 60)


@pytest.mark.parametrize("layout", ["report", "weekday columns"])
def test_weekday_filter_leaves_a_history(tmp_path, layout):
    history = calls_in(tmp_path, LAYOUTS[layout], weekdays=["Tue"])
    assert (history.counts.tolist(), history.forecast) == (COUNTS[1:], False)


def test_a_blank_slot_is_not_zero(tmp_path):
    history = calls_in(tmp_path, LAYOUTS["days in columns"].replace("20,0", "20,"))
    assert history.counts[:, 1].tolist() == [20, 20]
    assert noted(history, "blank")
    assert inspect_table(CallSource(file="table.csv"), tmp_path).total == 102


def test_working_day_past_midnight(tmp_path):
    rows = ["15 00:00,9", "15 23:00,1", "16 00:00,2", "16 23:00,3", "17 00:00,4", "17 23:00,9"]
    text = "Time,Calls\n" + "\n".join(f"2024-01-{row}" for row in rows)
    history = calls_in(tmp_path, text, day_starts="23:00")
    assert (history.days, history.first_minute) == (("2024-01-15", "2024-01-16"), 23 * 60)
    assert history.counts.tolist() == [[1, 2], [3, 4]]
    for text in (
        "Time,Calls\n00:00,3\n22:00,1\n23:00,2",
        "Date,22:00,23:00,0:00\n2024-01-15,1,2,3",
    ):
        assert calls_in(tmp_path, text, day_starts="22:00").counts.tolist() == [[1, 2, 3]]


def test_daily_totals_need_a_profile(tmp_path):
    text = "Date,Calls\n2024-01-15,4000\n2024-01-16,8000"
    with pytest.raises(InputError, match=r"no time of day.*profile"):
        calls_in(tmp_path, text)
    history = calls_in(tmp_path, text, profile={"08:00": 25, "09:00": 75})
    assert history.counts.sum(axis=1).tolist() == [4000, 8000]
    assert history.counts[:, 0].sum() == pytest.approx(3000, abs=4 * (12000 * 0.25 * 0.75) ** 0.5)
    assert (history.first_minute, history.slot_minutes) == (480, 60)
    assert (calls_in(tmp_path, text, profile="8:00\t25%\n9:00\t75%").counts == history.counts).all()


LOGS = {
    "seconds": "Call ID,Start Time,Queue,Agent,Status,Wait Time,Handle Time\n"
    "1,2024-01-15 08:01:10,Sales,Ann,Answered,10,200\n2,2024-01-15 08:02:10,Sales,,Abandoned,30,0\n"
    "3,2024-01-16 08:11:10,Sales,Bo,Answered,0,100",
    "talk and wrap": "Date,Time,Abandoned,Queue time,Talk time,Wrap-up\n"
    "1/15/2024,8:01 AM,N,0:10,3:00,0:20\n1/15/2024,8:02 AM,Y,0:30,,\n"
    "1/16/2024,8:11 AM,N,0:00,1m 40s,",
    "flag": "Call Id,Agent,Date,Time,Answered (Y/N),Speed of answer in seconds,AvgTalkDuration\n"
    "a,Ann,2024-01-15,8:01:10,Y,10,0:03:20\nb,Bo,2024-01-15,8:02:10,N,30,\n"
    "c,Bo,2024-01-16,8:11:10,Y,0,0:01:40",
    "clock times": "arrived_at,answered_at,ended_at\n"
    "2024-01-15 08:01:10,2024-01-15 08:01:20,2024-01-15 08:04:40\n"
    "2024-01-15 08:02:10,,2024-01-15 08:02:40\n"
    "2024-01-16 08:11:10,2024-01-16 08:11:10,2024-01-16 08:12:50",
    "switchboard": "calldate,src,duration,billsec,waittime,disposition\n"
    "2024-01-15 08:01:10,551,210,200,10,ANSWERED\n2024-01-15 08:02:10,557,30,0,30,NO ANSWER\n"
    "2024-01-16 08:11:10,512,100,100,0,ANSWERED",
    "unknown outcomes": "timestamp,result,wait_ms,duration_ms\n1705305670,OK,10000,200000\n"
    "1705305730,gone,30000,0\n1705392670,OK,0,100000",
}


@pytest.mark.parametrize("export", LOGS)
def test_logs(tmp_path, export):
    options = {"abandoned_outcomes": ["gone"]} if export == "unknown outcomes" else {}
    calls_in(tmp_path, LOGS[export], **options)
    source = CallSource(file="table.csv", **options)
    for history in (
        read_calls(s, tmp_path) for s in (source, inspect_table(source, tmp_path).resolved)
    ):
        assert history.counts.tolist() == [[2, 0, 0], [0, 0, 1]]
        assert (history.first_minute, history.slot_minutes) == (480, 5)
        assert history.handle_seconds.tolist() == [200, 100]
        assert history.wait_seconds.tolist() == [10, 30, 0]
        assert history.hung_up.tolist() == [False, True, False]


def test_filters_apply_to_handle_times(tmp_path):
    assert calls_in(tmp_path, LOGS["seconds"], to_date="2024-01-15").handle_seconds.tolist() == [
        200
    ]


def test_a_long_log_matches_a_plain_count(tmp_path):
    """Long enough for the grid to use several codebooks."""
    seconds = np.random.default_rng(1).integers(3 * 86_400, size=60_000)
    stamps = np.datetime64("2024-01-15T00:00:00") + seconds
    text = "Id,Arrival\n" + "".join(f"c{n},{stamp}\n" for n, stamp in enumerate(stamps.astype(str)))
    assert (calls_in(tmp_path, text).counts.ravel() == np.bincount(seconds // 300)).all()


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("Time,Sales,Support\n8:00,1,5\n9:00,4,2", "column"),
        ("Time,Duration\n2024-01-15 08:01:10,3.5\n2024-01-15 08:02:11,4", "duration_unit"),
    ],
)
def test_questions(tmp_path, text, key):
    with pytest.raises(AmbiguousInputError) as asked:
        calls_in(tmp_path, text)
    assert asked.value.key == key
    assert calls_in(tmp_path, text, **{key: asked.value.choices[0][0]}).counts.any()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Time,Calls\n8:00,-1\n9:00,4", "row 2.*negative"),
        ("Time,Calls\n8:00,1\n9:00,\n10:00,4", "no value at 09:00"),
        ("Time,Calls\n8:00,1\n9:70,2\n10:00,4", "row 3.*not a time"),
        ("Calls\n1\n2", "no column of dates or times"),
        ("Interval,Calls\n1,5\n2,9\n3,4", "not a time"),
    ],
)
def test_errors_name_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        calls_in(tmp_path, text)
