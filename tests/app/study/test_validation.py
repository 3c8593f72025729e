import pickle

import pytest

from app.study import InputError, Study
from app.study.validation import SettingError

SHOP = {"name": "inventory", "demand": {"poisson": 25}, "min_fill_rate": 0.9}
MODEL = {"name": "custom", "file": "m.py", "objective": "cost"}
NURSES = {"name": "nurses", "low": 1, "high": 8}


def complaint(**content):
    with pytest.raises(InputError) as caught:
        Study.from_dict({"problem": SHOP} | content)
    return caught.value


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"run": {"budjet": 5}}, '[run] budjet: unknown key. Did you mean "budget"?'),
        ({"run": {"budget": 0}}, "[run] budget: must be at least 1, but is 0."),
        ({"run": {"budget": 1.5}}, "[run] budget: must be a whole number, but is 1.5."),
        ({"run": {"budget": True}}, "[run] budget: this is not a true-or-false setting."),
        (
            {"run": {"confidence": 95}},
            "[run] confidence: must be at most 0.9999, but is 95 (write a share as a fraction",
        ),
        ({"run": {"confidence": "x"}}, '[run] confidence: must be a number, but is "x".'),
        ({"run": {"max_seconds": float("inf")}}, "must be a finite number"),
        ({"run": {"seed": 16**5000}}, "too large to show"),
        ({"run": 3}, "[run]: must be a table"),
        ({"seed": 3}, "It belongs under [run]."),
        ({"solver": {"name": "cgr-splin"}}, 'Did you mean "cgr-spline"?'),
        (
            {"problem": SHOP | {"demand": {"file": "a.csv", "colum": "x"}}},
            '[problem] demand.colum: unknown key. Did you mean "column"?',
        ),
        (
            {"problem": SHOP | {"demand": {"file": "a.csv", "group_by": "year"}}},
            'demand.group_by: must be "day", "week" or "month", but is "year".',
        ),
        ({"problem": MODEL}, "[problem] variables: needs a value."),
        (
            {"problem": MODEL | {"variables": [NURSES, NURSES | {"low": 9}]}},
            "[problem] variables (entry 2): low (9) is above high (8).",
        ),
        ({"problem": MODEL | {"variables": []}}, "variables: must have at least 1 entry"),
        ({"problem": MODEL | {"variables": [NURSES], "file": ""}}, "file: must not be empty."),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_message_names_the_place_and_the_cause(content, message):
    assert message in str(complaint(**content))


def test_a_mistyped_key_is_blamed_before_the_gap_it_leaves():
    assert 'Did you mean "variables"?' in str(complaint(problem=MODEL | {"variable": [NURSES]}))


def test_a_form_can_find_the_field_even_across_processes():
    error = complaint(problem=MODEL | {"variables": [NURSES | {"high": "many"}]})
    copy = pickle.loads(pickle.dumps(error))
    assert isinstance(copy, SettingError)
    assert (copy.table, copy.place, str(copy)) == ("problem", ("variables", 0, "high"), str(error))
