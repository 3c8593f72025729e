"""Times the reading of a generated call log, and how long other threads are kept waiting.

python -m benchmarks.reading [--rows 100000 1000000] [--xlsx]
"""

import argparse
import csv
import datetime
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from app.data import read_calls
from app.data.sources import CallSource

HEADINGS = ("Call ID", "Start time", "Queue", "Outcome", "Wait (s)", "Talk time")


def generated_calls(rows: int) -> Iterator[tuple[object, ...]]:
    """A year of calls between 08:00 and 20:00, in no order. Ids and times seldom repeat."""
    rng = np.random.default_rng(1)
    starts = rng.integers(365, size=rows) * 86_400 + rng.integers(8 * 3600, 20 * 3600, size=rows)
    waits, talks = rng.exponential([[30], [240]], (2, rows)).astype(int) + 1
    answered = rng.random(rows) < 0.9
    new_year = datetime.datetime(2024, 1, 1)
    for n in range(rows):
        yield (
            f"C{n:08d}",
            new_year + datetime.timedelta(seconds=int(starts[n])),
            ("Sales", "Support", "Billing")[n % 3],
            "Answered" if answered[n] else "Abandoned",
            int(waits[n]),
            str(datetime.timedelta(seconds=int(talks[n]))) if answered[n] else "",
        )


def write_log(path: Path, rows: int) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerow(HEADINGS)
            csv.writer(file).writerows(generated_calls(rows))
        return
    from xlsxwriter import Workbook

    with Workbook(
        path, {"constant_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}
    ) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADINGS)
        for number, call in enumerate(generated_calls(rows), 1):
            sheet.write_row(number, 0, call)


def measure(path: Path, rows: int) -> str:
    """Reads in a second thread while this one ticks, as a window's event loop would."""
    done = threading.Event()
    longest_pause = 0.0
    started, cpu = time.perf_counter(), time.process_time()
    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(read_calls, CallSource(file=path.name), path.parent)
        reading.add_done_callback(lambda _: done.set())
        tick = time.perf_counter()
        while not done.is_set():
            done.wait(0.005)
            now = time.perf_counter()
            longest_pause, tick = max(longest_pause, now - tick), now
    if reading.result().counts.sum() != rows:
        raise RuntimeError("The calls that were read are not the calls that were written.")
    return (
        f"| {path.suffix[1:]} | {rows:,} | {path.stat().st_size / 1e6:.0f} "
        f"| {time.perf_counter() - started:.1f} | {time.process_time() - cpu:.1f} "
        f"| {longest_pause * 1000:.0f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--xlsx", action="store_true", help="also as workbooks (slow to write)")
    options = parser.parse_args()
    print("| Format | Rows | MB | Seconds | CPU seconds | Longest pause, ms |")
    print("| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("calls.csv", "calls.xlsx")[: 1 + options.xlsx]:
            for rows in options.rows:
                write_log(Path(folder, name), rows)
                print(measure(Path(folder, name), rows), flush=True)


if __name__ == "__main__":
    main()
