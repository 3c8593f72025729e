"""The arrays that the readers pass on, and counting the distinct rows of several."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]


def joint_keys(*columns: Integers | Rows) -> Integers:
    """A number for each row, equal only where all the columns are. They hold numbers from -1."""
    keys = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        if keys.max(initial=0) > 2**31:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * (int(column.max(initial=0)) + 2) + column + 1
    return keys


def count_distinct(*columns: Integers | Rows) -> int:
    return len(np.unique_counts(joint_keys(*columns)).values)
