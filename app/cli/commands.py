"""The command line. Exit status: 0 done, 2 bad input, 1 anything else."""

import json
import logging
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from app import __version__
from app.cli import terminal
from app.data.sources import CallSource, DemandSource
from app.jobs.confirmation import evaluation
from app.jobs.executors import WorkerError, open_executor
from app.jobs.job import Batch
from app.jobs.kinds.comparison.job import Comparison
from app.jobs.kinds.stock.catalogue import Catalogue
from app.jobs.kinds.sweep.choices import default_sweep
from app.jobs.kinds.sweep.job import Sweep
from app.jobs.search.recorded_run import RecordedRun
from app.results import wording
from app.storage.log import log_path, start_log
from app.study.study import with_run
from app.study.study_file import load_study
from app.study.tables import CompareSettings
from app.study.validation import validated
from oracles.errors import InputError, ModelError, suggestion
from solvers.sampling.executor import Executor

_commands = typer.Typer(
    help="The cheapest whole-number plan that meets your targets. "
    "With no command, or just a study, it opens the window.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

_StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="A study file.")]
_Json = Annotated[bool, typer.Option("--json", help="Print only JSON, one object a line.")]
_Budget = Annotated[int | None, typer.Option(help="Replications in all, for each run.")]
_Cluster = Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler.")]
_Export = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also write .html, .xlsx or .csv.")
]


@_commands.command("run")
def _run(
    path: _StudyFile,
    seed: Annotated[str | None, typer.Option(help="A seed, or a range such as 1..40.")] = None,
    budget: _Budget = None,
    cluster: _Cluster = None,
    export: _Export = None,
    as_json: _Json = False,
) -> None:
    """Search for the best plan, and check it on fresh replications."""
    from app.results.exports import export_result

    study = with_run(load_study(path), budget=budget)
    seeds = [study.run.seed] if seed is None else _seeds(seed)
    _check_export(export, len(seeds))
    problem = None
    for each in seeds:
        seeded = with_run(study, seed=each)
        if "catalogue" in study.tables:
            _run_batch(Catalogue(seeded), cluster, export, as_json)
            continue
        with _executor(cluster) as executor:
            run = RecordedRun(seeded, executor, problem=problem)
            with terminal.progress(lambda run=run: (run.phase, run.spent, run.budget)):  # type: ignore[misc]
                result = run.finish()
        problem = run.problem
        terminal.warn(*run.warnings)
        if as_json:
            terminal.warn(*(result.notes if each == seeds[0] else ()))
            _print_json(result.to_json())
        else:
            terminal.show_result(result)
        if export:
            export_result(export, seeded, result, run.trace)
        if result.error:
            raise ModelError(result.error)


@_commands.command("evaluate")
def _evaluate(
    path: _StudyFile,
    plan: Annotated[str, typer.Option(help="Whole numbers with commas between, such as 31,61.")],
    replications: Annotated[int | None, typer.Option(help="How many to simulate.")] = None,
    as_json: _Json = False,
) -> None:
    """Simulate one plan, and judge it against the study's targets."""
    found = evaluation.evaluate(load_study(path), evaluation.parse_plan(plan), replications)
    if as_json:
        _print_json(found.plan.to_json())
    else:
        terminal.show(wording.evaluation_sentence(found), [wording.evaluation_table(found)])


@_commands.command("inspect")
def _inspect(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A CSV, TSV, xlsx, xls or ods file.")
    ],
    kind: Annotated[Literal["calls", "demand"], typer.Option("--as", help="What the table holds.")],
    column: Annotated[str | None, typer.Option(help="The column with the quantities.")] = None,
    item: Annotated[str | None, typer.Option(help="One item of several.")] = None,
    choices: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="Any other choice, such as date_order=dmy."
        ),
    ] = None,
    as_json: _Json = False,
) -> None:
    """Show how a table of calls or demand is read."""
    from app.data import inspect_table

    given = {"file": str(file), "column": column, "item": item}
    for choice in choices or ():
        key, _, value = choice.partition("=")
        given[key.strip()] = value.strip(' "')
    stated = {key: value for key, value in given.items() if value is not None}
    source: Any = validated(CallSource if kind == "calls" else DemandSource, stated, kind)
    with terminal.answered_by_option():
        found = inspect_table(source, Path.cwd())
    if as_json:
        terminal.warn(*found.notes)
        _print_json({"periods": found.periods, "total": found.total})
    else:
        terminal.show_inspection(found)


@_commands.command("compare")
def _compare(
    path: _StudyFile,
    solvers: Annotated[str | None, typer.Option(help="Names with commas between.")] = None,
    runs: Annotated[int | None, typer.Option(help="Runs of each solver.")] = None,
    budget: _Budget = None,
    cluster: _Cluster = None,
    export: _Export = None,
    as_json: _Json = False,
) -> None:
    """Run several solvers many times on common seeds. The study's [compare] gives the defaults."""
    study = with_run(load_study(path), budget=budget)
    table = study.tables.get("compare", CompareSettings()).model_dump()
    if solvers is not None:
        table |= {"solvers": solvers.replace(",", " ").split(), "vary": None, "values": ()}
    settings = validated(
        CompareSettings, table | ({} if runs is None else {"runs": runs}), "compare"
    )
    _run_batch(Comparison(replace(study, tables={"compare": settings})), cluster, export, as_json)


@_commands.command("sweep")
def _sweep(
    path: _StudyFile,
    budget: _Budget = None,
    cluster: _Cluster = None,
    export: _Export = None,
    as_json: _Json = False,
) -> None:
    """Plan for each level of a target, as the study's [sweep] says or over a usual range."""
    study = with_run(load_study(path), budget=budget)
    sweep = study.tables.get("sweep") or default_sweep(study)
    if sweep is None:
        raise InputError(f'The problem "{study.problem.name}" has no setting to sweep.')
    _run_batch(Sweep(replace(study, tables={"sweep": sweep})), cluster, export, as_json)


@_commands.command("list")
def _list() -> None:
    """List the problems and solvers, with their settings."""
    terminal.show_registries()


def _run_batch(
    batch: Batch[Any, Any], cluster: str | None, export: Path | None, as_json: bool
) -> None:
    from app.results.exports import export_batch

    _check_export(export, 1)
    with (
        closing(open_executor(cluster)) as executor,
        terminal.progress(lambda: ("Running", batch.done, batch.total)),
    ):
        batch.finish(executor)
    if as_json:
        for line in batch.to_json():
            _print_json(line)
    else:
        terminal.show(batch.summary(), batch.views())
    if export:
        export_batch(export, batch.study, type(batch).__name__, batch.summary(), batch.views())


@contextmanager
def _executor(cluster: str | None) -> Iterator[Executor | None]:
    if cluster is None:
        yield None
    else:
        with closing(open_executor(cluster)) as executor:
            yield executor


def _seeds(text: str) -> Sequence[int]:
    found = re.fullmatch(r"([0-9]{1,18})(?:\.\.([0-9]{1,18}))?", text.strip())
    if not found or int(found[2] or found[1]) < int(found[1]):
        raise InputError(
            f'--seed must be a whole number or a rising range such as 1..40, not "{text}".'
        )
    return range(int(found[1]), int(found[2] or found[1]) + 1)


def _check_export(path: Path | None, runs: int) -> None:
    if path and path.suffix.lower() not in (".html", ".xlsx", ".csv"):
        raise InputError(f"--export must end in .html, .xlsx or .csv, but is {path.name}.")
    if path and runs > 1:
        raise InputError("--export writes one run, so give one seed.")


def _print_json(content: object) -> None:
    print(json.dumps(content, allow_nan=False), flush=True)


def _dispatch(arguments: list[str]) -> int:
    names = [str(command.name) for command in _commands.registered_commands]
    if arguments == ["--version"]:
        print(f"SimLattice {__version__}")
        return 0
    if arguments and (arguments[0] in names or arguments[0].startswith("-")):
        _commands(arguments, prog_name="simlattice")
    study = Path(arguments[0]) if arguments else None
    if len(arguments) > 1 or (study and not study.suffix and not study.exists()):
        raise InputError(f'There is no command "{arguments[0]}". {suggestion(arguments[0], names)}')
    if study and not study.is_file():
        load_study(study)
    if (
        sys.platform == "linux"
        and not {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"} & os.environ.keys()
    ):
        raise InputError("There is no display for the window. See simlattice --help for commands.")
    from app.gui.application import open_window

    return open_window(study)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    start_log()
    terminal.accept_any_text()
    try:
        return _dispatch(list(sys.argv[1:] if arguments is None else arguments))
    except SystemExit as ending:
        return 1 if ending.code not in (0, 2, None) else int(ending.code or 0)
    except (InputError, ModelError, WorkerError) as error:
        terminal.warn(f"Error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except Exception as error:
        logging.getLogger("simlattice").exception("The command failed")
        terminal.warn(
            f"Something unexpected went wrong: {error!r}. The details are in {log_path()}."
        )
        return 1
