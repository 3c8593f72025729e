"""Many runs at once: comparisons, sweeps and catalogues, on this machine's cores or a cluster.

with closing(open_executor()) as executor:
    for _ in batch.steps(executor, control):
        show(batch.views())
"""

from app.study.batch.base import Batch
from app.study.batch.catalogue import Catalogue
from app.study.batch.comparison import Comparison
from app.study.batch.executors import open_executor
from app.study.batch.sweep import Sweep
from app.study.batch.sweep_choices import default_sweep, sweepable
from app.study.batch.tasks import WorkerError

__all__ = [
    "Batch",
    "Catalogue",
    "Comparison",
    "Sweep",
    "WorkerError",
    "default_sweep",
    "open_executor",
    "sweepable",
]
