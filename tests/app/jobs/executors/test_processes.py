import os
import subprocess
import sys
import time
from contextlib import closing

import pytest

from app.jobs.executors import WorkerError, open_executor
from app.jobs.kinds.comparison.job import Comparison
from app.jobs.kinds.stock.catalogue import Catalogue
from app.jobs.kinds.sweep.job import Sweep
from app.study import InputError
from tests.app.jobs import support
from tests.app.jobs.support import SHOP, Inline, eventually, finished, gone, study

PARENT = """
import sys
from pathlib import Path
from app.jobs.kinds.comparison.job import Comparison
from app.jobs.executors import open_executor
from tests.app.jobs.support import hanging_study
Comparison(hanging_study(Path(sys.argv[1]))).finish(open_executor(workers=1))
"""


@pytest.fixture(scope="module")
def cores():
    with closing(open_executor(workers=2)) as executor:
        yield executor


def test_results_match_one_core_and_workers_need_no_file(cores, tmp_path):
    def batches():
        sweep = {"setting": "fixed_cost", "start": 5, "stop": 9, "points": 2}
        one = study(SHOP | {"demand": {"file": "one.csv"}}, 1_000, tmp_path, sweep=sweep)
        compared = study(SHOP, 1_000, compare={"runs": 3})
        return Catalogue(support.catalogue_study(tmp_path)), Sweep(one), Comparison(compared)

    (tmp_path / "one.csv").write_text("Sold\n3\n5\n4\n")
    expected = [finished(batch).to_json() for batch in batches()]
    prepared = batches()
    for batch in prepared:
        next(batch.steps(Inline()))
    for path in tmp_path.glob("*.csv"):
        path.unlink()
    assert [finished(batch, cores).to_json() for batch in prepared] == expected


def test_blas_has_one_thread_in_workers_only(cores):
    before = support.blas_threads()
    assert cores.submit(support.blas_threads).result(60) == "1"
    assert support.blas_threads() == before


def test_a_tasks_error_comes_back(cores):
    with pytest.raises(ValueError, match="seven"):
        cores.submit(int, "seven").result(60)


def test_a_crash_is_explained_and_the_executor_goes_on(cores):
    with pytest.raises(WorkerError, match=r"ended unexpectedly \(exit code 3\)"):
        cores.submit(os._exit, 3).result(60)
    assert cores.submit(abs, -2).result(60) == 2


def test_closing_ends_busy_workers():
    executor = open_executor(workers=1)
    pid = executor.submit(os.getpid).result(60)
    busy, queued = executor.submit(time.sleep, 600), executor.submit(time.sleep, 600)
    assert eventually(busy.running)
    executor.close()
    assert eventually(lambda: gone(pid) and queued.cancelled())
    assert isinstance(busy.exception(), WorkerError)


def test_nothing_outlives_a_parent_that_is_killed(tmp_path):
    parent = subprocess.Popen([sys.executable, "-c", PARENT, tmp_path], cwd=support.ROOT)
    try:
        assert eventually(lambda: support.hanging_pids(tmp_path))
        family = {child.pid for child in support.psutil.Process(parent.pid).children(True)}
    finally:
        parent.kill()
        parent.wait()
    assert family > set(support.hanging_pids(tmp_path))
    assert eventually(lambda: all(gone(pid) for pid in family))


def test_no_workers_is_refused():
    with pytest.raises(InputError, match="number of workers"):
        open_executor(workers=0)
