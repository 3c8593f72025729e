"""Which kind of value a cell holds."""

from functools import lru_cache
from typing import Literal

from app.data.cells.dates import ORDERS, day_number, split_stamp
from app.data.cells.numbers import is_blank, number
from app.data.cells.times import duration, time_of_day
from app.data.files.grid import Cell

Kind = Literal["blank", "number", "date", "time", "text"]


@lru_cache(maxsize=1 << 16)
def cell_kind(cell: Cell) -> Kind:
    if not isinstance(cell, str):
        return "number"
    if is_blank(cell):
        return "blank"
    if number(cell, "point") is not None or number(cell, "comma") is not None:
        return "number"
    date = split_stamp(cell)[0]
    if date and any(day_number(date, order) for order in ORDERS):
        return "date"
    return "text" if time_of_day(cell) is None and duration(cell) is None else "time"
