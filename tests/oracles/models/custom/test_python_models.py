import os
import pickle
import shutil
import sys
import venv

import numpy as np
import pytest

from oracles.errors import InputError
from oracles.models.custom.workers.protocol import seeds_of
from oracles.streams import Block, stream_key
from tests.oracles.models.custom.support import NOISY, built
from tests.oracles.support import assert_keeps_the_contract, assert_mean, simulate


def expected(count):
    seeds = seeds_of(Block(stream_key(1, "test"), 0, count))
    return [21 + np.random.default_rng(seed).normal() for seed in seeds]


def test_a_replication_is_the_function_called_with_its_seed(model):
    problem = model(NOISY)
    assert simulate(problem, (1, 2), 700)[0].tolist() == expected(700)
    assert_keeps_the_contract(problem)


def test_the_batched_form_gives_the_same_numbers(model):
    problem = model("""
        import numpy as np
        def simulate_batch(x, rngs):
            return {"cost": x[0] + 10 * x[1] + np.array([rng.normal() for rng in rngs])}
    """)
    assert simulate(problem, (1, 2), 700)[0].tolist() == expected(700)
    assert_keeps_the_contract(problem)


def test_x_is_a_tuple_that_answers_to_names(model):
    variables = [{"name": name, "low": 0, "high": 9} for name in ("count", "night shift")]
    source = """
        import copy
        import numpy as np
        def simulate(x, rng):
            first, second = x
            assert x == (3, 4) and x[-1] == 4 and x[:1] == (3,) and type(first) is int
            return {"cost": copy.deepcopy(x).count * 100 + x["night shift"] * 10 + np.sum(x)}
    """
    assert simulate(model(source, variables=variables), (3, 4), 1) == 347


def test_prints_and_unused_outputs_are_harmless(model):
    problem = model("""
        import os, sys
        print("loading")
        def simulate(x, rng):
            print('{"id": 1, "outputs": {"cost": -1}}' * 5000, end="")
            os.write(1, b"from C \\xff")
            return {"cost": sys.stdin.read() == "", "note": "text", "gap": float("nan")}
    """)
    assert simulate(problem, (1, 2), 3).tolist() == [[1, 1, 1]]


def test_feasible_is_asked_lazily_and_once(model, tmp_path):
    source = """
        open("log", "a").write("load ")
        def feasible(x):
            open("log", "a").write("ask ")
            return x.a < x.b
    """
    problem = model(NOISY + source.replace("\n        ", "\n"))
    assert not (tmp_path / "log").exists()
    plans = [(1, 2), (2, 1), (1, 2), (1, 99)]
    assert [plan in problem.domain for plan in plans] == [True, False, True, False]
    assert (tmp_path / "log").read_text() == "load ask ask "
    assert (2, 1) not in pickle.loads(pickle.dumps(problem)).domain


def test_a_start_that_feasible_refuses_is_reported(model):
    variables = [{"name": name, "low": 0, "high": 9, "start": 1} for name in "ab"]
    problem = model(NOISY + "feasible = lambda x: x.a > 1", variables=variables)
    with pytest.raises(InputError, match="refuses the starting plan"):
        problem.starting_plans()


def test_the_model_travels_with_its_files_and_imports(tmp_path, monkeypatch):
    study, scratch = tmp_path / "here" / "study", tmp_path / "scratch"
    study.mkdir(parents=True)
    scratch.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    (study.parent / "rate.txt").write_text("7")
    (study / "settings.py").write_text("RATE = int(open('../rate.txt').read())")
    source = "from settings import RATE\ndef simulate(x, rng): return {'cost': RATE * x.a}"
    parcel = pickle.dumps(built(study, source, files=["../rate.txt"]))
    shutil.rmtree(study.parent)
    problem = pickle.loads(parcel)
    assert simulate(problem, (3, 0), 1) == 21
    problem.close()
    assert not list(scratch.iterdir())


def test_an_edit_does_not_reach_a_run_under_way(model):
    problem = model("def simulate(x, rng): return {'cost': 1}")
    edited = model("def simulate(x, rng): return {'cost': 2}")
    assert (simulate(problem, (0, 0), 1), simulate(edited, (0, 0), 1)) == (1, 2)


def test_a_python_of_the_users_own_needs_no_numpy(model, tmp_path):
    venv.create(tmp_path / "own", symlinks=os.name != "nt")
    source = """
        import random
        def simulate(x, rng):
            assert isinstance(rng, random.Random)
            return {"cost": rng.poisson(4) + rng.exponential(2) + rng.normal(1) + rng.integers(3)}
    """
    python = "own/Scripts/python.exe" if os.name == "nt" else "own/bin/python"
    assert_mean(simulate(model(source, python=python), (0, 0), 4000)[0], 4 + 2 + 1 + 1)


@pytest.mark.skipif(os.name == "nt", reason="the stand-in for the packaged app is a script")
def test_a_packaged_app_is_its_own_worker(model, tmp_path, monkeypatch, request):
    app = tmp_path / "app"
    app.write_text(
        f"#!{sys.executable}\nimport sys\nsys.path.insert(0, {str(request.config.rootpath)!r})\n"
        "from oracles.models.custom.runner import main\n"
        "assert sys.argv[1] == '--model-worker' and 'pydantic' not in sys.modules\n"
        "sys.exit(main(sys.argv[2:]))"
    )
    app.chmod(0o700)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", str(app))
    assert simulate(model(NOISY), (1, 2), 3)[0].tolist() == expected(3)
    program = """input(); print('{"id": 1, "outputs": {"cost": 5}}')"""
    assert simulate(model(program, command=["{python}", "model.py"]), (1, 2), 1) == 5
