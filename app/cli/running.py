"""Carries out a job at the terminal. However it ends, what is done is exported and printed."""

from dataclasses import dataclass
from pathlib import Path

from app.cli import ctrl_c, terminal
from app.files import Printer
from app.jobs.job import Job
from app.jobs.kinds.single_run import SingleRun
from app.storage.history.source import files_read
from oracles.errors import InputError


@dataclass(frozen=True)
class Options:
    cluster: str | None
    export: Path | None
    as_json: bool
    with_notes: bool = True


def carry_out(job: Job, options: Options) -> None:
    """A job that has already finished is only shown."""
    from app.results.exports import require_exportable

    printer = None
    if options.export:
        try:
            require_exportable(options.export, files_read(job.study))
            printer = _pdf_printer() if options.export.suffix.lower() == ".pdf" else None
        except InputError as error:
            raise InputError(f"--export: {error}") from None
    try:
        if job.status != "finished":
            with terminal.progress(lambda: (job.doing, job.done, job.total)):
                ctrl_c.awaited(lambda: job.work(options.cluster), job.stop)
    except ctrl_c.InterruptedCommandError:
        pass
    except Exception:
        _deliver(job, options, printer)
        if job.done and job.entry_id:
            terminal.warn(_kept(job))
        raise
    _deliver(job, options, printer)
    if job.control.stopped and job.status != "finished":
        raise ctrl_c.InterruptedCommandError(f"Stopped. {_kept(job)}")


def _pdf_printer() -> Printer:
    try:
        from app.gui import pdf
    except ImportError as error:
        raise InputError(f"A PDF needs Qt, which could not be loaded: {error}") from None
    pdf.prepare()
    return pdf.write_pdf


def _deliver(job: Job, options: Options, printer: Printer | None) -> None:
    """The export comes first, as printing fails where the reader of a pipe has gone."""
    if job.status is None:
        return
    try:
        if options.export and (job.status == "finished" or job.to_json()):
            job.export(options.export, printer)
    finally:
        terminal.warn(*job.warnings)
        _print(job, options)


def _print(job: Job, options: Options) -> None:
    summary, result = job.summary(), job.result if isinstance(job, SingleRun) else None
    if options.as_json:
        notes = (*summary.grounds, *(result.notes if result else ())) if options.with_notes else ()
        terminal.warn(*summary.cautions, *notes)
        terminal.print_json(*job.to_json())
        return
    lines = summary.lines
    if result:
        spent = f"{result.replications:,} replications in {result.solve_seconds:.1f} s"
        lines.append(f"Seed {result.seed}: {spent}.")
    terminal.show("\n".join(lines), job.views())


def _kept(job: Job) -> str:
    if not job.done:
        return "There was nothing to keep yet."
    done = f"{job.done:,} of {job.total:,} {job.unit}"
    if job.entry_id is None:
        return f"The history could not keep the {done} that were done."
    return f"The history has kept {done}. To carry on: simlattice resume {job.entry_id}"
