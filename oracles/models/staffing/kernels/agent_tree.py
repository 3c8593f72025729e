"""The times at which a team's agents come free.

With n agents on duty, a call can start once the n-th latest of the calls before it has ended. So
the agents on duty hold the n latest ends, in a tournament tree whose root is the earliest of them.
A key packs a time above the number of its leaf, so replacing the root needs no branch.
"""

import numpy as np

from oracles.kernels.compiled import helper, kernel
from oracles.models.staffing.kernels.tally import Integers

MOST_AGENTS = 65_536
LEAF_BITS = 16
LEAF = MOST_AGENTS - 1
NEVER = 2**47 - 1
OFF_DUTY = NEVER << LEAF_BITS

_ONE = np.uint64(1)


@helper
def place(tree: Integers, leaf: int, key: int) -> int:
    """Set a leaf's key and replay its matches. Returns the new root."""
    node = np.uint64((len(tree) >> 1) + leaf)
    tree[node] = key
    while node > _ONE:
        key = min(key, tree[node ^ _ONE])
        node >>= _ONE
        tree[node] = key
    return key


@kernel
def change_over(tree: Integers, resting: Integers, before: int, after: int, now: int) -> int:
    """Go from `before` agents on duty to `after`. Returns the work left in calls under way.

    Those who come free first leave. `resting` keeps their keys, as they may still be on a call when
    staffing rises again; its entry n is the agent who makes n + 1.
    """
    under_way = 0
    for key in tree[len(tree) >> 1 :]:
        if key < OFF_DUTY:
            under_way += max((key >> LEAF_BITS) - now, 0)
    for key in resting[before:]:
        under_way += max((key >> LEAF_BITS) - now, 0)
    for n in range(before - 1, after - 1, -1):
        resting[n] = tree[1]
        place(tree, resting[n] & LEAF, OFF_DUTY)
    for n in range(before, after):
        leaf = resting[n] & LEAF
        place(tree, leaf, max(resting[n], now << LEAF_BITS | leaf))
    return under_way


@kernel
def empty_trees(agents: Integers) -> tuple[Integers, Integers]:
    """For agents as [team, period]: each team's tree and resting agents, with nobody on duty."""
    teams, leaves = len(agents), 1
    for count in agents.ravel():
        while leaves < count:
            leaves *= 2
    trees = np.empty((teams, 2 * leaves), dtype=np.int64)
    resting = np.empty((teams, leaves), dtype=np.int64)
    for team in range(teams):
        for leaf in range(leaves):
            trees[team, leaf] = trees[team, leaves + leaf] = OFF_DUTY
            resting[team, leaf] = leaf
    return trees, resting
