"""A run of a table's cells, and when two names in it are the same."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.data import words
from app.data.files.grid import Cell, text_of
from oracles.errors import InputError
from oracles.plurals import counted


@dataclass(frozen=True, eq=False)
class Column:
    """A run of cells: position i holds `cells[index[i]]`, and `place(i)` says where that is."""

    name: str
    cells: Sequence[Cell]
    index: NDArray[np.intp]
    place: Callable[[int], str]

    def quote(self, position: int) -> str:
        text = text_of(self.cells[self.index[position]])
        return f'{self.place(position)}: "{text if len(text) < 60 else text[:60] + "…"}"'

    def refuse(
        self, wrong: NDArray[np.bool_], complaint: str, fix: str = "Correct the table."
    ) -> None:
        """Raise InputError for the first wrong position, if there is one."""
        if count := int(wrong.sum()):
            others = f" The same goes for {counted(count - 1, 'other cell')}." * (count > 1)
            raise InputError(f"{self.quote(int(wrong.argmax()))} {complaint}.{others} {fix}")

    def labels(self) -> tuple[list[str], NDArray[np.intp]]:
        """The distinct names in order of appearance, and each position's. A blank is -1."""
        firsts = np.full(len(self.cells), len(self.index))
        np.minimum.at(firsts, self.index, np.arange(len(self.index)))
        numbers: dict[str, int] = {}
        names: list[str] = []
        by_cell = np.full(len(self.cells), -1)
        for cell in np.argsort(firsts):
            if name := text_of(self.cells[cell]):
                by_cell[cell] = numbers.setdefault(name_key(name), len(names))
                if len(numbers) > len(names):
                    names.append(name)
        return names, by_cell[self.index]


def name_key(name: str) -> str:
    """Letter case and a final full stop make no other name, and item 12.0 is item 12."""
    key = words.fold(name).removesuffix(".")
    return key[:-2] if key.endswith(".0") and key[:-2].isdigit() else key


def find_name(wanted: str, names: Sequence[str]) -> int | None:
    """Which of the `names` a user means. A spreadsheet drops a number's leading zeros."""
    for simplify in (name_key, lambda name: name_key(name).lstrip("0")):
        keys = [simplify(name) for name in names]
        if keys.count(simplify(wanted)) == 1:
            return keys.index(simplify(wanted))
    return None


def column_letters(position: int) -> str:
    return (column_letters(position // 26 - 1) if position > 25 else "") + chr(65 + position % 26)
