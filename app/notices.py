"""The licences of other people's software that SimLattice runs on."""

import platform
import re
import sys
import sysconfig
import tomllib
from collections.abc import Iterable
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from resources import FOLDER

BUILT = FOLDER / "third_party" / "notices.txt"
"""Only the packaged app has this file, which its build writes."""

_LICENCE_FILE = re.compile(r"(licen[cs]e|copying|notice)[^/]*(?<!\.py)(?<!\.pyc)$", re.IGNORECASE)
_QT_TEXTS = ("qt.txt", "qt-lgpl-3.0.txt", "qt-gpl-3.0.txt")


def third_party_notices() -> str:
    if BUILT.exists():
        return BUILT.read_text(encoding="utf-8")
    return notices_for(dependencies())


def notices_for(packages: Iterable[str], libraries: Iterable[tuple[str, str]] = ()) -> str:
    """`packages` are installed ones. `libraries` gives the name and licence of anything else."""
    found = {each.name.lower(): each for each in map(metadata.distribution, packages)}
    parts = [
        (f"Python {platform.python_version()}", _pythons_licence()),
        ("Qt", "\n\n".join(_read(FOLDER / "third_party" / name) for name in _QT_TEXTS)),
        *((f"{d.name} {d.version}", _licence(d)) for _, d in sorted(found.items())),
        *libraries,
    ]
    opening = "SimLattice uses this software by others, each under its own licence below:"
    listing = "\n".join(f"    {name}" for name, _ in parts)
    texts = (f"{'=' * 79}\n{name}\n{'=' * 79}\n\n{text}" for name, text in parts)
    return "\n\n".join([opening, listing, *texts]) + "\n"


def dependencies() -> set[str]:
    """The installed packages that SimLattice needs, and those that they need in turn."""
    found: set[str] = set()
    waiting = _requirements()
    while waiting:
        requirement = waiting.pop()
        if not re.search(r";.*\bextra\b", requirement):
            with suppress(metadata.PackageNotFoundError):  # It is for another system.
                package = metadata.distribution(re.split(r"[^\w.-]", requirement)[0])
                if package.name not in found:
                    found.add(package.name)
                    waiting += package.requires or ()
    return found


def _requirements() -> list[str]:
    """A clone's own list comes first, as it may have changed since it was installed."""
    with suppress(OSError, KeyError):
        project = tomllib.loads(_read(FOLDER.parent / "pyproject.toml"))["project"]
        if project["name"] == "simlattice":
            return list(project["dependencies"])
    return metadata.requires("simlattice") or []


def _licence(package: metadata.Distribution) -> str:
    files = (
        Path(str(file.locate()))
        for file in package.files or ()
        if _LICENCE_FILE.match(file.name) or file.parts[1:2] == ("licenses",)
    )
    texts = dict.fromkeys(_read(file) for file in files if file.is_file())
    about = package.metadata
    named = about.get_all("License-Expression") or about.get_all("License") or ["not stated"]
    return "\n\n".join(texts) or f"Licence: {named[0]}"


def _pythons_licence() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        with suppress(OSError):
            return _read(Path(folder, "LICENSE.txt"))
    return "The Python Software Foundation License: https://docs.python.org/3/license.html"


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip()
