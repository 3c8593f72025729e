"""The top of a table as text, to show even while it cannot be read as demand or calls."""

from dataclasses import dataclass
from pathlib import Path

from app.data import call_layout, demand_layout
from app.data.opening import Document
from app.data.sources import CallSource, DemandSource
from app.data.table import Table
from oracles.errors import AmbiguousInputError, InputError

_ROWS_READ, _ROWS_SHOWN = 500, 50


@dataclass(frozen=True)
class Preview:
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    sheet: str | None = None
    """The sheet that is shown."""
    problem: str | None = None
    """Why there is nothing to show, as for a missing file."""


def preview_table(source: CallSource | DemandSource, folder: Path) -> Preview:
    """Never raises InputError: a choice in the source that fails is set aside."""
    try:
        document = Document(source, folder)
    except InputError as error:
        return Preview(problem=str(error))
    problem = None
    unset = dict.fromkeys(("header_row", "encoding", "sheet"))
    for attempt in (source, source.model_copy(update=unset)):
        document.source = attempt
        try:
            table = _first_rows(document)
        except InputError as error:
            problem = problem or str(error)
            continue
        texts = tuple(tuple(table.texts(row)) for row in table.rows[:_ROWS_SHOWN].tolist())
        sheet = table.settled.get("sheet")
        return Preview(tuple(document.sheets), tuple(table.names), texts, sheet)
    return Preview(tuple(document.sheets), problem=problem)


def _first_rows(document: Document) -> Table:
    layouts = call_layout if isinstance(document.source, CallSource) else demand_layout
    try:
        return document.best_table(layouts.promise, _ROWS_READ)
    except AmbiguousInputError as question:
        document.source = document.source.model_copy(update={question.key: question.choices[0][0]})
    except InputError:
        pass  # Headings with nothing under them are still worth showing.
    return document.table(document.sheets_to_try()[0], _ROWS_READ)
