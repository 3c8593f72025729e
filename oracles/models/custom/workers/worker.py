"""One process that runs a model, watched for crashes, hangs and runaway memory."""

import contextlib
import re
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from oracles.domain import Value
from oracles.models.custom.workers.pipes import Pipes
from oracles.models.custom.workers.process_tree import ProcessTree
from oracles.models.custom.workers.program import Program
from oracles.models.custom.workers.protocol import Outputs, WorkerError, read_reply, request_line

_START_SECONDS = 10.0
"""Allowed on top of the time-out until the first reply."""
_WATCH_SECONDS = 0.1
_DESCENDANTS_SECONDS = 3.0
_DESCENDANTS_SECONDS_WHEN_SLOW = 0.3
_RUNNER_FRAME = re.compile(r'^ *File "(.*[\\/])?custom[\\/]runner\.py".*\n?', re.MULTILINE)


class HaltedError(WorkerError):
    """We ended the worker ourselves."""

    def __init__(self) -> None:
        super().__init__("It was stopped before it finished.")


class OverrunError(WorkerError):
    """The worker took too much time or memory."""


class Worker:
    """For one caller at a time, who gives up when `halt` is set. Any thread may `end` it.

    After a fault it is of no more use.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        self._is_runner = program.code.script is not None
        self._scratch: Path | None = None
        self._processes = self._start()
        self._pipes = Pipes(self._processes.process)
        self._ending, self._ended = threading.Lock(), False
        self._number = 0
        self._has_replied = False
        self._watched = self._descendants_found = time.monotonic()
        self.batched = False

    @property
    def alive(self) -> bool:
        return not self._ended and self._processes.process.poll() is None

    def replications(
        self, x: Sequence[Value], seeds: Sequence[int], halt: threading.Event
    ) -> Iterator[Outputs]:
        """Each seed's outputs. The runner takes all the seeds in one request."""
        if self._is_runner:
            self._send({"x": x, "seeds": seeds}, halt)
        for seed in seeds:
            if not self._is_runner:
                self._send({"x": x, "seed": seed}, halt)
            yield read_reply(self._line(halt), self._number, "outputs", dict)

    def allows(self, x: Sequence[Value], halt: threading.Event) -> bool:
        self._send({"x": x}, halt)
        return bool(read_reply(self._line(halt), self._number, "feasible", bool))

    def end(self) -> None:
        with self._ending:
            if not self._ended:
                self._ended = True
                self._processes.end()
                self._pipes.close()
                self._remove_scratch()

    def _start(self) -> ProcessTree:
        code, folder, what = self._program.code, Path(self._program.code.folder), "Its worker"
        try:
            if not code.is_in_place():
                self._scratch = Path(tempfile.mkdtemp(prefix="simlattice-model-"))
                folder = code.unpack(self._scratch)
            command, folder = self._program.launch(folder)
            what = f'The {"Python" if self._is_runner else "program"} "{command[0]}"'
            return ProcessTree(command, folder, self._scratch)
        except (OSError, ValueError) as error:
            self._remove_scratch()
            reason = getattr(error, "strerror", None) or error
            raise WorkerError(f"{what} could not be started: {reason}.") from None

    def _remove_scratch(self) -> None:
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _send(self, request: dict[str, Any], halt: threading.Event) -> None:
        if self._is_runner and self._number == 0:
            greeting = self._line(halt, skip_until=b'{"id": 0,')
            self.batched = read_reply(greeting, 0, "batched", bool)
        self._number += 1
        self._pipes.send(request_line(self._number, request), len(request.get("seeds", [0])))

    def _line(self, halt: threading.Event, skip_until: bytes = b"") -> bytes:
        began = time.monotonic()
        while not halt.is_set():
            line = self._pipes.line(_WATCH_SECONDS)
            now = time.monotonic()
            if now - self._watched >= _WATCH_SECONDS:
                self._watch_memory(now, waited=now - began)
            if line is not None and line.startswith(skip_until):
                self._has_replied = True
                return line
            # A child of the worker can hold its pipe open after it has gone.
            if self._pipes.ended or (line is None and now - began > 1 and not self.alive):
                if halt.is_set():
                    break
                raise WorkerError(self._with_last_messages(self._how_it_ended()))
            allowed = self._program.timeout_seconds + (0 if self._has_replied else _START_SECONDS)
            if now - began > allowed:
                raise self._hang()
        raise HaltedError

    def _watch_memory(self, now: float, waited: float) -> None:
        self._watched, slow = now, waited > _DESCENDANTS_SECONDS_WHEN_SLOW
        if now - self._descendants_found > (
            _DESCENDANTS_SECONDS_WHEN_SLOW if slow else _DESCENDANTS_SECONDS
        ):
            self._descendants_found = now
            self._processes.find_descendants()
        if self._processes.megabytes() > self._program.memory_megabytes:
            raise self._interrupted(
                f"It used more than {self._program.memory_megabytes} MB of memory. "
                "If it needs that much, raise memory_megabytes."
            )

    def _hang(self) -> WorkerError:
        flush = "" if self._is_runner else " A program must flush its output after each reply."
        return self._interrupted(
            f"It gave no answer within the time-out of {self._program.timeout_seconds:g} s. "
            f"If it needs longer, raise timeout_seconds.{flush}"
        )

    def _interrupted(self, cause: str) -> WorkerError:
        if self._is_runner and self._has_replied:
            self._processes.ask_for_traceback()
            time.sleep(0.1)
        return OverrunError(self._with_last_messages(cause))

    def _how_it_ended(self) -> str:
        status = None
        with contextlib.suppress(subprocess.TimeoutExpired):
            status = self._processes.process.wait(1)
        if status is None:
            return "It closed its standard output without answering."
        if status < 0:
            return f"It crashed ({signal.strsignal(-status) or -status})."
        return f"It ended with exit status {status} without answering."

    def _with_last_messages(self, cause: str) -> str:
        self.end()
        text = _RUNNER_FRAME.sub("", self._pipes.error_text).partition("\nExtension modules:")[0]
        lines = text.strip().splitlines()[-25:]
        return "\n".join([cause, "Its last messages:", *lines]) if lines else cause
