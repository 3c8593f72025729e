"""Small models, written to disk, and ways to see what they leave running."""

import textwrap
import time

import psutil

from app.data import FileInputs
from oracles.models.custom import CustomSettings

VARIABLES = [{"name": "a", "low": 0, "high": 9}, {"name": "b", "low": 0, "high": 9}]

NOISY = """
def simulate(x, rng):
    return {"cost": x[0] + 10 * x[1] + rng.normal()}
"""

# With a = 9 it starts a child, notes both process ids, and hangs without releasing the GIL.
HANGING = """
import os, pathlib, re, subprocess, sys

def simulate(x, rng):
    if x.a == 9:
        child = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(60)"])
        pathlib.Path("ids.part").write_text(f"{os.getpid()} {child.pid}")
        os.replace("ids.part", "ids")
        re.match("(a+)+$", "a" * 40 + "b")
    return {"cost": os.getpid()}
"""


def settings_for(folder, source, **keys):
    (folder / "model.py").write_text(textwrap.dedent(source))
    origin = {} if "command" in keys else {"file": "model.py"}
    return CustomSettings(**{"variables": VARIABLES, "objective": "cost", **origin, **keys})


def built(folder, source, **keys):
    return settings_for(folder, source, **keys).build(FileInputs(folder))


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def hanging_ids(folder):
    eventually((folder / "ids").exists)
    return [int(word) for word in (folder / "ids").read_text().split()]


def is_running(process_id):
    try:
        return psutil.Process(int(process_id)).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
