"""The command line. Exit status: 0 done, 2 bad input, 1 anything else."""

import logging
import os
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from app import __version__
from app.cli import ctrl_c, terminal
from app.cli.running import Options, carry_out
from app.data.sources import CallSource, DemandSource
from app.jobs.confirmation import evaluation
from app.jobs.job import Job
from app.jobs.kinds.registry import new_job, stored_job
from app.jobs.kinds.single_run import SingleRun
from app.results import wording
from app.storage.history import History
from app.storage.log import log_path, start_log
from app.study.study import with_run
from app.study.study_file import load_study
from app.study.tables import CompareSettings
from app.study.validation import validated
from oracles.errors import InputError, ModelError, suggestion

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
    Path | None, typer.Option(metavar="FILE", help="Also write .html, .pdf, .xlsx or .csv.")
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
    study = with_run(load_study(path), budget=budget)
    seeds = [study.run.seed] if seed is None else _seeds(seed)
    if export and len(seeds) > 1:
        raise InputError("--export writes one run, so give one seed.")
    job: Job | None = None
    for each in seeds:
        seeded = with_run(study, seed=each)
        if isinstance(job, SingleRun):  # The data need not be read again.
            job = SingleRun(seeded, job.run.problem)
        else:
            job = ctrl_c.awaited(partial(new_job, "plan", seeded))
        carry_out(job, Options(cluster, export, as_json, with_notes=each == seeds[0]))


@_commands.command("backtest")
def _backtest(
    path: _StudyFile,
    budget: _Budget = None,
    cluster: _Cluster = None,
    export: _Export = None,
    as_json: _Json = False,
) -> None:
    """Plan past dates from what was known then, and replay the plans on what came."""
    study = with_run(load_study(path), budget=budget)
    carry_out(new_job("backtest", study), Options(cluster, export, as_json))


@_commands.command("history")
def _history(as_json: _Json = False) -> None:
    """List the jobs that have been run, the latest first."""
    from app.jobs.listing import history_table, listed_jobs

    jobs = listed_jobs()
    if as_json:
        terminal.print_json(*(job.to_json() for job in jobs))
    else:
        terminal.show(f"The history is kept in {History().path}.", [history_table(jobs)])


@_commands.command("resume")
def _resume(
    entry_id: Annotated[int, typer.Argument(metavar="ID", help="A job's number in the history.")],
    cluster: _Cluster = None,
    export: _Export = None,
    as_json: _Json = False,
) -> None:
    """Finish a job that was stopped or interrupted, or show a finished one again."""
    job = stored_job(entry_id)
    if job.status != "finished":
        job.take_over()
    carry_out(job, Options(cluster, export, as_json))


@_commands.command("evaluate")
def _evaluate(
    path: _StudyFile,
    plan: Annotated[str, typer.Option(help="Values with commas between, such as 31,61.")],
    replications: Annotated[int | None, typer.Option(help="How many to simulate.")] = None,
    nearby: Annotated[bool, typer.Option("--nearby", help="Also try the plans around it.")] = False,
    date: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], help="A date of the horizon. Left out, the first."),
    ] = None,
    as_json: _Json = False,
) -> None:
    """Simulate one plan, and judge it against the study's targets."""
    if nearby and as_json:
        raise InputError("--nearby prints a table, so it does not go with --json.")
    work = partial(evaluation.evaluate_typed, load_study(path), plan, replications)
    found = ctrl_c.awaited(partial(work, with_nearby=nearby, date=date.date() if date else None))
    if as_json:
        terminal.warn(*found.readings)
        terminal.print_json(found.plan.to_json())
    else:
        words = "\n".join([wording.evaluation_sentence(found), *found.readings])
        terminal.show(words, [wording.evaluation_table(found), *wording.evaluation_views(found)])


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
        terminal.warn(*found.notes, *terminal.other_readings(found))
        first, last = [date.isoformat() for date in found.dates] or (None, None)
        size = {"periods": found.periods, "total": found.total, "unit": found.unit}
        dates = {"first_date": first, "last_date": last}
        items = {"items": max(len(found.items), 1), "summary": found.summary}
        terminal.print_json(size | dates | items)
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
    study = replace(study, tables={**study.tables, "compare": settings})
    carry_out(new_job("compare", study), Options(cluster, export, as_json))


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
    carry_out(new_job("sweep", study), Options(cluster, export, as_json))


@_commands.command("list")
def _list() -> None:
    """List the problems and solvers, with their settings."""
    terminal.show_registries()


def _seeds(text: str) -> Sequence[int]:
    found = re.fullmatch(r"([0-9]{1,18})(?:\.\.([0-9]{1,18}))?", text.strip())
    if not found or int(found[2] or found[1]) < int(found[1]):
        raise InputError(
            f'--seed must be a whole number or a rising range such as 1..40, not "{text}".'
        )
    return range(int(found[1]), int(found[2] or found[1]) + 1)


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
    except ctrl_c.InterruptedCommandError as interruption:
        terminal.warn(str(interruption))
        ctrl_c.leave_work_behind(1)
        return 1
    except (InputError, ModelError) as error:
        terminal.warn(f"Error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except Exception as error:
        logging.getLogger("simlattice").exception("The command failed")
        terminal.warn(
            f"Something unexpected went wrong: {error!r}. The details are in {log_path()}."
        )
        return 1
