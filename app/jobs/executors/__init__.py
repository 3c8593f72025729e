"""Where runs are done: this machine's cores, or a cluster."""

from app.jobs.executors.choice import open_executor
from app.jobs.executors.tasks import WorkerError

__all__ = ["WorkerError", "open_executor"]
