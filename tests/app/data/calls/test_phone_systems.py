"""Reports and logs in the shapes that phone systems give them."""

import pytest

from app.data import inspect_table, read_calls
from app.data.sources import CallSource
from oracles.errors import AmbiguousInputError, InputError
from tests.app.data.support import calls_in, noted, write_workbook

CALLS = [31, 44, 27, 52]


def report(heading, pattern, times=("11:30", "12:00", "12:30", "13:00")):
    rows = (
        pattern.format(t=t, n=n, a=n - n // 6, b=n // 6) for t, n in zip(times, CALLS, strict=True)
    )
    return "\n".join([heading, *rows])


REPORTS = {
    "one PM": report(
        "Interval,Calls",
        "{t},{n}",
        ["11:30-12:00 PM", "12:00-12:30 PM", "12:30-1:00 PM", "1:00-1:30 PM"],
    ),
    "no AM or PM": report("Time,Calls", "{t},{n}", ["11:30", "12:00", "12:30", "1:00"]),
    "ends of slots": report(
        "Interval ending,Calls", "{t},{n}", ["12:00", "12:30", "13:00", "13:30"]
    ),
    "outgoing beside": report("Time,ACD Calls,Aban Calls,Extn Out Calls", "{t},{a},{b},9"),
    "handled and missed": report("Time,Handled,Missed,Service level %", "{t},{a},{b},80"),
    "actual and forecast": report("Time,Forecast calls,Calls", "{t},40,{n}"),
    "a sum in another language": report("Kello,Vastatut,Puhelut,Luopuneet", "{t},{a},{n},{b}"),
    "groups of columns": report(
        ",Inbound,,Outbound,\nTime,Calls,AHT,Calls,AHT", "{t},{n},200,7,90"
    ),
    "a row for each measure": "Date,Metric,11:30,12:00,12:30,13:00\n"
    "2024-01-15,Offered,31,44,27,52\n"
    "2024-01-15,Answered,30,40,20,50\n2024-01-15,AHT,200,210,190,200",
    "a row for each direction": report("Time,Direction,Calls", "{t},In,{n}\n{t},Out,5"),
}


@pytest.mark.parametrize("shape", REPORTS)
def test_the_calls_offered_in_many_shapes(tmp_path, shape):
    source = CallSource(cells=REPORTS[shape])
    for each in (source, inspect_table(source, tmp_path).resolved):
        history = read_calls(each, tmp_path)
        assert (history.counts.tolist(), history.first_minute) == ([CALLS], 690)


def test_a_question_offers_the_sum_with_its_total(tmp_path):
    cells = report("Kello,Vastatut,Luopuneet", "{t},{a},{b}")
    with pytest.raises(AmbiguousInputError, match=r'"Vastatut \+ Luopuneet" .*total 154'):
        inspect_table(CallSource(cells=cells), tmp_path)


def test_handle_time_that_is_summed_over_a_slot_is_shared_among_its_calls(tmp_path):
    text = "Time,Calls,Handle time\n" + "".join(
        f"{9 + h}:00,{n},{n * 200}\n" for h, n in enumerate(CALLS)
    )
    assert calls_in(tmp_path, text).slot_handle_seconds.tolist() == [200] * 4


def test_handle_times_that_cannot_be_read_are_named_and_left(tmp_path):
    history = calls_in(tmp_path, report("Time,Calls,AHT", "{t},{n},3.5"))
    assert history.slot_handle_seconds is None
    assert noted(history, 'duration_unit = "minutes"')


def log(heading, *kinds):
    rows = (f"2024-01-15 09:0{n}:10,{kind},{100 + n}" for n, kind in enumerate(kinds))
    return "\n".join([f"Start,{heading},Talk time", *rows])


@pytest.mark.parametrize(
    ("text", "calls"),
    [
        (log("Call type", "Incoming", "Outgoing", "Missed", "Internal"), 2),
        (log("Richtung", "eingehend", "ausgehend", "intern", "eingehend"), 2),
        (log("Direction", "I", "O", "I"), 2),
        (log("Result", "Answered", "Timed out", "Out of hours"), 3),
    ],
)
def test_only_incoming_calls_count(tmp_path, text, calls):
    assert calls_in(tmp_path, text).counts.sum() == calls


def test_directions_that_cannot_be_told_are_a_question(tmp_path):
    with pytest.raises(AmbiguousInputError, match='only_rows = "Direction = saapuva"'):
        calls_in(tmp_path, log("Direction", "saapuva", "lähtevä", "saapuva"))


@pytest.mark.parametrize(
    ("cells", "unit"),
    [
        ("Week,Calls\n2024-01-01,900\n2024-01-08,950\n2024-01-15,920", "week"),
        ("Year,Month,Calls\n2023,11,900\n2023,12,950\n2024,1,920", "month"),
        ("Month,Calls\nJan,900\nFeb,950\nMar,920", "month"),
        ("Month,9:00,10:00\nJan 2024,400,500\nFeb 2024,450,500\nMar 2024,420,500", "month"),
    ],
)
def test_weeks_and_months_are_not_days(tmp_path, cells, unit):
    found = inspect_table(CallSource(cells=cells), tmp_path)
    assert (found.periods, found.unit, found.total) == (3, unit, 2770)
    profile = {"09:00": 1, "10:00": 1}
    with pytest.raises(InputError, match=f"each {unit}.*totals_per"):
        read_calls(CallSource(cells=cells, profile=profile), tmp_path)
    as_days = CallSource(cells=cells, profile=profile, totals_per="day")
    assert read_calls(as_days, tmp_path).counts.sum() == 2770


def test_a_refusal_names_the_other_sheets(tmp_path):
    sheets = {"Cover": [["Hotline"], ["Report"]], "More": [["Agent", "Team"], ["Ann", "A"]]}
    with pytest.raises(InputError, match='set sheet to one of "Cover", "More"'):
        read_calls(CallSource(file=write_workbook(tmp_path / "a.xlsx", sheets)), tmp_path)


def record(call, application, disposition, talk):
    times = '"2025-04-15 09:00:00","","2025-04-15 09:05:00"'
    return (
        f'"","100{call}","600","in","","SIP/trunk-0000000{call}","","{application}","help",'
        f'{times},{talk + 10},{talk},"{disposition}","DOCUMENTATION"'
    )


def test_asterisk_records_count_each_queued_call_once(tmp_path):
    records = [
        record(1, "Queue", "NO ANSWER", 0),
        record(1, "Queue", "ANSWERED", 200),
        record(2, "Dial", "ANSWERED", 50),
        record(3, "Queue", "NO ANSWER", 0),
    ]
    history = calls_in(tmp_path, "\n".join(records))
    assert (history.counts.sum(), history.handle_seconds.tolist()) == (2, [200])
    assert history.hung_up.tolist() == [False, True]


EVENTS = """\
1747213100|NONE|NONE|NONE|QUEUESTART|
1747213150|MANAGER|help|SIP/21|ADDMEMBER|
1747213200|1747213200.1|help|NONE|ENTERQUEUE||1000|1
1747213201|1747213201.2|sales|NONE|ENTERQUEUE||1001|1
1747213205|1747213200.1|help|SIP/22|RINGNOANSWER|5000
1747213209|1747213200.1|help|SIP/21|CONNECT|9|1747213205.9|3
1747213261|1747213201.2|sales|NONE|EXITWITHTIMEOUT|1|1|60
1747213300|1747213300.3|help|NONE|ENTERQUEUE||1002|1
1747213329|1747213200.1|help|SIP/21|BLINDTRANSFER|700|office|9|120|1
1747213340|1747213300.3|help|NONE|ABANDON|1|1|40
1747213400|1747212000.9|help|SIP/23|COMPLETEAGENT|4|900|1
"""


@pytest.mark.parametrize(
    "text",
    [
        EVENTS,
        "time,callid,queuename,agent,event,data1,data2,data3,data4,data5\n"
        + EVENTS.replace("|", ","),
    ],
    ids=["file", "database"],
)
def test_asterisk_events_are_followed_call_by_call(tmp_path, text):
    assert calls_in(tmp_path, text).counts.sum() == 3
    history = calls_in(tmp_path, text, queue="help")
    assert (history.counts.sum(), history.handle_seconds.tolist()) == (2, [120])
    assert (history.wait_seconds.tolist(), history.hung_up.tolist()) == ([9, 40], [False, True])
