"""Sets SimLattice up in .venv, then runs it.

python run.py          opens the window; any arguments go to the simlattice command
python run.py test     runs lint, types, import rules and tests; any further arguments go to pytest
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

_ROOT = Path(__file__).absolute().parent
_VENV = _ROOT / ".venv"
_PYTHON = _VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
_CONSTRAINTS = _ROOT / "packaging" / "constraints.txt"
_CHECKS = (
    ("-m", "ruff", "check", "."),
    ("-m", "ruff", "format", "--check", "."),
    ("-m", "mypy"),
    ("-c", "from importlinter.cli import lint_imports_command as lint; lint()"),
)


def _install(extras: str) -> None:
    """Does nothing when the same was installed before."""
    wanted = (_ROOT / "pyproject.toml").read_bytes() + _CONSTRAINTS.read_bytes() + bytes(_ROOT)
    stamp = _VENV / f"installed-{hashlib.sha256(wanted + extras.encode()).hexdigest()[:16]}"
    if stamp.exists() and _PYTHON.exists():
        return
    print("Setting SimLattice up. This takes a minute or two, once.", file=sys.stderr)
    venv.create(_VENV, with_pip=True, symlinks=os.name != "nt")
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    what = ["--constraint", "packaging/constraints.txt", "--editable", f".{extras}"]
    subprocess.run([str(_PYTHON), *pip, *what], cwd=_ROOT, check=True, stdout=sys.stderr)
    stamp.touch()


def _test(arguments: list[str]) -> int:
    steps = [*_CHECKS, ("-m", "pytest", "-q", "-n", "2", "--dist", "loadfile", *arguments)]
    statuses = [subprocess.run([str(_PYTHON), *step], cwd=_ROOT).returncode for step in steps]
    return int(any(statuses))


def _main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is what an older Python meets first)
        print("SimLattice needs Python 3.11 or newer.", file=sys.stderr)
        return 1
    testing = arguments[:1] == ["test"]
    try:
        _install("[dev,cluster]" if testing else "")
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"The set-up failed: {error}", file=sys.stderr)
        return 1
    if testing:
        return _test(arguments[1:])
    # -P keeps a folder of the user's that happens to be named "app" off the import path.
    return subprocess.run([str(_PYTHON), "-P", "-m", "app.cli", *arguments]).returncode


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
