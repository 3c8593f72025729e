"""The JSON lines that pass between us and a worker. docs/custom-models.md describes them."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from oracles.errors import suggestion
from oracles.streams import Block

LARGEST_SEED = 2**31 - 2
"""Seeds from 1 to this suit every language's generator, R's and Lehmer's included."""
LARGEST_OUTPUT = 1e100
"""Beyond this, sums of squares could overflow."""

Outputs = Mapping[str, object]


class WorkerError(Exception):
    """What went wrong with a worker, in sentences. Callers add the plan and the seed."""


def seeds_of(block: Block) -> list[int]:
    seeds: list[int] = (block.seeds() % np.uint64(LARGEST_SEED) + np.uint64(1)).tolist()
    return seeds


def request_line(number: int, request: Mapping[str, object]) -> bytes:
    return json.dumps({"id": number, **request}).encode() + b"\n"


def read_reply(line: bytes, number: int, key: str, kind: type) -> Any:
    """The value under `key` in the reply to request `number`."""
    text = line.decode(errors="replace").strip().removeprefix("\ufeff")
    try:
        reply = json.loads(text)
    except (ValueError, RecursionError):
        reply = None
    if not isinstance(reply, dict):
        raise WorkerError(
            f"It wrote {text!r:.200}, which is not a JSON object. Standard output is for replies "
            "alone, one to a line; write anything else to standard error."
        )
    if reply.get("error"):
        raise WorkerError(printable(str(reply["error"])[:8000]))
    if isinstance(reply.get("id"), bool) or reply.get("id") != number:
        raise WorkerError(
            f'Its reply {text!r:.200} should repeat the request\'s "id", {number}. '
            "Each request takes exactly one reply."
        )
    if not isinstance(reply.get(key), kind):
        raise WorkerError(
            f'Its reply {text!r:.200} has no usable "{key}". A reply looks like '
            f'{{"id": {number}, "outputs": {{"cost": 12.5}}}}.'
        )
    return reply[key]


def number_in(outputs: Outputs, name: str) -> float:
    """One output's value. True and false count as 1 and 0."""
    value = outputs.get(name)
    if isinstance(value, float | int) and abs(value) <= LARGEST_OUTPUT:
        return float(value)
    if name not in outputs:
        hint = suggestion(name, [key[:80] for key in outputs]) if outputs else "It returned none."
        raise WorkerError(printable(f'It returned no output "{name}". {hint}'))
    shown = value if isinstance(value, str) else json.dumps(value)
    raise WorkerError(
        printable(
            f'Its output "{name}" is {shown:.80}, but must be a finite number '
            f"of at most {LARGEST_OUTPUT:g} in size."
        )
    )


def printable(text: str) -> str:
    """JSON can spell half of a character, which no file or terminal accepts."""
    return text.encode(errors="replace").decode()
