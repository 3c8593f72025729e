"""A problem whose replications run in worker processes. Its scenarios are seeds."""

import threading
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from oracles.domain import Plan
from oracles.errors import InputError, ModelError
from oracles.models.custom.formulation import Formulation
from oracles.models.custom.source.syntax import may_define
from oracles.models.custom.workers.pool import WorkerPool
from oracles.models.custom.workers.program import Program
from oracles.models.custom.workers.protocol import Outputs, WorkerError, number_in, seeds_of
from oracles.models.custom.workers.worker import HaltedError, OverrunError
from oracles.problem import Floats, Plans, Problem
from oracles.streams import Block

_SEEDS_PER_REQUEST = 300
_MOST_REMEMBERED_PLANS = 200_000


def failure(program: Program, plan: Sequence[int], where: str, fault: WorkerError) -> ModelError:
    values = ", ".join(f"{name} = {x}" for name, x in zip(program.variables, plan, strict=True))
    shown = f"{list(plan)} ({values})" if len(plan) <= 8 else list(plan)
    return ModelError(f"The model failed on the plan {shown} {where}.\n{fault}")


class WorkerProblem(Problem):
    in_process = False

    def __init__(self, program: Program, formulation: Formulation) -> None:
        self._pool, self._formulation = WorkerPool(program), formulation
        self.domain = formulation.domain
        code = program.code
        if code.script and may_define(code.files[code.script], "feasible"):
            self.domain = replace(self.domain, test=_FeasibleTest(self._pool))
        self.objective, self.limits = formulation.objective, formulation.limits
        self.output_count = len(formulation.outputs)
        self._shares = [limit for limit in self.limits if limit.share]

    def simulate(self, plans: Plans, block: Block) -> Floats:
        halt, seeds = self._pool.halt, seeds_of(block)
        outputs = np.empty((len(plans), self.output_count, block.count))
        for place, plan in enumerate(plans.tolist()):
            for first in range(0, block.count, _SEEDS_PER_REQUEST):
                part = slice(first, first + _SEEDS_PER_REQUEST)
                outputs[place].T[part] = self._rows(plan, seeds[part], halt)
        return outputs

    def known_objective(self, plan: Plan) -> float:
        if self.objective.output is not None:
            return super().known_objective(plan)
        return float(sum(cost * x for cost, x in zip(self._formulation.costs, plan, strict=True)))

    def fixed_start(self) -> Plan | None:
        start = self._formulation.start
        if start is not None and start not in self.domain:
            raise InputError(f"The model's feasible(x) refuses the starting plan {list(start)}.")
        return start

    def starting_plans(self) -> Sequence[Plan]:
        start = self.fixed_start()
        return () if start is None else (start,)

    def notes(self) -> Sequence[str]:
        return self._formulation.notes

    def close(self) -> None:
        self._pool.close()

    def close_copies(self) -> None:
        """Close every unpickled copy in this process. Run it on a cluster's machines to stop."""
        self._pool.close_copies()

    def _rows(self, plan: list[int], seeds: list[int], halt: threading.Event) -> list[list[float]]:
        rows: list[list[float]] = []
        worker = None
        try:
            with self._pool.borrowed(halt) as worker:
                for outputs in worker.replications(plan, seeds, halt):
                    rows.append(self._row(outputs))
        except WorkerError as fault:
            where = f"with seed {seeds[len(rows)]}"
            whole_batch = worker and worker.batched and not rows and len(seeds) > 1
            if whole_batch and not isinstance(fault, HaltedError):
                # One at a time finds the seed at fault, and gives each its own time and memory.
                rows = [self._rows(plan, [seed], halt)[0] for seed in seeds]
                if isinstance(fault, OverrunError):
                    return rows
                where = f"in a batch of {len(seeds)} that begins with seed {seeds[0]}"
            raise failure(self._pool.program, plan, where, fault) from None
        return rows

    def _row(self, outputs: Outputs) -> list[float]:
        names = self._formulation.outputs
        row = [number_in(outputs, name) for name in names]
        for limit in self._shares:
            whole = 1.0 if limit.per is None else row[limit.per]
            if not -1e-9 <= row[limit.output] <= whole * (1 + 1e-9):
                raise WorkerError(
                    f'Its output "{names[limit.output]}" is {row[limit.output]:g}, but the limit '
                    f'"{limit.name}" is a share, so it must lie between 0 and {whole:g}.'
                )
        return row


class _FeasibleTest:
    """The model's feasible(x), asked once for each plan."""

    def __init__(self, pool: WorkerPool) -> None:
        self._pool = pool
        self._known: dict[Plan, bool] = {}

    def __reduce__(self) -> tuple[type["_FeasibleTest"], tuple[WorkerPool]]:
        return _FeasibleTest, (self._pool,)

    def __call__(self, plan: Plan) -> bool:
        answer = self._known.get(plan)
        if answer is None:
            if len(self._known) >= _MOST_REMEMBERED_PLANS:
                self._known.clear()
            answer = self._known[plan] = self._ask([int(x) for x in plan])
        return answer

    def _ask(self, plan: list[int]) -> bool:
        halt = self._pool.halt
        try:
            with self._pool.borrowed(halt) as worker:
                return worker.allows(plan, halt)
        except WorkerError as fault:
            raise failure(self._pool.program, plan, "in feasible(x)", fault) from None
