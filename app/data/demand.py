"""Reads one column of demand."""

import csv
from pathlib import Path

import numpy as np

from oracles.errors import InputError, suggestion
from oracles.histories import DemandHistory
from oracles.sources import DemandSource


def read_demand(source: DemandSource, folder: Path) -> DemandHistory:
    if source.file is None:
        raise InputError("The demand names no file.")
    try:
        lines = (folder / source.file).read_text(encoding="utf-8-sig").splitlines()
        header, *rows = csv.reader(lines, delimiter=max(",;\t", key=lines[0].count))
        name = source.column or header[-1]
        if name not in header:
            raise InputError(f'There is no column "{name}". {suggestion(name, header)}')
        cells = [row[header.index(name)] for row in rows if row]
        values = [float(c.replace(",", ".")) for c in cells if c not in ("", "NA")]
    except (OSError, ValueError, IndexError) as error:
        raise InputError(f"{source.file}: {error}") from error
    return DemandHistory(name, np.rint(values).astype(np.int64))
