"""Sets SimLattice up in .venv, then runs it.

python run.py          opens the window; any arguments go to the simlattice command
python run.py test     runs lint, types, import rules and tests; any further arguments go to pytest
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path

_ROOT = Path(__file__).absolute().parent
_VENV = _ROOT / ".venv"
_PYTHON = _VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
_CONSTRAINTS = _ROOT / "packaging" / "constraints.txt"
_LIBRARIES = _ROOT / "packaging" / "linux" / "libraries.txt"
_CHECKS = (
    ("-m", "ruff", "check", "."),
    ("-m", "ruff", "format", "--check", "."),
    ("-m", "mypy"),
    ("-c", "from importlinter.cli import lint_imports_command as lint; lint()"),
)


def install(extras: str) -> Path:
    """Returns the Python of .venv. Does nothing more when the same was installed before."""
    wanted = (_ROOT / "pyproject.toml").read_bytes() + _CONSTRAINTS.read_bytes() + bytes(_ROOT)
    stamp = _VENV / f"installed-{hashlib.sha256(wanted + extras.encode()).hexdigest()[:16]}"
    if stamp.exists() and _PYTHON.exists():
        return _PYTHON
    print("Setting SimLattice up. This takes a minute or two, once.", file=sys.stderr)
    if not (_PYTHON.exists() and _PYTHON.with_stem("pip").exists()):
        venv.create(_VENV, with_pip=True, symlinks=os.name != "nt")
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    what = ["--constraint", "packaging/constraints.txt", "--editable", f".{extras}"]
    subprocess.run([str(_PYTHON), *pip, *what], cwd=_ROOT, check=True, stdout=sys.stderr)
    stamp.touch()
    return _PYTHON


def _missing_libraries(platform: str) -> list[str]:
    """What Qt needs of a Linux system and cannot find. Qt itself would just abort."""
    plugins = list(
        _VENV.glob(f"lib/*/site-packages/PySide6/Qt/plugins/platforms/libq{platform}.so")
    )
    if not (plugins and shutil.which("ldd")):
        return []
    listing = subprocess.run(["ldd", plugins[0]], capture_output=True, text=True).stdout
    return sorted(set(re.findall(r"(\S+) => not found", listing)))


def _qt_platform(arguments: list[str]) -> str | None:
    """None when the command will not load Qt."""
    if arguments[:1] == ["test"]:
        return "offscreen"
    if len(arguments) > 1 or (arguments and not Path(arguments[0]).is_file()):
        return None
    desktop = "wayland" if "WAYLAND_DISPLAY" in os.environ else "xcb"
    return os.environ.get("QT_QPA_PLATFORM", desktop)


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
        install("[dev,cluster]" if testing else "")
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"The set-up failed: {error}", file=sys.stderr)
        return 1
    platform = _qt_platform(arguments)
    if platform and (missing := _missing_libraries(platform)):
        print(
            f"The window needs system libraries that are missing: {', '.join(missing)}.\n"
            "On Debian or Ubuntu, this installs them:\n\n"
            f"    sudo apt-get install {' '.join(_LIBRARIES.read_text().split())}",
            file=sys.stderr,
        )
        return 1
    if testing:
        return _test(arguments[1:])
    # -P keeps a folder of the user's that happens to be named "app" off the import path.
    return subprocess.run([str(_PYTHON), "-P", "-m", "app.cli", *arguments]).returncode


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
