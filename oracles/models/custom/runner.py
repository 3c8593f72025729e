"""Serves a Python model over the JSON-lines protocol, inside a worker process.

It may run under the user's own Python (3.8 or later), so it imports nothing of ours.

    runner.py MODEL NAMES [ARGUMENT ...]     NAMES is a JSON list of the variables' names
    runner.py --script FILE [ARGUMENT ...]   runs a script, where the app has no Python to offer
"""

from __future__ import annotations

import faulthandler
import json
import operator
import os
import random
import runpy
import signal
import sys
import traceback
import types
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, BinaryIO


class MisuseError(Exception):
    """The model is not of the agreed form. No traceback would help."""


class PlainRandom(random.Random):
    """Stands in where there is no numpy, with a Generator's commonest single draws."""

    def normal(self, loc: float = 0.0, scale: float = 1.0) -> float:
        return self.gauss(loc, scale)

    def exponential(self, scale: float = 1.0) -> float:
        return scale * self.expovariate(1.0)

    def integers(self, low: int, high: int | None = None) -> int:
        return self.randrange(low, high)

    def poisson(self, lam: float = 1.0) -> int:
        count, clock = 0, self.exponential()
        while clock < lam:
            count, clock = count + 1, clock + self.exponential()
        return count


def _generator_type() -> Callable[[int], Any]:
    try:
        from numpy.random import default_rng
    except ImportError:
        return PlainRandom
    return default_rng


def _plan_type(names: list[str]) -> type:
    """A tuple that also answers to x["name"] and x.name."""
    places = {name: place for place, name in enumerate(names)}

    def unknown(name: str) -> str:
        listed = ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
        return f'The study has no variable "{name}". Add it to its variables, which are: {listed}.'

    class Plan(tuple):  # type: ignore[type-arg]
        def __getitem__(self, key: Any) -> Any:
            if isinstance(key, str) and key not in places:
                raise KeyError(unknown(key))
            return tuple.__getitem__(self, places[key] if isinstance(key, str) else key)

        def __getattr__(self, name: str) -> Any:
            raise AttributeError(unknown(name))

        def __deepcopy__(self, memo: object) -> Any:
            return self

        def __reduce__(self) -> Any:
            return tuple, (tuple(self),)

    for name, place in places.items():
        if name.isidentifier() and not name.startswith("_"):
            setattr(Plan, name, property(operator.itemgetter(place)))
    return Plan


class Model:
    def __init__(self, path: Path, names: list[str]) -> None:
        self._generator, self._plan = _generator_type(), _plan_type(names)
        module = _load(path)
        self._one: Any = _function(module, "simulate")
        self._batch = _function(module, "simulate_batch")
        self._feasible = _function(module, "feasible")
        if not (self._one or self._batch):
            raise MisuseError(f"{path.name} has no function simulate(x, rng).")
        self.batched = self._batch is not None

    def answers(self, request: dict[str, Any]) -> Iterator[list[dict[str, Any]]]:
        """Replies, in the groups in which they become known."""
        x = self._plan(request["x"])
        seeds = request.get("seeds") or ([request["seed"]] if "seed" in request else [])
        rngs = [self._generator(seed) for seed in seeds]  # Far quicker together than in turn.
        if not seeds:
            yield [{"feasible": self._allows(x)}]
        elif self._batch:
            returned = self._batch(x, rngs)
            yield [{"outputs": _plain(row)} for row in _rows(returned, len(seeds))]
        else:
            for rng in rngs:
                yield [{"outputs": _plain(self._one(x, rng))}]

    def _allows(self, x: object) -> bool:
        answer = self._feasible(x) if self._feasible else True
        if answer is None:
            raise MisuseError("feasible(x) returned nothing. It must return True or False.")
        return bool(answer)


def _load(path: Path) -> types.ModuleType:
    module = types.ModuleType("user_model" if path.stem in sys.modules else path.stem)
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    sys.path.insert(0, str(path.parent))
    exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), module.__dict__)
    return module


def _function(module: types.ModuleType, name: str) -> Callable[..., Any] | None:
    found = getattr(module, name, None)
    return found if callable(found) else None


def _rows(columns: Any, count: int) -> list[dict[Any, Any]]:
    need = "simulate_batch must return a dict that gives each output one value per generator"
    if not isinstance(columns, Mapping):
        raise MisuseError(f"{need}, but it returned {columns!r:.80}.")
    rows: list[dict[Any, Any]] = [{} for _ in range(count)]
    for name, column in columns.items():
        values = column.tolist() if hasattr(column, "tolist") else column
        if not isinstance(values, Sequence) or len(values) != count:
            raise MisuseError(f'{need} ({count} here), but "{name}" is {column!r:.80}.')
        for place, row in enumerate(rows):
            row[name] = values[place]
    return rows


def _plain(outputs: Any) -> dict[str, Any]:
    if not isinstance(outputs, Mapping):
        raise MisuseError(
            'simulate must return a dict of named outputs, such as {"cost": 12.5}, '
            f"but it returned {outputs!r:.80}."
        )
    return {str(name): _number_or_text(value) for name, value in outputs.items()}


def _number_or_text(value: Any) -> float | str:
    if type(value) is float:
        return value
    try:
        value = value.tolist() if hasattr(value, "tolist") else value
        return repr(value)[:80] if isinstance(value, (str, bytes)) else float(value)
    except (TypeError, ValueError):
        return repr(value)[:80]
    except OverflowError:
        return float("inf")


def _explained(error: BaseException) -> str:
    """The traceback without our own frames."""
    if isinstance(error, MisuseError):
        return str(error)
    report = traceback.TracebackException(type(error), error, error.__traceback__)
    report.stack[:] = [f for f in report.stack if f.filename != _explained.__code__.co_filename]
    text = "".join(report.format()).rstrip()
    return text if len(text) < 6000 else f"{text[:3000]}\n…\n{text[-3000:]}"


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Take the pipes for ourselves, so that no print or input() can touch them, even from C."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr = os.fdopen(2, "w", 1, "utf-8", "backslashreplace", closefd=False)
    faulthandler.enable(2, all_threads=False)
    if sys.platform != "win32":
        faulthandler.register(signal.SIGUSR1, 2, all_threads=False)
    return requests, replies


def _serve(path: Path, names: list[str]) -> int:
    requests, replies = _private_pipes()
    number = 0

    def send(group: list[dict[str, Any]]) -> None:
        replies.write("".join(json.dumps({"id": number, **r}) + "\n" for r in group).encode())
        replies.flush()

    replies.write(b"\n")  # Ends anything that was printed while Python started.
    try:
        model = Model(path, names)
        send([{"batched": model.batched}])
        for line in requests:
            request = json.loads(line)
            number = request["id"]
            for group in model.answers(request):
                send(group)
    except BaseException as error:
        send([{"error": _explained(error)}])
        return 1
    return 0


def _run_script(argv: list[str]) -> int:
    # A packaged app without a console leaves these unset.
    sys.stdin = os.fdopen(0, "r", encoding="utf-8", closefd=False)
    sys.stdout = os.fdopen(1, "w", 1, "utf-8", closefd=False)
    sys.stderr = os.fdopen(2, "w", 1, "utf-8", "backslashreplace", closefd=False)
    sys.argv = argv
    sys.path.insert(0, str(Path(argv[0]).absolute().parent))
    try:
        runpy.run_path(argv[0], run_name="__main__")
    except Exception as error:
        sys.stderr.write(_explained(error) + "\n")
        return 1
    return 0


def main(argv: Sequence[str]) -> int:
    """Be a worker, and return the exit status. `argv` is what follows --model-worker."""
    if argv[0] == "--script":
        return _run_script(list(argv[1:]))
    sys.argv = [argv[0], *argv[2:]]
    return _serve(Path(argv[0]), json.loads(argv[1]))


if __name__ == "__main__":
    # Our own modules beside this file must not hide the user's.
    sys.path[:] = [p for p in sys.path if Path(p).resolve() != Path(__file__).resolve().parent]
    sys.exit(main(sys.argv[1:]))
