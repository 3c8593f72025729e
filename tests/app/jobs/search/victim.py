"""A run in another process, to be killed."""

import multiprocessing
import os
import time
from contextlib import contextmanager

from app.jobs.confirmation import recommendation  # noqa: F401 (slow to load, so loaded once)
from app.jobs.search.recorded_run import RecordedRun
from app.storage.history import recorder


@contextmanager
def doomed(study, entry_id=None, finishes=True):
    """It has begun when the block is entered, and gets kill -9 when the block ends."""
    is_quick = "forkserver" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if is_quick else "spawn")
    if is_quick:
        context.set_forkserver_preload([__name__])
    ours, theirs = context.Pipe()
    arguments = study, entry_id, finishes, os.environ["SIMLATTICE_HOME"], theirs
    process = context.Process(target=_run, args=arguments)
    with theirs:
        process.start()
    try:
        ours.recv()
        yield
    finally:
        process.kill()
        process.join()


def _run(study, entry_id, finishes, home, pipe):
    os.environ["SIMLATTICE_HOME"] = home
    recorder._SECONDS_BETWEEN_WRITES = 0.002  # So that kills land inside writes too.
    if not finishes:
        RecordedRun._confirm = lambda *_: time.sleep(60)
    run = RecordedRun.resume(entry_id) if entry_id else RecordedRun(study)
    for step, _ in enumerate(run.steps()):
        while not run.entry_id:
            time.sleep(0.001)
        if not step:
            pipe.send("begun")
        time.sleep(0.002)
    time.sleep(60)
