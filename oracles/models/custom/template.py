"""The file that "New model" writes."""

from pathlib import Path

from oracles.errors import InputError

TEMPLATE = '''\
"""A bakery's day. Replace it with a simulation of your own."""


def simulate(x, rng):
    """Run one replication of the plan x, and return its outputs by name.

    x    The plan: its values, in the order of the study's variables. Read them by
         position (x[0]) or by name (x["loaves"] or x.loaves), or unpack them as below.
    rng  A numpy Generator. Take every random number from it, so that the same seed gives the
         same result. Plans are compared best when the draws do not depend on the plan.
    """
    loaves, cakes = x
    want_bread = rng.poisson(80)
    want_cake = rng.poisson(25)

    served = min(loaves, want_bread) + min(cakes, want_cake)
    wasted = 1.2 * max(loaves - want_bread, 0) + 3.0 * max(cakes - want_cake, 0)

    # The study's objective and targets refer to these names. Each value is one number.
    return {"cost": wasted, "served": served, "customers": want_bread + want_cake}


# Optional: rule out plans without simulating them.
#
# def feasible(x):
#     return x.loaves >= 2 * x.cakes


# Optional, for speed: many replications of one plan at once. It is used instead of simulate.
# Replication i must draw from rngs[i] alone. Each output is a list or array, a value for each.
#
# def simulate_batch(x, rngs):
#     import numpy as np
#
#     wanted = np.array([rng.poisson([80, 25]) for rng in rngs])
#     sold = np.minimum(wanted, x)
#     return {
#         "cost": ((x - sold) * [1.2, 3.0]).sum(axis=1),
#         "served": sold.sum(axis=1),
#         "customers": wanted.sum(axis=1),
#     }
'''


def write_template(path: Path) -> None:
    """Write a model that fits `CustomSettings.starter()`. An existing file is left alone."""
    try:
        with Path(path).open("x", encoding="utf-8") as stream:
            stream.write(TEMPLATE)
    except FileExistsError:
        raise InputError(f"{path} exists already. Choose another name.") from None
    except OSError as error:
        raise InputError(f"{path} could not be written: {error.strerror}.") from None
