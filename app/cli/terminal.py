"""How the command line shows things. Users' text is never read as markup."""

import io
import json
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from app.results import wording
from app.study.problems.registry import PROBLEMS
from oracles.errors import AmbiguousInputError, Answer, InputError
from oracles.views import Table, View
from solvers.registry import DEFAULT_SOLVER, SOLVERS

if TYPE_CHECKING:
    from app.data import Inspection

_WIDTH_IN_A_PIPE = 160


def accept_any_text() -> None:
    """An old console cannot show δ, which is no reason to fail."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def warn(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)


@contextmanager
def progress(state: Callable[[], tuple[str, int, int]]) -> Iterator[None]:
    """A bar on standard error, if someone is watching. `state` gives words, done and total."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    from rich.console import Console
    from rich.progress import Progress

    over = threading.Event()

    def follow() -> None:
        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task("")
            while not over.wait(0.1):
                words, done, total = state()
                bar.update(task, description=words, completed=done, total=total or None)

    thread = threading.Thread(target=follow)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


@contextmanager
def answered_by_option() -> Iterator[None]:
    """Without a study file, a question about a table is answered with an option."""
    try:
        yield
    except AmbiguousInputError as error:
        answers = ", or ".join(map(_as_option, error.answers))
        raise InputError(f"{error.question} Add {answers}.") from None


def _as_option(answer: Answer) -> str:
    flag = f"--{answer.key} " if answer.key in ("column", "item") else f"--set {answer.key}="
    return f'{flag}"{answer.value}" ({answer.words})'


def other_readings(found: "Inspection[Any]") -> list[str]:
    return [f"To read it another way, add {_as_option(other)}." for other in found.alternatives]


def show(words: str, views: Sequence[View]) -> None:
    """Print the words, then the views that are tables."""
    from rich import box, table
    from rich.console import Console
    from rich.text import Text

    console = Console(width=None if sys.stdout.isatty() else _WIDTH_IN_A_PIPE)
    console.print(Text(words), soft_wrap=True)
    for view in views:
        if isinstance(view, Table):
            grid = table.Table(title=Text(view.title), title_justify="left", box=box.SIMPLE_HEAD)
            for name in view.columns:
                grid.add_column(Text(name), overflow="fold")
            for row in view.rows:
                grid.add_row(*(Text(wording.cell_text(cell)) for cell in row))
            console.print("", grid)


def print_json(*lines: object) -> None:
    for line in lines:
        print(json.dumps(line, allow_nan=False), flush=True)


def show_inspection(found: "Inspection[Any]") -> None:
    choices = found.resolved.model_dump(mode="json", exclude_defaults=True)
    table = Table(
        "Read as", ["Key", "Value"], [[key, str(value)] for key, value in choices.items()]
    )
    lines = [f"{found.summary}; total {found.total:,}.", *found.notes, *other_readings(found)]
    show("\n".join(lines), [table])


def show_registries() -> None:
    tables = [
        Table(
            title,
            ["Name", "What it is", "Settings"],
            [[name, kind.summary, ", ".join(kind.model_fields)] for name, kind in kinds.items()],
        )
        for title, kinds in (("Problems", PROBLEMS), ("Solvers", SOLVERS))
    ]
    show(f"The default solver is {DEFAULT_SOLVER}.", tables)
