"""A program that speaks the protocol itself, as one in any language can: seats on a flight.

It reads one request a line from standard input, and writes one reply a line to standard output.
"""

import json
import random
import sys

SEATS = 100
SAVER_FARE, FULL_FARE, COMPENSATION = 90, 240, 400
SHOW_UP = 0.92


def fly(saver_limit, booking_limit, rng):
    want_saver = max(0, round(rng.gauss(110, 20)))
    want_full = max(0, round(rng.gauss(35, 10)))
    saver = min(want_saver, saver_limit)
    full = min(want_full, booking_limit - saver)
    shown = sum(rng.random() < SHOW_UP for _ in range(saver + full))
    turned_away = max(0, shown - SEATS)
    return {
        "revenue": saver * SAVER_FARE + full * FULL_FARE - turned_away * COMPENSATION,
        "turned_away": turned_away,
    }


for line in sys.stdin:
    request = json.loads(line)
    outputs = fly(*request["x"], random.Random(request["seed"]))
    print(json.dumps({"id": request["id"], "outputs": outputs}), flush=True)
