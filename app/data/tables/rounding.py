"""Makes whole numbers of fractions without losing their total."""

import numpy as np

from app.data.arrays import Floats


def rounded_in_turn(values: Floats) -> Floats:
    """Rounds the running total, so that each remainder carries over. A NaN stays as it is."""
    wholes = np.floor(values + 1e-9)
    # Adding up only the fractions keeps them exact beside large quantities.
    carried = np.floor(np.nancumsum(np.maximum(values - wholes, 0)) + 0.5 + 1e-7)
    return np.asarray(wholes + np.diff(carried, prepend=0).reshape(values.shape))


def count_fractions(values: Floats) -> int:
    return int((np.abs(values - np.round(values)) > 1e-6).sum())
