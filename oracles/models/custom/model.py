"""A problem whose replications run in worker processes. Its scenarios are seeds."""

import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from oracles.domain import Plan, Value, Variable, values_of
from oracles.errors import InputError, ModelError
from oracles.models.custom.formulation import Event, Formulation
from oracles.models.custom.recording import Recording
from oracles.models.custom.source.syntax import may_define
from oracles.models.custom.workers.pool import WorkerPool
from oracles.models.custom.workers.program import Program
from oracles.models.custom.workers.protocol import Outputs, WorkerError, number_in, seeds_of
from oracles.models.custom.workers.worker import HaltedError, OverrunError
from oracles.problem import Floats, Output, Plans, Problem
from oracles.streams import Block

_SEEDS_PER_REQUEST = 300
_MOST_REMEMBERED_VALUES = 2_000_000
_SECONDS_TO_REPEAT = 2.0

Replication = tuple[list[float], Outputs]
"""The row that the objective and the limits read, and all that the model returned."""


def failure(program: Program, x: Sequence[Value], where: str, fault: WorkerError) -> ModelError:
    named = ", ".join(f"{name} = {v}" for name, v in zip(program.variables, x, strict=True))
    shown = f"{list(x)} ({named})" if len(x) <= 8 else list(x)
    return ModelError(f"The model failed on the plan {shown} {where}.\n{fault}")


class WorkerProblem(Problem):
    in_process = False

    def __init__(self, program: Program, formulation: Formulation) -> None:
        self._pool, self._formulation = WorkerPool(program), formulation
        self.domain = formulation.domain
        code = program.code
        if code.script and may_define(code.files[code.script], "feasible"):
            test = _FeasibleTest(self._pool, self.domain.variables)
            self.domain = replace(self.domain, test=test)
        self.objective, self.limits = formulation.objective, formulation.limits
        self.output_count = len(formulation.outputs)
        self._shares = [limit for limit in self.limits if limit.share]
        self._recording: Recording | None = None
        self._seconds_to_repeat = 0.0

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_recording": None}

    def simulate(self, plans: Plans, block: Block) -> Floats:
        halt, seeds, recording = self._pool.halt, seeds_of(block), self._recording
        outputs = np.empty((len(plans), self.output_count, block.count))
        for place, plan in enumerate(plans.tolist()):
            x = values_of(self.domain.variables, plan)
            for first in range(0, block.count, _SEEDS_PER_REQUEST):
                part = slice(first, first + _SEEDS_PER_REQUEST)
                rows, replies = zip(*self._replications(x, seeds[part], halt), strict=True)
                outputs[place].T[part] = rows
                if recording and recording.key == block.key:
                    recording.add(tuple(plan), block.start + first, replies)
        return outputs

    def known_objective(self, plan: Plan) -> float:
        if self.objective.output is not None:
            return super().known_objective(plan)
        terms = zip(self._formulation.costs, self.domain.variables, plan, strict=True)
        return float(sum(cost * variable.number(x) for cost, variable, x in terms))

    def fixed_start(self) -> Plan | None:
        start = self._formulation.start
        if start is not None and start not in self.domain:
            x = list(values_of(self.domain.variables, start))
            raise InputError(f"The model's feasible(x) refuses the starting plan {x}.")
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

    def _replications(
        self, x: Sequence[Value], seeds: list[int], halt: threading.Event
    ) -> list[Replication]:
        done: list[Replication] = []
        worker = None
        try:
            with self._pool.borrowed(halt) as worker:
                for outputs in worker.replications(x, seeds, halt):
                    done.append((self._row(outputs), outputs))
        except WorkerError as fault:
            where = f"with seed {seeds[len(done)]}"
            whole_batch = worker and worker.batched and not done and len(seeds) > 1
            if whole_batch and not isinstance(fault, HaltedError):
                # One at a time finds the seed at fault, and gives each its own time and memory.
                done = [self._replications(x, [seed], halt)[0] for seed in seeds]
                if isinstance(fault, OverrunError):
                    return done
                where = f"in a batch of {len(seeds)} that begins with seed {seeds[0]}"
            raise failure(self._pool.program, x, where, fault) from None
        return done

    def _row(self, outputs: Outputs) -> list[float]:
        names = self._formulation.outputs
        row = [_value(wanted, outputs) for wanted in names]
        for limit in self._shares:
            whole = 1.0 if limit.per is None else row[limit.per]
            if not -1e-9 <= row[limit.output] <= whole * (1 + 1e-9):
                raise WorkerError(
                    f'Its output "{names[limit.output]}" is {row[limit.output]:g}, but the limit '
                    f'"{limit.name}" is a share, so it must lie between 0 and {whole:g}.'
                )
        return row


class OwnModel(WorkerProblem):
    """A model of the user's, of which we know nothing, and so show all that we can measure."""

    plots_responses = True

    def record_outputs(self, key: int) -> None:
        self._recording, self._seconds_to_repeat = Recording(key), _SECONDS_TO_REPEAT

    def recorded_outputs(self, plan: Plan, block: Block) -> Sequence[Output]:
        recording = self._recording
        if recording is None or recording.key != block.key:
            return ()
        self._repeat(plan, block.key, recording.missing(plan, block.count))
        columns = recording.columns(plan, block.count)
        return [
            *(Output(name, values) for name, values in columns.items()),
            *(
                Output(p.name, _ratios(columns[p.output], columns.get(p.per or "")), p.share_below)
                for p in self._formulation.percentiles
                if p.output in columns
            ),
        ]

    def _repeat(self, plan: Plan, key: int, replications: list[int]) -> None:
        """Those that ran on a cluster, or before a resume, left only the rows that were needed."""
        with suppress(ModelError):
            for replication in replications:
                if self._seconds_to_repeat <= 0:
                    return
                began = time.monotonic()
                self.simulate(np.array([plan]), Block(key, replication, 1))
                self._seconds_to_repeat -= time.monotonic() - began
            return
        self._seconds_to_repeat = 0.0


def _value(wanted: str | Event, outputs: Outputs) -> float:
    if isinstance(wanted, str):
        return number_in(outputs, wanted)
    bottom = number_in(outputs, wanted.per) if wanted.per else 1.0
    return float(wanted.happens(number_in(outputs, wanted.output), bottom))


def _ratios(tops: Floats, bottoms: Floats | None) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return tops if bottoms is None else tops / bottoms


class _FeasibleTest:
    """The model's feasible(x), asked once for each plan."""

    def __init__(self, pool: WorkerPool, variables: tuple[Variable, ...]) -> None:
        self._pool, self._variables = pool, variables
        self._known: dict[Plan, bool] = {}

    def __reduce__(self) -> tuple[type["_FeasibleTest"], tuple[object, ...]]:
        return _FeasibleTest, (self._pool, self._variables)

    def __call__(self, plan: Plan) -> bool:
        answer = self._known.get(plan)
        if answer is None:
            if len(self._known) * max(len(plan), 10) >= _MOST_REMEMBERED_VALUES:
                self._known.clear()
            x = values_of(self._variables, [int(position) for position in plan])
            answer = self._known[plan] = self._ask(x)
        return answer

    def _ask(self, x: Sequence[Value]) -> bool:
        halt = self._pool.halt
        try:
            with self._pool.borrowed(halt) as worker:
                return worker.allows(x, halt)
        except WorkerError as fault:
            raise failure(self._pool.program, x, "in feasible(x)", fault) from None
