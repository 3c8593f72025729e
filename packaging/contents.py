"""What goes into the bundle, beyond or against what PyInstaller finds for itself."""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from importlib.metadata import packages_distributions
from importlib.util import find_spec
from pathlib import Path, PurePath, PurePosixPath

_UNUSED_STANDARD = """
    _crypt _dbm _gdbm _ssl antigravity crypt curses distutils ensurepip idlelib lib2to3 nis
    ossaudiodev pydoc_data readline spwd ssl this tkinter turtle turtledemo venv
"""
_UNUSED_PACKAGES = """
    IPython PIL PyInstaller _pytest cffi cloudpickle dask distributed fsspec
    hypothesis matplotlib mrg32k3a mypy numba.cuda.tests numba.pycc numba.testing numba.tests
    numpy.distutils numpy.f2py.tests odf openpyxl pandas pkg_resources pydantic.mypy
    pyqtgraph.examples pyqtgraph.opengl pytest setuptools simopt tornado yaml
"""
_UNUSED_SCIPY = "cluster datasets fftpack integrate interpolate io ndimage odr signal stats"
_UNUSED_QT = "DBus Network PrintSupport Qml Quick Sql Test UiTools Xml"
_UNUSED_MODULES = re.compile(r"(pydantic\.v1|pygments\.lexers)\.(?!_mapping|python|special)")
_FOR_MODELS = """
    concurrent.futures.process concurrent.futures.thread importlib.resources logging.config
    multiprocessing.pool numpy.fft numpy.ma numpy.polynomial numpy.random simpy.util
    xml.etree.ElementTree
"""

EXCLUDED = [
    *_UNUSED_STANDARD.split(),
    *_UNUSED_PACKAGES.split(),
    *(f"scipy.{name}" for name in _UNUSED_SCIPY.split()),
    *(f"PySide6.Qt{name}" for name in _UNUSED_QT.split()),
]

_QT_PLUGINS = re.compile(
    r"(iconengines|platformthemes|styles)/.*"
    r"|imageformats/(lib)?qsvg\..*"
    r"|platforminputcontexts/.*(compose|ibus).*"
    r"|platforms/(lib)?q(cocoa|offscreen|windows|xcb)\..*"
)
_UNUSED_FILES = re.compile(
    r"Qt/?translations/|PySide6/translations/|libqgtk3|opengl32sw"
    r"|Qt6?(Egl|Network|Pdf|Qml|Quick|VirtualKeyboard|Wayland|WlShell)"
    r"|numba/np/ufunc/(omp|tbb)pool|pyqtgraph/icons/peegee|\.(cpp|cu|h|pyi)$"
)
_SYSTEM_FOLDERS = ("/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/")
_BORROWED_LIBRARIES = re.compile(
    r"lib(python|bz2|crypto|expat|ffi|lzma|mpdec|sqlite3|uuid"
    r"|xcb-(cursor|icccm|image|keysyms|render-util|util))[-.0-9]"
)
"""Those of the Linux system's that Python needs, and those that desktops often lack."""


def modules_for_models() -> list[str]:
    """A user's model runs inside the bundle, and may import what the app never does."""
    standard = sys.stdlib_module_names - set(EXCLUDED)
    public = [name for name in sorted(standard) if not name.startswith("_") and find_spec(name)]
    return [*public, *_FOR_MODELS.split()]


def is_wanted_module(name: str) -> bool:
    """PyInstaller's hooks add some hundreds that nothing here imports."""
    return not _UNUSED_MODULES.match(name)


def is_wanted_file(destination: str, source: str) -> bool:
    """Whether to keep a file that PyInstaller collected. For a link, `source` is its target."""
    place = PurePath(destination).as_posix()
    if _UNUSED_FILES.search(place):
        return False
    if place.startswith("PySide6/") and "/plugins/" in place:
        return bool(_QT_PLUGINS.fullmatch(place.partition("/plugins/")[2]))
    # Graphics, fonts and the C++ runtime must match the user's drivers, so they are the system's.
    if source.startswith(_SYSTEM_FOLDERS) and "python" not in source:
        return bool(_BORROWED_LIBRARIES.match(PurePosixPath(place).name))
    return True


def packages_of(modules: Iterable[str]) -> set[str]:
    """The packages that these modules come from, and PyInstaller, whose launcher starts them."""
    owners, tops = packages_distributions(), {name.partition(".")[0] for name in modules}
    return {"pyinstaller", *(name for top in tops for name in owners.get(top, ()))} - {"simlattice"}


def system_licences(sources: Iterable[str]) -> list[tuple[str, str]]:
    """The name and copyright file of each Debian package that one of these files comes from."""
    # dpkg may know a file under /lib that was found under /usr/lib, or the other way round.
    borrowed = [f"*{s.removeprefix('/usr')}" for s in sources if s.startswith(_SYSTEM_FOLDERS)]
    if not (borrowed and shutil.which("dpkg-query")):
        return []
    owners = subprocess.run(["dpkg-query", "--search", *borrowed], capture_output=True, text=True)
    names = sorted(set(re.findall(r"^([a-z0-9.+-]+):", owners.stdout, re.MULTILINE)))
    files = {name: Path("/usr/share/doc", name, "copyright") for name in names}
    return [
        (name, file.read_text("utf-8", "replace") if file.exists() else "See Debian's package.")
        for name, file in files.items()
    ]
