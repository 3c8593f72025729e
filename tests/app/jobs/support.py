"""Studies, and tasks that worker processes can import."""

import os
import time
from concurrent.futures import Future
from pathlib import Path

import psutil

from app.study import Study
from oracles.views import Chart, Table

ROOT = Path(__file__).parents[3]
SHOP = {
    "name": "inventory",
    "demand": {"poisson": 6},
    "lead_time": 1,
    "fixed_cost": 10,
    "holding_cost": 1,
    "min_fill_rate": 0.9,
}
SALES = """\
Item,Order cost,Lead,2024-01,2024-02,2024-03,2024-04,2024-05,2024-06
Bolt,10,1,3,5,4,6,2,4
=1+1,40,0,9,12,7,10,11,8
Dust,10,1,0,0,0,0,0,0
Nut,,2,1,0,2,0,1,3
Washer,10,-1.5,2,2,3,1,0,2
"""


def study(problem, budget=2_000, folder=".", **tables):
    return Study.from_dict({"problem": problem, "run": {"budget": budget}, **tables}, folder)


def catalogue_study(folder, text=SALES, **tables):
    (folder / "sales.csv").write_text(text)
    tables = {"catalogue": {"fixed_cost": "Order cost", "lead_time": "Lead"}} | tables
    return study(SHOP | {"demand": {"file": "sales.csv"}}, 3_000, folder, **tables)


def custom_study(folder, body, budget=200, **tables):
    (folder / "model.py").write_text(f"import os, time\n\ndef simulate(x, rng):\n    {body}\n")
    variables = [{"name": "n", "low": 0, "high": 6}]
    problem = {"name": "custom", "file": "model.py", "variables": variables, "objective": "cost"}
    return study(problem, budget, folder, **tables)


def hanging_study(folder, **tables):
    """Each process that simulates it leaves a file named after itself, and then hangs."""
    mark = f"open(os.path.join({str(folder)!r}, f'{{os.getpid()}}.pid'), 'w').close()"
    return custom_study(folder, f"{mark}; time.sleep(600)", **tables)


def hanging_pids(folder):
    return [int(path.stem) for path in folder.glob("*.pid")]


class Inline:
    """Runs each task as it is submitted."""

    width = 1

    def submit(self, task, /, *arguments):
        future = Future()
        future.set_result(task(*arguments))
        return future

    def close(self):
        pass


def finished(batch, executor=None):
    batch.finish(executor or Inline())
    return batch


def chart(batch, start):
    return next(v for v in batch.views() if isinstance(v, Chart) and v.title.startswith(start))


def rows(batch, start):
    table = next(v for v in batch.views() if isinstance(v, Table) and v.title.startswith(start))
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def blas_threads():
    return os.environ.get("OPENBLAS_NUM_THREADS")


def dies_at(deadly, folder, number):
    """Squares a number. The file "deaths" says how many more times the deadly one kills."""
    left = int((folder / "deaths").read_text())
    if number == deadly and left:
        (folder / "deaths").write_text(str(left - 1))
        os._exit(3)
    return number**2
