"""A decorator for the parts of a kernel that work on many arrays and allocate none."""

from typing import cast

import numba

from oracles.kernels.compiled import F
from oracles.kernels.stored import source_stamp


def borrowing(function: F) -> F:
    """As `helper`, without counting references, which would cost far more than the work.

    The function may neither make an array nor return one.
    """
    source_stamp(function.__module__)
    return cast(F, numba.njit(error_model="numpy", forceinline=True, _nrt=False)(function))
