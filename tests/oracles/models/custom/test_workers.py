import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from oracles.errors import ModelError
from oracles.models.custom.workers import pool
from tests.oracles.models.custom.support import HANGING, eventually, hanging_ids, is_running
from tests.oracles.support import simulate

WAITS_FOR_GO = """
import os, time
def simulate(x, rng):
    open(f"began-{x.a}", "w").close()
    while not os.path.exists("go"):
        time.sleep(0.01)
    return {"cost": os.getpid()}
"""


def worker_id(problem, plan=(0, 0)):
    return int(simulate(problem, plan, 1)[0, 0])


def test_close_ends_a_hung_worker_and_its_child(model, tmp_path):
    problem = model(HANGING)
    with ThreadPoolExecutor(1) as threads:
        blocked = threads.submit(worker_id, problem, (9, 0))
        ids = hanging_ids(tmp_path)
        problem.close()
        with pytest.raises(ModelError, match="stopped"):
            blocked.result(30)
    eventually(lambda: not any(map(is_running, ids)))
    assert worker_id(problem) not in ids


def test_no_worker_outlives_a_killed_app(model, tmp_path, request):
    script = (
        "import pickle, sys; from tests.oracles.support import simulate;"
        "simulate(pickle.load(sys.stdin.buffer), (9, 0), 1)"
    )
    command, root = [sys.executable, "-c", script], request.config.rootpath
    with subprocess.Popen(command, stdin=subprocess.PIPE, cwd=root) as app:
        app.stdin.write(pickle.dumps(model(HANGING)))
        app.stdin.close()
        ids = hanging_ids(tmp_path)
        app.kill()
    eventually(lambda: not any(map(is_running, ids)))


def test_copies_share_a_worker_which_ends_when_idle(model, monkeypatch):
    parcel = pickle.dumps(model(HANGING))
    ids = {worker_id(pickle.loads(parcel)) for _ in range(3)}
    assert len(ids) == 1
    monkeypatch.setattr(pool, "IDLE_SECONDS", 0.05)
    pool._IDLE.end(key="nothing")  # Wakes the reaper, to see the new setting.
    eventually(lambda: not is_running(*ids))


def test_each_caller_has_a_worker_and_another_runs_close_spares_them(model, tmp_path):
    problem = model(WAITS_FOR_GO)
    with ThreadPoolExecutor(2) as threads:
        calls = [threads.submit(worker_id, problem, (a, 0)) for a in (1, 2)]
        eventually(lambda: len(list(tmp_path.glob("began-*"))) == 2)
        pickle.loads(pickle.dumps(problem)).close()
        (tmp_path / "go").touch()
        assert len({call.result(30) for call in calls}) == 2


def test_a_cluster_can_stop_the_copies_of_one_problem(model, tmp_path):
    parcel, other = pickle.dumps(model(WAITS_FOR_GO)), model(WAITS_FOR_GO)
    with ThreadPoolExecutor(2) as threads:
        stopped = threads.submit(worker_id, pickle.loads(parcel), (1, 0))
        spared = threads.submit(worker_id, other, (2, 0))
        eventually(lambda: len(list(tmp_path.glob("began-*"))) == 2)
        pickle.loads(parcel).close_copies()
        (tmp_path / "go").touch()
        assert isinstance(stopped.exception(30), ModelError)
        assert is_running(spared.result(30))


def test_a_cluster_gives_the_same_result(model):
    distributed = pytest.importorskip("distributed")
    problem = model("def simulate(x, rng): return {'cost': rng.normal()}")
    options = {"processes": False, "n_workers": 1, "dashboard_address": None}
    with distributed.Client(**options) as client:
        there = client.submit(simulate, problem, (1, 2), 20).result()
    np.testing.assert_array_equal(there, simulate(problem, (1, 2), 20))
