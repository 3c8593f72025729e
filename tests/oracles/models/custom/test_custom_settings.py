import pytest
from pydantic import ValidationError

from app.data import FileInputs
from oracles.errors import InputError
from oracles.problem import Limit, Objective
from tests.oracles.models.custom.support import NOISY, VARIABLES, built, settings_for

A, B = VARIABLES


def test_the_settings_become_the_problem(tmp_path):
    problem = built(
        tmp_path,
        "raise SystemExit",
        variables=[A | {"cost": 2, "start": 1}, B | {"cost": 3.5, "start": 2}],
        objective=None,
        goal="maximize",
        linear=[{"weights": [1, -2], "at_most": 4}],
        limits=[
            {"output": "served", "per": "all", "at_least": 0.9, "share": True},
            {"name": "Load", "output": "all", "at_least": 1, "at_most": 2},
        ],
    )
    assert problem.objective == Objective("Total", None, maximise=True)
    assert problem.known_objective((1, 2)) == 9
    assert problem.limits == (
        Limit("served per all", 0, ">=", 0.9, per=1, share=True),
        Limit("Load (lower)", 1, ">=", 1),
        Limit("Load (upper)", 1, "<=", 2),
    )
    assert problem.starting_plans() == ((1, 2),)
    assert problem.objection((9, 0)) == "it breaks the rule: a − 2 × b is at most 4"
    assert problem.domain.test is None


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"file": None}, "exactly one of file or command"),
        ({"file": "gone.py"}, r"gone\.py, which is not there"),
        ({"files": ["gone.csv"]}, r"gone\.csv, which is not there"),
        ({"command": "Rscript model.R"}, "list the program and each argument"),
        ({"command": ["x"], "python": "y"}, "python goes with file"),
        ({"variables": [A, A]}, 'named "a"'),
        ({"variables": [A | {"low": 10}]}, "above high"),
        ({"variables": [A | {"start": 1}, B]}, '"b" has no start'),
        ({"variables": [A | {"start": 10}]}, "starting plan is not allowed"),
        ({"variables": [A | {"cost": 1}]}, "both objective"),
        ({"variables": [A | {"cost": 1}], "objective": None}, "asks nothing"),
        ({"objective": None}, "no objective"),
        ({"variables": [{"name": "a", "low": 1}]}, "both low and high, or choices"),
        ({"variables": [A | {"low": 0.5}]}, "unless there is a step"),
        ({"variables": [A | {"step": 0}]}, "greater than 0"),
        ({"variables": [A | {"step": 10}]}, "wider than the range"),
        ({"variables": [A | {"step": 1e-300}]}, "over 2,000,000,000 values"),
        ({"variables": [A | {"step": 2, "start": 3}]}, "between its steps 2 and 4"),
        ({"variables": [A | {"choices": ["x"]}]}, "has no low, high or step"),
        ({"variables": [{"name": "a", "choices": ["x", "x"]}]}, "listed 2 times"),
        ({"variables": [{"name": "a", "choices": ["x, y"]}]}, "could not be typed"),
        ({"variables": [{"name": "a", "choices": ["x"], "cost": 1}]}, "no cost of one"),
        ({"variables": [{"name": "a", "choices": ["xx"], "start": "x"}]}, 'Did you mean "xx"'),
        (
            {
                "variables": [{"name": "a", "choices": ["x"]}],
                "linear": [{"weights": [1], "at_most": 1}],
            },
            "choices are no numbers",
        ),
        ({"variables": [A | {"name": f"a{i}"} for i in range(10_000)]}, "at most 1000 items"),
        ({"limits": [{"output": "w", "at_most": 1, "chance": 95}]}, "less than 1"),
        ({"limits": [{"output": "w", "at_most": 1, "percentile": 0.95}]}, "equal to 1"),
        ({"limits": [{"output": "w", "at_most": 1, "chance": 0.9, "percentile": 90}]}, "not both"),
        ({"linear": [{"weights": [1], "at_most": 1}]}, "rule 1 has 1 weights"),
        ({"limits": [{"output": "wait"}]}, "at_least, at_most or both"),
        ({"limits": [{"output": "wait", "at_least": 90, "share": True}]}, "write 0.9"),
    ],
)
def test_bad_settings_are_named(tmp_path, keys, words):
    with pytest.raises((InputError, ValidationError), match=words):
        built(tmp_path, NOISY, **keys)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"command": ["python3", "model.py"]},
        {"command": ["tool", "--script=model.py"]},
        {"command": ["python3", "-m", "model"]},
    ],
)
def test_the_fingerprint_follows_every_file(tmp_path, keys):
    names = ["model.py", "helper.py", "data.csv"]
    for name in names:
        (tmp_path / name).touch()
    settings = settings_for(tmp_path, "import helper", files=["data.csv"], **keys)
    inputs = FileInputs(tmp_path)
    seen = [settings.code_fingerprint(inputs)]
    for name in names:
        with (tmp_path / name).open("a") as stream:
            stream.write(" # edited")
        seen.append(settings.code_fingerprint(inputs))
    assert len(set(seen)) == 4
    assert settings.model_copy(update={"goal": "maximise"}).code_fingerprint(inputs) == seen[-1]


def test_the_fingerprint_and_summary_follow_what_is_run(tmp_path):
    inputs = FileInputs(tmp_path)
    ways = [
        {},
        {"python": "py"},
        {"command": ["a", "b"]},
        {"command": ["a b"]},
        {"command": ["\ra"]},
    ]
    every = [settings_for(tmp_path, NOISY, **keys) for keys in ways]
    assert len({settings.code_fingerprint(inputs) for settings in every}) == len(ways)
    words = ["model.py", 'the Python "py"', '"a" "b"', '"a b"', r'"\ra"']
    assert all(word in s.code_summary(inputs) for word, s in zip(words, every, strict=True))
