"""Sets SimLattice up in .venv, then runs it.

python run.py          opens the window; any arguments go to the simlattice command
python run.py test     runs lint, types, import rules and tests; any further arguments go to pytest
"""

from __future__ import annotations  # An old Python must get as far as being told that it is.

import hashlib
import os
import platform
import re
import runpy
import shutil
import subprocess
import sys
import sysconfig
import venv
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

_ROOT = Path(__file__).absolute().parent
_VENV = _ROOT / ".venv"
_PYTHON = _VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
_CONSTRAINTS = _ROOT / "packaging" / "constraints.txt"
_LIBRARIES = _ROOT / "packaging" / "linux" / "libraries.txt"
_UNPACKED = _VENV / "system"
_COMPILED = "llvmlite,numba,numpy,psutil,pydantic-core,pyside6-essentials,python-calamine,scipy"
"""These come as wheels or not at all: building one takes compilers, and up to an hour."""
_NEEDS = (
    "SimLattice needs a standard 64-bit Python 3.11 to 3.15 (3.13 at most on an Intel Mac), "
    "on Windows 10, macOS 12, or Linux with glibc 2.28, or newer."
)
_CHECKS = (
    ("-m", "ruff", "check", "."),
    ("-m", "ruff", "format", "--check", "."),
    ("-m", "mypy"),
    ("-c", "from importlinter.cli import lint_imports_command as lint; lint()"),
)


class SetupError(Exception):
    """Says what is needed."""


def install(extras: str) -> Path:
    """Returns the Python of .venv. Does nothing more when the same was installed before."""
    wanted = (_ROOT / "pyproject.toml").read_bytes() + _CONSTRAINTS.read_bytes() + bytes(_ROOT)
    stamp = _VENV / f"installed-{hashlib.sha256(wanted + extras.encode()).hexdigest()[:16]}"
    if stamp.exists() and _PYTHON.exists():
        return _PYTHON
    if obstacle := _obstacle():
        raise SetupError(f"This is {obstacle}. {_NEEDS}")
    _tell("Setting SimLattice up. This takes a minute or two, once.")
    if not (_PYTHON.exists() and _PYTHON.with_stem("pip").exists()):
        _create_venv()
    if _pip_install(extras, "--constraint", "packaging/constraints.txt").returncode:
        _tell("The tested versions could not be installed here. Trying the newest that can.")
        if (second := _pip_install(extras, "--prefer-binary")).returncode:
            advice = "If the network is in order, a package has no build for this computer."
            raise SetupError(f"{second.stdout.strip()}\n\n{advice} {_NEEDS}")
    stamp.touch()
    return _PYTHON


def _obstacle() -> str | None:
    """What this computer is, if no version of numba or of Qt has a wheel for it."""
    python, mac = f"Python {platform.python_version()}", platform.mac_ver()[0]
    libc, libc_version = platform.libc_ver()
    obstacles = {
        python: sys.version_info < (3, 11),
        platform.python_implementation(): platform.python_implementation() != "CPython",
        "a 32-bit Python": sys.maxsize < 2**32,
        "a free-threaded Python": sysconfig.get_config_var("Py_GIL_DISABLED"),
        f"{python} for Intel Macs": (
            mac and platform.machine() == "x86_64" and sys.version_info >= (3, 14)
        ),
        # A Python that was built for an older macOS sees every later one as 10.16.
        f"macOS {mac}": mac and mac != "10.16" and _numbers(mac) < (12,),
        f"glibc {libc_version}": libc == "glibc" and _numbers(libc_version) < (2, 28),
    }
    return next((words for words, applies in obstacles.items() if applies), None)


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)))


def _create_venv() -> None:
    """Debian's Python comes without the means to put pip in it."""
    lacks_pip = not find_spec("ensurepip") and _debian().is_debian()
    venv.create(_VENV, with_pip=not lacks_pip, symlinks=os.name != "nt")
    if lacks_pip:
        _debian().unpack(["python3-pip-whl"], _UNPACKED)
        places = (root / "usr/share/python-wheels" for root in (_UNPACKED, Path("/")))
        wheel = next(wheel for place in places for wheel in place.glob("pip-*.whl"))
        command = [str(_PYTHON), str(wheel / "pip"), "install", "--quiet", "--no-index", str(wheel)]
        subprocess.run(command, check=True, stdout=sys.stderr)


def _pip_install(extras: str, *options: str) -> subprocess.CompletedProcess[str]:
    pip = [str(_PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    return subprocess.run(
        [*pip, "--only-binary", _COMPILED, *options, "--editable", f".{extras}"],
        cwd=_ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    )


def _debian() -> SimpleNamespace:
    return SimpleNamespace(**runpy.run_path(str(_ROOT / "packaging" / "linux" / "debian.py")))


def _provide_libraries(needed: str, *wanted: str) -> None:
    """Sets the environment up for Qt's platforms of these names. Qt itself would just abort."""
    if not _missing_libraries(needed, *wanted):
        return
    debian, packages = _debian(), _LIBRARIES.read_text(encoding="utf-8").split()
    stamp = _UNPACKED / f"unpacked-{hashlib.sha256(' '.join(packages).encode()).hexdigest()[:16]}"
    if debian.is_debian() and not stamp.exists():
        _tell("Fetching system libraries that the window needs, into .venv.")
        try:
            debian.unpack(packages, _UNPACKED)
            stamp.touch()
        except (OSError, subprocess.CalledProcessError):
            _tell("They could not be fetched.")
    os.environ.update(debian.environment(_UNPACKED))
    if missing := _missing_libraries(needed):
        stamp.unlink(missing_ok=True)
        raise SetupError(
            f"The window needs system libraries that are missing: {', '.join(missing)}.\n"
            "On Debian or Ubuntu, this installs them:\n\n"
            f"    sudo apt-get install {' '.join(packages)}"
        )


def _missing_libraries(*platforms: str) -> list[str]:
    folder = "lib/*/site-packages/PySide6/Qt/plugins/platforms"
    plugins = [file for name in platforms for file in _VENV.glob(f"{folder}/libq{name}.so")]
    if not (plugins and shutil.which("ldd")):
        return []
    listing = subprocess.run(["ldd", *plugins], capture_output=True, text=True).stdout
    return sorted(set(re.findall(r"(\S+) => not found", listing)))


def _qt_platforms(arguments: list[str]) -> list[str]:
    """The one that the command needs, then any that it can use. None if it will not load Qt."""
    if arguments[:1] == ["test"]:
        return ["offscreen", "xcb"]
    if any(argument.lower().endswith(".pdf") for argument in arguments):
        return ["offscreen"]
    if len(arguments) > 1 or (arguments and not Path(arguments[0]).is_file()):
        return []
    desktop = "wayland" if "WAYLAND_DISPLAY" in os.environ else "xcb"
    return [os.environ.get("QT_QPA_PLATFORM", desktop)]


def _tell(news: str) -> None:
    print(news, file=sys.stderr)


def _test(arguments: list[str]) -> int:
    os.environ["PYTHONUTF8"] = "1"  # Windows would write the tests' own files in its code page.
    steps = [*_CHECKS, ("-m", "pytest", "-q", "-n", "2", "--dist", "loadfile", *arguments)]
    statuses = [subprocess.run([str(_PYTHON), *step], cwd=_ROOT).returncode for step in steps]
    return int(any(statuses))


def _main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["test"]
    try:
        install("[dev,cluster]" if testing else "")
        if platforms := _qt_platforms(arguments):
            _provide_libraries(*platforms)
    except (OSError, SetupError, subprocess.CalledProcessError) as error:
        _tell(f"The set-up failed. {error}")
        return 1
    if testing:
        return _test(arguments[1:])
    # -P keeps a folder of the user's that happens to be named "app" off the import path.
    return subprocess.run([str(_PYTHON), "-P", "-m", "app.cli", *arguments]).returncode


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
