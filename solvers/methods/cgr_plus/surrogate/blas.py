"""Keeps numpy's OpenBLAS to one thread, for which numpy has no call.

On small matrices its threads gain nothing, and on a busy computer they spin while they wait for
each other, which makes thinking several times as slow.
"""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

_NAMES = ("scipy_openblas_{}_num_threads64_", "openblas_{}_num_threads")


@cache
def thread_controls() -> tuple[Any, Any] | None:
    """The functions that get and set the number of threads; None with another BLAS."""
    package = Path(np.__file__).parent
    bundled = package.with_name("numpy.libs").glob("*openblas*")
    for path in (*bundled, *package.glob("linalg/_umath_linalg*.so")):
        for name in _NAMES:
            with suppress(OSError, AttributeError):
                library = ctypes.CDLL(str(path))
                return library[name.format("get")], library[name.format("set")]
    return None


@contextmanager
def one_thread() -> Iterator[None]:
    get_threads, set_threads = thread_controls() or (lambda: 1, None)
    if (before := get_threads()) == 1 or not set_threads:
        yield
        return
    set_threads(1)
    try:
        yield
    finally:
        set_threads(before)
