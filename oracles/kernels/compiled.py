"""The decorators that compile kernels.

No kernel uses fast-math, so that every processor rounds alike and gives the same outputs.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from oracles.kernels.stored import StoredKernel, source_stamp

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    compiled._cache = StoredKernel(function)
    return cast(F, compiled)


def helper(function: F) -> F:
    """Compile a small function that only kernels call."""
    source_stamp(function.__module__)
    return cast(F, numba.njit(error_model="numpy", forceinline=True)(function))
