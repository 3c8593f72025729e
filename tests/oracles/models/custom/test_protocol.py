import json
import math

from hypothesis import given, settings
from hypothesis import strategies as st

from oracles.models.custom.workers.protocol import WorkerError, number_in, read_reply, seeds_of
from oracles.streams import Block

TEXT = st.text(st.characters() | st.just("\ud800"), max_size=8)
SCALARS = st.none() | st.booleans() | st.integers() | st.just(10**400) | st.floats() | TEXT
VALUES = st.recursive(SCALARS, lambda v: st.lists(v) | st.dictionaries(TEXT, v), max_leaves=4)
REPLIES = st.fixed_dictionaries(
    {"id": st.just(1) | VALUES},
    optional={"outputs": st.dictionaries(st.just("cost") | TEXT, VALUES) | VALUES, "error": VALUES},
)
GOOD = b'{"id": 1, "outputs": {"cost": 2.5}}'
LINES = st.one_of(
    st.binary(),
    (REPLIES | VALUES).map(lambda value: json.dumps(value).encode()),
    st.builds(lambda at, junk: GOOD[:at] + junk + GOOD[at + 1 :], st.integers(0, 35), st.binary()),
    st.sampled_from([b"[" * 100_000, GOOD.replace(b"2.5", b"9" * 5000)]),
)


def outcome(line):
    try:
        return number_in(read_reply(line, 1, "outputs", dict), "cost")
    except WorkerError as fault:
        return str(fault)


@settings(max_examples=300)
@given(LINES)
def test_any_reply_gives_a_number_or_a_clear_error(line):
    result = outcome(line)
    if isinstance(result, float):
        assert math.isfinite(result)
    else:
        assert 0 < len(result.encode()) < 10_000


@given(st.floats(-1e100, 1e100), st.sampled_from(["", "\ufeff"]), st.sampled_from(["", "\r"]))
def test_numbers_arrive_exactly(value, mark, ending):
    line = mark + json.dumps({"outputs": {"cost": value}, "id": 1.0, "error": None}) + ending
    assert outcome(line.encode()) == value


@given(st.integers(0, 2**64 - 1))
def test_seeds_fit_a_signed_32_bit_integer(key):
    assert all(0 < seed < 2**31 - 1 for seed in seeds_of(Block(key, 0, 50)))
