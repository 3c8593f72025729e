import os
import sys

import numpy as np
import pytest

from oracles.errors import ModelError
from oracles.models.custom.workers.protocol import seeds_of
from oracles.streams import Block, stream_key
from tests.oracles.models.custom.support import NOISY
from tests.oracles.support import simulate

SEEDS = seeds_of(Block(stream_key(1, "test"), 0, 5))
THIRD_DRAW = np.random.default_rng(SEEDS[2]).random()
WHERE = "in simulate" if os.name != "nt" else ""


def message_of(problem):
    with pytest.raises(ModelError) as caught:
        simulate(problem, (1, 2), 5)
    return str(caught.value)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("1 / 0", ['model.py", line 5, in simulate', "1 / 0", "ZeroDivisionError"]),
        ("return {'cost': float('nan')}", ['"cost" is NaN']),
        ("return {'cost': -10**400}", ['"cost" is Infinity']),
        ("return {'costs': 1}", ['no output "cost"', 'Did you mean "costs"']),
        ("return {'cost': '1.5'}", ["\"cost\" is '1.5'"]),
        ("return {'cost': rng.random(2)}", ['"cost" is [0.']),
        ("return 3", ["must return a dict", "returned 3"]),
        ("sys.exit(4)", ["SystemExit: 4"]),
        ("print('last words'); os._exit(7)", ["exit status 7", "last words"]),
        ("os.abort()", [WHERE]),
        ("time.sleep(60)", ["time-out of 1 s", WHERE]),
    ],
)
def test_a_fault_gives_the_plan_the_seed_and_the_cause(model, fault, words):
    source = f"""
        import os, sys, time
        def simulate(x, rng):
            if rng.random() == {THIRD_DRAW}:
                {fault}
            return {{"cost": 1}}
    """
    message = message_of(model(source, timeout_seconds=1))
    for word in ["[1, 2] (a = 1, b = 2)", f"seed {SEEDS[2]}", *words]:
        assert word in message
    assert "runner.py" not in message


def test_runaway_memory_is_stopped(model):
    source = """
        import time
        def simulate(x, rng):
            hoard = [b"x" * 2**20 for _ in range(200)]
            time.sleep(60)
    """
    assert "more than 128 MB" in message_of(model(source, memory_megabytes=128))


@pytest.mark.parametrize(
    ("source", "keys", "word"),
    [
        ("def simulate(x rng): pass", {}, "SyntaxError"),
        ("import no_such_package", {}, "No module named 'no_such_package'"),
        ("def simulat(x, rng): pass", {}, "no function simulate(x, rng)"),
        ("def simulate(x): pass", {}, "takes 1 positional argument"),
        ("def simulate_batch(x, rngs): return {'cost': [1]}", {}, "one value per generator"),
        (NOISY, {"python": "missing/python"}, 'Python "missing/python" could not be started'),
        ("", {"command": ["./missing"]}, 'program "./missing" could not be started'),
        (
            "def simulate(x, rng): return {'cost': 80}",
            {"limits": [{"output": "cost", "at_least": 0.8, "share": True}]},
            "between 0 and 1",
        ),
    ],
)
def test_a_model_that_cannot_work_says_why(model, source, keys, word):
    message = message_of(model(source, **keys))
    assert word in message
    assert "runner.py" not in message


def test_a_fault_in_a_batch_is_traced_to_its_seed(model):
    source = f"""
        def simulate_batch(x, rngs):
            return {{"cost": [1 / (rng.random() - {THIRD_DRAW}) for rng in rngs]}}
    """
    assert f"with seed {SEEDS[2]}.\nTraceback" in message_of(model(source))


def test_the_time_out_is_for_one_replication_even_in_a_batch(model):
    source = """
        import time
        def simulate_batch(x, rngs):
            time.sleep(60 * (len(rngs) > 1))
            return {"cost": [rng.random() for rng in rngs]}
    """
    assert simulate(model(source, timeout_seconds=1), (1, 2), 3)[0, 2] == THIRD_DRAW


def test_a_fault_in_feasible_names_the_plan(model):
    problem = model(NOISY + "def feasible(x): return x['c']")
    with pytest.raises(ModelError, match=r"(?s)\[1, 2\].*in feasible.*KeyError"):
        problem.domain.objection((1, 2))
    assert simulate(problem, (1, 2), 1).shape == (1, 1)


@pytest.mark.parametrize(
    ("program", "word"),
    [
        ("print('Welcome!'); input()", "'Welcome!', which is not a JSON object"),
        ("""while True: print('{"id": 1, "outputs": {"cost": 1}}')""", "exactly one reply"),
        ("while True: print('x' * 9999, end='')", "line of over 4 MB"),
        ("""print('{"id": 1, "error": "No licence"}')""", "No licence"),
        ("raise ValueError('bad start')", "ValueError: bad start"),
    ],
)
def test_a_program_that_breaks_the_protocol_says_how(model, program, word):
    assert word in message_of(model(program, command=[sys.executable, "-uS", "model.py"]))


def test_a_command_meets_no_shell(model):
    program = """
        import json, sys
        for line in sys.stdin:
            request = json.loads(line)
            cost = request["seed"] * (sys.argv[1:] == ["$HOME; *"])
            print(json.dumps({"id": request["id"], "outputs": {"cost": cost}}), flush=True)
    """
    problem = model(program, command=["{python}", "model.py", "$HOME; *"])
    assert simulate(problem, (1, 2), 5)[0].tolist() == SEEDS
