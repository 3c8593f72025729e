"""Two invented centres with several skills: a small one with known service, and a large one."""

import math
from collections.abc import Sequence
from typing import Any


def _calls(counts: Sequence[float], slot_minutes: int) -> dict[str, str]:
    minutes = range(480, 1440, slot_minutes)
    rows = (f"{m // 60:02}:{m % 60:02}\t{n}" for m, n in zip(minutes, counts, strict=False))
    return {"cells": "\n".join(["Time\tCalls", *rows])}


def _centre(
    minutes: int, queues: dict[str, tuple[Sequence[float], int, int]], wages: dict[str, float]
) -> dict[str, Any]:
    """A team's name spells out its skills, in order of priority."""
    return {
        "name": "staffing",
        "interval_minutes": minutes,
        "min_service_level": 0.8,
        "queues": [
            {
                "name": name,
                "calls": _calls(calls, minutes),
                "handle_seconds": handle,
                "patience_seconds": patience,
            }
            for name, (calls, handle, patience) in queues.items()
        ],
        "teams": [
            {"name": name, "serves": list(name), "wage": wage} for name, wage in wages.items()
        ],
    }


def _two_peaks(total: int, lean: float) -> list[int]:
    times = [(half_hour + 0.5) / 24 for half_hour in range(24)]
    shape = [
        0.35 + math.sin(math.pi * t) + 0.3 * math.sin(3 * math.pi * t) + lean * (t - 0.5)
        for t in times
    ]
    return [round(total * part / sum(shape)) for part in shape]


SMALL = _centre(
    60,
    {
        "A": ((90, 160, 200, 170, 140, 100), 240, 300),
        "B": ((30, 50, 70, 60, 40, 30), 300, 300),
        "C": ((10, 20, 24, 30, 20, 12), 420, 400),
    },
    {"A": 1, "B": 1, "C": 1, "BA": 1.05, "CA": 1.05, "CBA": 1.1},
)
LARGE = _centre(
    30,
    {
        "A": (_two_peaks(4_000, -0.3), 210, 240),
        "B": (_two_peaks(2_500, 0.0), 270, 300),
        "C": (_two_peaks(1_800, 0.3), 300, 300),
        "D": (_two_peaks(1_100, -0.2), 360, 400),
        "E": (_two_peaks(600, 0.2), 450, 400),
    },
    {"A": 1, "B": 1, "C": 1, "D": 1, "E": 1, "BA": 1.05, "DC": 1.05, "EDCBA": 1.15},
)
