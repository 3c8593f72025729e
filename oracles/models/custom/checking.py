"""A short trial of a model: what it returns, how fast, and whether it can repeat itself."""

import contextlib
import json
import statistics
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from oracles.domain import Domain, Plan, Value, values_of
from oracles.errors import suggestion
from oracles.models.custom.formulation import domain_of, outputs_of, start_of
from oracles.models.custom.model import failure
from oracles.models.custom.settings import CustomSettings
from oracles.models.custom.workers.program import Program
from oracles.models.custom.workers.protocol import Outputs, WorkerError, number_in, seeds_of
from oracles.models.custom.workers.worker import Worker
from oracles.settings.problem import Inputs
from oracles.streams import Block, stream_key
from oracles.views import Table

_MOST_REPLICATIONS = 30
_FEWEST_REPLICATIONS = 3
_SECONDS_TO_SPEND = 2.0


@dataclass(frozen=True)
class OutputCheck:
    """`noise` is the standard deviation of one replication. A `fault` leaves no figures."""

    name: str
    mean: float | None
    noise: float | None
    fault: str = ""


@dataclass(frozen=True)
class ModelCheck:
    plan: tuple[Value, ...]
    replications: int
    outputs: tuple[OutputCheck, ...]
    seconds_per_replication: float
    repeatable: bool
    needed: tuple[str, ...]
    """The outputs that the study names."""
    names: tuple[str, ...]
    """Of the plan's variables."""

    @property
    def missing(self) -> tuple[str, ...]:
        return tuple(name for name in self.needed if all(o.name != name for o in self.outputs))

    @property
    def passed(self) -> bool:
        faulty = any(output.fault for output in self.outputs if output.name in self.needed)
        return self.repeatable and not self.missing and not faulty

    @property
    def table(self) -> Table:
        rows = [(o.name, o.mean, o.noise) for o in self.outputs]
        return Table("Outputs", ("Output", "Average", "Noise (standard deviation)"), rows)

    @property
    def sentences(self) -> tuple[str, ...]:
        seconds = self.seconds_per_replication
        each = f"{seconds:.1f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"
        names = [output.name for output in self.outputs]
        values = [f"{name} = {value}" for name, value in zip(self.names, self.plan, strict=True)]
        plan = ", ".join(values[:6]) + (", …" if len(values) > 6 else "")
        return (
            f"Ran {self.replications} replications with {plan}, at {each} each.",
            "The same seed gives the same result."
            if self.repeatable
            else "The same seed gave different results, so runs cannot be repeated and plans are "
            "harder to compare. Take every random number from the rng or seed that the model is "
            "given, and carry nothing over from one replication to the next.",
            *(
                f'The study needs an output "{name}", which the model does not return. '
                + (suggestion(name, names) if names else "It returns none.")
                for name in self.missing
            ),
            *(output.fault for output in self.outputs if output.fault),
        )


def check_model(
    settings: CustomSettings, inputs: Inputs, cancel: threading.Event | None = None
) -> ModelCheck:
    """Run the user's code. Raises InputError, or ModelError, as it does once `cancel` is set."""
    program, cancel = settings.program(inputs), cancel or threading.Event()
    seeds = seeds_of(Block(stream_key(0, "check"), 0, _MOST_REPLICATIONS))
    domain = domain_of(settings.variables, settings.linear)
    plan = start_of(settings.variables, domain) or _middle_plan(domain)
    with _Trial(program, cancel) as trial:
        if settings.file:
            plan = trial.allowed_plan(domain, plan)
        x = values_of(domain.variables, plan)
        rows, seconds = trial.timed(x, seeds)
    # A second worker, another order and no batches: none of these may change a result.
    with _Trial(program, cancel) as trial:
        again = (len(rows) - 1, 1, 0)
        repeatable = all(_same(trial.run(x, [seeds[i]])[0], rows[i]) for i in again)
    names = dict.fromkeys(name for row in rows for name in row)
    outputs = tuple(_summary(name, rows, seeds) for name in names)
    return ModelCheck(
        x,
        len(rows),
        outputs,
        seconds,
        repeatable,
        outputs_of(settings.objective, settings.limits),
        tuple(variable.name for variable in settings.variables),
    )


def _middle_plan(domain: Domain) -> Plan:
    plan = tuple((np.add(*domain.sampling_box) // 2).tolist())
    return plan if plan in domain else domain.random_plan(np.random.default_rng(0))


class _Trial(contextlib.AbstractContextManager["_Trial"]):
    """A worker of our own, so that the model is loaded afresh."""

    def __init__(self, program: Program, cancel: threading.Event) -> None:
        self._program, self._cancel = program, cancel
        self._worker: Worker | None = None

    def __exit__(self, *_: object) -> None:
        if self._worker:
            self._worker.end()

    def allowed_plan(self, domain: Domain, first_choice: Plan) -> Plan:
        variables = domain.variables
        domain = replace(domain, test=lambda plan: self._allows(values_of(variables, plan)))
        if first_choice in domain:
            return first_choice
        return domain.random_plan(np.random.default_rng(0))

    def timed(self, x: Sequence[Value], seeds: list[int]) -> tuple[list[Outputs], float]:
        """The first replication pays for starting up, so it is left out of the time."""
        rows = self.run(x, seeds[:1])
        began = time.perf_counter()
        rows += self.run(x, seeds[1:_FEWEST_REPLICATIONS])
        each = max((time.perf_counter() - began) / (len(rows) - 1), 1e-9)
        if more := seeds[len(rows) : int(_SECONDS_TO_SPEND / each)]:
            rows += self.run(x, more)
        return rows, (time.perf_counter() - began) / (len(rows) - 1)

    def run(self, x: Sequence[Value], seeds: Sequence[int]) -> list[Outputs]:
        rows: list[Outputs] = []
        try:
            for outputs in self._replications(x, seeds):
                rows.append(outputs)
        except WorkerError as fault:
            batch = self._worker and self._worker.batched and len(seeds) > 1
            where = f"{'in a batch that begins ' if batch else ''}with seed {seeds[len(rows)]}"
            raise failure(self._program, x, where, fault) from None
        return rows

    def _replications(self, x: Sequence[Value], seeds: Sequence[int]) -> Iterator[Outputs]:
        return self._started().replications(x, seeds, self._cancel)

    def _allows(self, x: Sequence[Value]) -> bool:
        try:
            return self._started().allows(x, self._cancel)
        except WorkerError as fault:
            raise failure(self._program, x, "before simulating it", fault) from None

    def _started(self) -> Worker:
        self._worker = self._worker or Worker(self._program)
        return self._worker


def _same(first: Outputs, second: Outputs) -> bool:
    """As text, so that NaN equals NaN."""
    return json.dumps(first, sort_keys=True) == json.dumps(second, sort_keys=True)


def _summary(name: str, rows: list[Outputs], seeds: list[int]) -> OutputCheck:
    values: list[float] = []
    try:
        for row in rows:
            values.append(number_in(row, name))
    except WorkerError as fault:
        return OutputCheck(name, None, None, f"Seed {seeds[len(values)]}: {fault}")
    return OutputCheck(name, statistics.fmean(values), statistics.stdev(values))
