"""Small studies, and ways to run them, for the tests of this folder."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from app.jobs.kinds.registry import stored_job
from app.storage.history.parts import encoded
from app.study import load_study

ROOT = Path(__file__).parents[3]

SHOP = """\
title = "Shop"  # on the corner

[problem]
name = "inventory"
demand = { file = "sales.csv" }
min_fill_rate = 0.95
"""
BAKERY = """\
[problem]
name = "custom"
file = "model.py"
objective = "cost"
variables = [{ name = "loaves", low = 0, high = 40, start = 35 }]
limits = [{ output = "short", at_most = 0.5 }]
"""
MODEL = """\
import os, time

def simulate(x, rng):
    time.sleep({seconds})
    with open("calls.log", "a") as log:
        log.write(".")
    if os.path.exists("broken"):
        raise ValueError("the oven broke")
    want = rng.poisson(20)
    return {{"cost": max(x[0] - want, 0), "short": max(want - x[0], 0)}}
"""


def shop(folder, solver="cgr-spline-plus", **run):
    (folder / "sales.csv").write_text("Sold\n" + "".join(f"{n * n % 41}\n" for n in range(60)))
    return _written(folder / "shop.toml", SHOP, solver, {"budget": 4_000} | run)


def bakery(folder, seconds=0.0, **run):
    """A model of the user's own, which adds a dot to calls.log for each replication."""
    (folder / "model.py").write_text(MODEL.format(seconds=seconds))
    return _written(folder / "bakery.toml", BAKERY, "cgr-spline", {"budget": 300} | run)


def _written(path, problem, solver, run):
    settings = "".join(f"{key} = {value}\n" for key, value in run.items())
    path.write_text(f'{problem}\n[solver]\nname = "{solver}"\n\n[run]\n{settings}')
    return load_study(path)


def outcome(result):
    """Every digit of a result, apart from the time it took."""
    return json.dumps(json.loads(encoded(replace(result, solve_seconds=0.0)), parse_int=float))


def stop_at(run, spent):
    for record in run.steps():
        if record.spent >= spent:
            run.stop()
    return run.result


def python(code, *arguments):
    """Another copy of the app, whose input and output are ours."""
    command = [sys.executable, "-c", code, *map(str, arguments)]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, cwd=ROOT, stdin=pipe, stdout=pipe, text=True)


def loaded(entry_id):
    """The study, trace and result of a single run in the history."""
    job = stored_job(entry_id)
    return job.study, job.trace, job.result
