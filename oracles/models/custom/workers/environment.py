"""What a worker inherits from us. The packaged app's own libraries would break other programs."""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_DEFAULTS = {
    "PYTHONHASHSEED": "0",  # Or the order of a set would differ from worker to worker.
    "OMP_NUM_THREADS": "1",  # There is a worker on every core already.
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
}
_DLL_DIRECTORY = threading.Lock()
"""There is one for the whole process, and workers start from several threads."""


def variables_for(executable: str) -> dict[str, str]:
    values = {**_DEFAULTS, **os.environ}
    if bundle := _bundle_to_hide_from(executable):
        values.pop("LD_LIBRARY_PATH", None)
        if original := values.get("LD_LIBRARY_PATH_ORIG"):
            values["LD_LIBRARY_PATH"] = original
        for name in values.keys() & {"PATH", "DYLD_LIBRARY_PATH"}:
            folders = values[name].split(os.pathsep)
            values[name] = os.pathsep.join(f for f in folders if not Path(f).is_relative_to(bundle))
    return values


@contextmanager
def standard_dll_search(executable: str) -> Iterator[None]:
    """On Windows, a program started inside this block does not look for DLLs in our bundle.

    PyInstaller points the DLL directory there, and children inherit it. We need it back
    afterwards, as our own libraries load on first use.
    """
    bundle = _bundle_to_hide_from(executable)
    if sys.platform == "win32" and bundle:
        with _DLL_DIRECTORY:
            ctypes.windll.kernel32.SetDllDirectoryW(None)
            try:
                yield
            finally:
                ctypes.windll.kernel32.SetDllDirectoryW(bundle)
    else:
        yield


def _bundle_to_hide_from(executable: str) -> str | None:
    is_foreign = getattr(sys, "frozen", False) and executable != sys.executable
    return getattr(sys, "_MEIPASS", None) if is_foreign else None
