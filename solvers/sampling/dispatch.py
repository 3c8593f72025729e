"""Cuts a request for replications into pieces, so that cores share it and a stop is noticed.

The cuts follow measured times. They cannot change a result, as each replication has an address.
"""

import itertools
import math
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import NamedTuple

from oracles.problem import Floats, Plans, Problem
from oracles.streams import Block
from solvers.control import Control
from solvers.sampling.executor import Executor

_WORTH_SHARING = 0.0006
"""Seconds of work below which handing it to a thread costs more than it saves."""
_LONGEST_PIECE = 0.05
_LONGEST_PIECE_ELSEWHERE = 0.25
"""Another process idles between pieces, and a stop ends it without waiting for the piece."""


class Piece(NamedTuple):
    """Outputs for the plans from `first_plan` on, over `block`."""

    first_plan: int
    block: Block
    outputs: Floats
    seconds: float


def simulate_piece(problem: Problem, plans: Plans, first_plan: int, block: Block) -> Piece:
    began = time.perf_counter()
    outputs = problem.simulate(plans, block)
    return Piece(first_plan, block, outputs, time.perf_counter() - began)


class Dispatcher:
    """Runs pieces on an executor or, without one, in the calling thread."""

    def __init__(self, problem: Problem, executor: Executor | None) -> None:
        self._problem = problem
        self._executor = executor
        self._unit_seconds = math.inf
        self._longest = _LONGEST_PIECE if problem.in_process else _LONGEST_PIECE_ELSEWHERE

    def run(self, plans: Plans, block: Block, control: Control) -> Iterator[Piece]:
        """Yield pieces that cover the request, in any order."""
        if self._problem.in_process and self._is_brief(len(plans) * block.count):
            yield self._timed(simulate_piece(self._problem, plans, 0, block))
        elif self._executor is None:
            for first, last, part in self._cuts(len(plans), block, width=1):
                control.checkpoint()
                yield self._timed(simulate_piece(self._problem, plans[first:last], first, part))
        else:
            yield from self._spread(self._executor, plans, block, control)

    def _is_brief(self, units: int) -> bool:
        return units * self._unit_seconds < _WORTH_SHARING

    def _timed(self, piece: Piece) -> Piece:
        self._unit_seconds = max(piece.seconds / (len(piece.outputs) * piece.block.count), 1e-9)
        return piece

    def _spread(
        self, executor: Executor, plans: Plans, block: Block, control: Control
    ) -> Iterator[Piece]:
        width = executor.width
        cuts = self._cuts(len(plans), block, width)
        waiting: set[Future[Piece]] = set()
        try:
            while True:
                for first, last, part in itertools.islice(cuts, 2 * width - len(waiting)):
                    task = (self._problem, plans[first:last], first, part)
                    waiting.add(executor.submit(simulate_piece, *task))
                if not waiting:
                    return
                done, waiting = wait(waiting, _LONGEST_PIECE, FIRST_COMPLETED)
                for future in done:
                    if future.exception():
                        control.checkpoint()  # Stopping ends workers, which is no fault of theirs.
                    yield self._timed(future.result())
                control.checkpoint()
        finally:
            for future in waiting:
                future.cancel()

    def _cuts(self, plan_count: int, block: Block, width: int) -> Iterator[tuple[int, int, Block]]:
        """Cut across replications where possible, so that plans share each draw."""
        lanes, done = self._problem.lanes, 0
        while done < block.count:
            left = block.count - done
            wanted = self._piece_units(left * plan_count, width) // plan_count
            size = min(left, max(1, round(wanted / lanes)) * lanes)
            part, first = Block(block.key, block.start + done, size), 0
            while first < plan_count:
                fits = self._piece_units(left * plan_count - first * size, width) // size
                last = plan_count if wanted >= lanes else min(plan_count, first + max(1, fits))
                yield first, last, part
                first = last
            done += size

    def _piece_units(self, units_left: int, width: int) -> int:
        """Pieces shrink towards the end of a request, so that all workers finish together."""
        share = max(units_left / width, _WORTH_SHARING / 2 / self._unit_seconds)
        return max(1, int(min(share, self._longest / self._unit_seconds)))
