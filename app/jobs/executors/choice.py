"""Chooses where a batch runs."""

from app.jobs.executors.processes import Processes
from oracles.errors import InputError
from solvers.sampling.executor import Executor, core_count

_MOST_WORKERS = 1_024


def open_executor(cluster: str | None = None, workers: int | None = None) -> Executor:
    """Processes on this machine (one a core, or `workers`), or the Dask scheduler at `cluster`.

    Reaching a cluster can take a few seconds. The caller closes the executor.
    """
    if cluster is not None:
        from app.jobs.executors.cluster import Cluster

        return Cluster(cluster)
    if workers is not None and not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"The number of workers must be 1 to {_MOST_WORKERS:,}, but is {workers}.")
    return Processes(workers or core_count())
