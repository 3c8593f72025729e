"""Where the user sets no budget: search in stages, until more would change nothing that matters.

The rule reads only the search's own replications. The answer is checked once, afterwards, on
fresh ones, so stopping early adds nothing to the risk of a false "meets".
"""

import math
from collections.abc import Sequence

from oracles.problem import Limit
from solvers.progress import Progress
from solvers.sampling.reserve import wanted_size

_TOLERANCE, _TOLERANCE_WITHOUT_LIMITS = 0.0075, 0.001
_SHARES = (0.01, 0.03, 0.135, 0.4)
"""Of the most that may be spent. Much of a stage is done again in the next, so they are few."""
_SMALLEST_STAGE = 2_000
_PER_VARIABLE = 150
_CLEAR_SCORE = -2.5
"""In standard errors, the room that the favourite needs on every limit."""


def tolerance(has_limits: bool) -> float:
    """A saving below this share of the objective does not matter.

    Limits make the last part of a saving dear to get, as it comes out of the room to spare.
    """
    return _TOLERANCE if has_limits else _TOLERANCE_WITHOUT_LIMITS


def stages(most: int, dimension: int, limits: Sequence[Limit]) -> list[int]:
    """The budgets to search up to in turn, the last of which is `most`."""
    least = max(_SMALLEST_STAGE, _PER_VARIABLE * dimension, 5 * wanted_size(limits))
    return [*(int(share * most) for share in _SHARES if share * most >= least), most]


def saving_in_sight(before: Progress, now: Progress, share_spent: float) -> float:
    """The share of the objective that the rest of the budget might save, going by two stages.

    It has two parts. The room that confirmation needs shrinks with the root of the budget, and a
    search that was still finding better plans may go on as it did.
    """
    leading = now.leading
    error = leading.cost_sd / math.sqrt(leading.count)
    is_vague = error > tolerance(bool(leading.excess)) * abs(leading.cost)
    if is_vague or leading.worst_score > _CLEAR_SCORE or not leading.cost:
        return math.inf
    room = max(leading.cost - now.incumbent.cost, 0.0) * (1 - math.sqrt(share_spent))
    has_moved = before.incumbent.plan != now.incumbent.plan
    progress = max(before.incumbent.cost - now.incumbent.cost, 0.0) * has_moved
    return (room + progress) / abs(leading.cost)
