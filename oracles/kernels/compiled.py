"""The decorators that compile kernels.

No kernel uses fast-math, so that every processor rounds alike and gives the same outputs.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

from oracles.kernels.cache import cache_folder

F = TypeVar("F", bound=Callable[..., Any])

numba.config.CACHE_DIR = str(cache_folder())


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    if getattr(sys, "frozen", False):
        # A packaged function names its file by a relative path, for which numba would keep a
        # cache of its own choosing, one for each folder that the app is started in.
        function.__code__ = function.__code__.replace(co_filename=function.__globals__["__file__"])
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # With nowhere to write, compile each time.
        compiled.enable_caching()
    return cast(F, compiled)


def helper(function: F) -> F:
    """Compile a small function that only kernels call."""
    return cast(F, numba.njit(error_model="numpy", forceinline=True)(function))
