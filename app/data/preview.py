"""The top of a table as text, to show even while it cannot be read as demand or calls."""

from dataclasses import dataclass
from pathlib import Path

from app.data.calls import layouts as call_layouts
from app.data.calls.reader import call_file
from app.data.demand import layouts as demand_layouts
from app.data.sources import CallSource, DemandSource
from app.data.tables.table import Table
from app.data.tables.table_file import TableFile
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
        file = (
            call_file(source, folder)
            if isinstance(source, CallSource)
            else TableFile(source, folder)
        )
    except InputError as error:
        return Preview(problem=str(error))
    problem = None
    unset = dict.fromkeys(("header_row", "encoding", "sheet", "only_rows"))
    for attempt in (source, source.model_copy(update=unset)):
        file.source = attempt
        try:
            table = _first_rows(file)
        except InputError as error:
            problem = problem or str(error)
            continue
        texts = tuple(tuple(table.texts(row)) for row in table.rows[:_ROWS_SHOWN].tolist())
        sheet = table.settled.get("sheet")
        return Preview(tuple(file.sheets), tuple(table.names), texts, sheet)
    return Preview(tuple(file.sheets), problem=problem)


def _first_rows(file: TableFile) -> Table:
    layouts = call_layouts if isinstance(file.source, CallSource) else demand_layouts
    try:
        return file.best_table(layouts.resemblance, _ROWS_READ)
    except AmbiguousInputError as question:
        file.source = file.source.model_copy(update={question.key: question.choices[0][0]})
    except InputError:
        pass  # Headings with nothing under them are still worth showing.
    return file.table(file.sheets_to_try()[0], _ROWS_READ)
