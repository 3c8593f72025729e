import pytest

from app.data import list_queues, read_calls
from app.data.sources import CallSource
from oracles.errors import InputError
from tests.app.data.support import noted

COUNTS = (
    "Date,Time,{},Calls,AHT\n2024-01-15,08:00,{a},10,100\n2024-01-15,08:00,{b},30,300\n"
    "2024-01-15,09:00,{a},20,100\n2024-01-16,08:00,{a},5,100"
)


@pytest.mark.parametrize(
    ("heading", "a", "b"), [("Queue", "English", "French"), ("Skill", "101", "102")]
)
def test_queues_share_the_days_and_slots_of_their_table(tmp_path, heading, a, b):
    cells = COUNTS.format(heading, a=a, b=b)
    assert list_queues(CallSource(cells=cells), tmp_path) == (a, b)
    together = read_calls(CallSource(cells=cells), tmp_path)
    assert together.counts.tolist() == [[40, 20], [5, 0]]
    assert noted(together, "2 queues")
    one = read_calls(CallSource(cells=cells, queue=b.lower()), tmp_path)
    assert (one.counts.tolist(), one.dates) == ([[30, 0], [0, 0]], together.dates)
    assert one.slot_handle_seconds.tolist() == [300, 300]


def test_a_queue_of_a_log_has_its_own_handle_times(tmp_path):
    cells = "Start,Kö,Handle time\n2024-01-15 08:01:10,Sälj,200\n2024-01-15 08:02:10,Stöd,400"
    history = read_calls(CallSource(cells=cells, queue="Stöd"), tmp_path)
    assert (history.counts.sum(), history.handle_seconds.tolist()) == (1, [400])


def test_an_unknown_queue_is_named(tmp_path):
    cells = COUNTS.format("Queue", a="English", b="French")
    with pytest.raises(InputError, match='Did you mean "French"'):
        read_calls(CallSource(cells=cells, queue="Frensh"), tmp_path)
