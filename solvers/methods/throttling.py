"""Keeps a method that takes very many small steps from flooding whoever watches it."""

from collections.abc import Iterator

from solvers.control import SearchOverError
from solvers.progress import Progress

_GROWTH = 1.01


def throttled(records: Iterator[Progress]) -> Iterator[Progress]:
    """The first record, one for each 1% more replications, and the last: under 2,000 in 10⁹."""
    due, held = 0.0, None
    try:
        for record in records:
            held = record
            if record.spent >= due:
                due, held = record.spent * _GROWTH, None
                yield record
    except SearchOverError:
        if held:
            yield held
        raise
    if held:
        yield held
