"""A real scheduler and workers, started here on loopback."""

import json
import socket
import subprocess
import sys
import threading
import time
from contextlib import closing

import pytest

from app.jobs.executors import WorkerError, cluster, open_executor
from app.jobs.kinds.comparison.job import Comparison
from app.jobs.search.run import Run
from app.study import InputError
from tests.app.jobs import support
from tests.app.jobs.support import SHOP, eventually, finished, study

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Dask:
    def __init__(self, folder):
        self.folder, self.workers = folder, []
        card = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", card)
        assert eventually(lambda: card.exists() and card.read_text().strip().endswith("}"))
        self.address = json.loads(card.read_text())["address"]

    def start(self, *words):
        command = [sys.executable, "-m", "dask", *words, *LOOPBACK]
        with (self.folder / "log").open("a") as log:
            return subprocess.Popen(command, cwd=support.ROOT, stdout=log, stderr=log)

    def keep_workers(self, count):
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        for worker in self.workers[count:]:
            worker.kill()
            worker.wait()
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", self.folder]
        for _ in range(count - len(self.workers)):
            self.workers.append(self.start("worker", self.address, *options))
        with distributed.Client(self.address, set_as_default=False) as client:
            assert eventually(lambda: len(client.nthreads()) == count)

    def close(self):
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with closing(Dask(tmp_path_factory.mktemp("dask"))) as running:
        yield running


def test_a_cluster_without_workers_is_refused(dask, monkeypatch):
    dask.keep_workers(0)
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0.1)
    with pytest.raises(InputError, match="has no workers"):
        open_executor(dask.address)


def test_one_run_of_a_custom_model_is_the_same_on_a_cluster(dask, tmp_path):
    dask.keep_workers(2)
    case = support.custom_study(tmp_path, "return {'cost': (x.n - 3) ** 2 + rng.normal()}", 60)
    expected, run = (
        Run(case).finish(),
        Run(case, executor=(executor := open_executor(dask.address))),
    )
    with closing(executor):
        run.prepare()
        (tmp_path / "model.py").unlink()
        result = run.finish()
    assert (result.best, result.replications) == (expected.best, expected.replications)


def test_closing_frees_workers_from_a_model_that_hangs(dask, tmp_path):
    dask.keep_workers(2)
    batch = Comparison(support.hanging_study(tmp_path))
    with closing(open_executor(dask.address)) as executor:
        thread = threading.Thread(target=list, args=(batch.steps(executor),))
        thread.start()
        hung = eventually(lambda: support.hanging_pids(tmp_path))
        batch.stop()
        thread.join()
    assert hung
    assert eventually(lambda: all(map(support.gone, support.hanging_pids(tmp_path))))
    with closing(open_executor(dask.address)) as executor:
        assert executor.submit(abs, -2).result(60) == 2


def test_killing_a_worker_mid_run_changes_no_result(dask):
    dask.keep_workers(2)
    case = study(SHOP, 2_000, compare={"solvers": ["cgr-spline", "cgr-spline-plus"], "runs": 6})
    batch = Comparison(case)
    with closing(open_executor(dask.address)) as executor:
        assert executor.width == 2
        for done in batch.steps(executor):
            if done == 2:
                dask.workers[0].kill()
    assert dask.workers[0].wait(30) != 0
    assert batch.to_json() == finished(Comparison(case)).to_json()


def test_losing_every_worker_is_an_error_not_a_hang(dask, monkeypatch):
    dask.keep_workers(1)
    monkeypatch.setattr(cluster, "WITHOUT_WORKERS_SECONDS", 0.4)
    with closing(open_executor(dask.address)) as executor:
        future = executor.submit(time.sleep, 600)
        dask.keep_workers(0)
        with pytest.raises(WorkerError, match="no workers left"):
            future.result(60)


def test_an_address_with_no_scheduler_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler could be reached"):
            open_executor(f"tcp://127.0.0.1:{ours.getsockname()[1]}")


@pytest.mark.parametrize("address", ["", "no port", "tcp://:x"])
def test_what_is_no_address_is_refused(address):
    with pytest.raises(InputError, match="not the address of a scheduler"):
        open_executor(address)


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[cluster\]"):
        open_executor("")


def test_a_study_file_cannot_name_a_cluster():
    with pytest.raises(InputError, match="unknown key"):
        study(SHOP, compare={"cluster": "anywhere"})
