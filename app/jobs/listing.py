"""The history as a list that tells one job from another: by its data, and by its settings."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Any

from app.jobs.kinds.registry import KINDS
from app.results import wording
from app.results.report.assumptions import assumptions
from app.storage.history import Entry, History
from app.storage.history.source import Source
from oracles.errors import InputError
from oracles.views import Cell, Table

_COLUMNS = ("Job", "Started", "Study", "Kind", "State", "Done", "Outcome", "Data", "Settings")
_LONGEST_SETTINGS = 60
_DIGEST_LETTERS = 6


@dataclass(frozen=True)
class Listed:
    """`source` is None where the record is damaged."""

    entry: Entry
    source: Source | None
    settings: str

    @property
    def data(self) -> str:
        """The start of a file's digest tells two versions of it apart."""
        files = self.source.files.items() if self.source else ()
        named = (f"{PureWindowsPath(n).name} ({digest[:_DIGEST_LETTERS]})" for n, digest in files)
        return ", ".join(named) or "In the study"

    def cells(self) -> list[Cell]:
        entry, kind = self.entry, KINDS.get(self.entry.kind)
        verdict = entry.status == "finished" and entry.verdict and wording.VERDICTS[entry.verdict]
        return [
            entry.id,
            f"{entry.started:%Y-%m-%d %H:%M}",
            entry.title,
            kind.title if kind else entry.kind,
            verdict or entry.status.capitalize(),
            progress_text(entry),
            entry.outcome,
            self.data,
            self.settings,
        ]

    def to_json(self) -> dict[str, Any]:
        entry, source = self.entry, self.source
        plain = "id", "kind", "title", "problem", "solver", "seed", "status", "outcome", "verdict"
        return {key: getattr(entry, key) for key in plain} | {
            "started": entry.started.isoformat(),
            "done": entry.spent,
            "total": entry.budget,
            "data": source.files if source else None,
            "study": source.settings if source else None,
        }


def listed_jobs() -> list[Listed]:
    """The latest first. A job's settings are those that differ within its study, if any do."""
    entries, sources = History().entries(), History().sources()
    lines = {entry.id: _lines(sources.get(entry.id)) for entry in entries}
    seen: dict[tuple[str, str], set[str]] = defaultdict(set)
    for entry in entries:
        for title, value in lines[entry.id].items():
            seen[entry.title, title].add(value)

    def settings(entry: Entry) -> str:
        own = lines[entry.id]
        titles = [title for title in own if len(seen[entry.title, title]) > 1]
        titles = titles or [title for title in own if ":" not in title]  # The data has a column.
        text = "; ".join(f"{title}: {' '.join(own[title].split())}" for title in titles)
        return text if len(text) <= _LONGEST_SETTINGS else f"{text[:_LONGEST_SETTINGS]}…"

    return [Listed(entry, sources.get(entry.id), settings(entry)) for entry in entries]


def history_table(jobs: list[Listed]) -> Table:
    title = "Past jobs" if jobs else "No jobs yet: each one that you run is kept here"
    return Table(title, _COLUMNS, [job.cells() for job in jobs])


def settings_table(source: Source) -> Table:
    rows = [[title, value] for title, value in _lines(source).items()]
    return Table("Its settings", ["Setting", "Value"], rows)


def progress_text(entry: Entry) -> str:
    unit = KINDS[entry.kind].unit if entry.kind in KINDS else "runs"
    return f"{entry.spent:,} of {entry.budget:,} {unit}"


def _lines(source: Source | None) -> dict[str, str]:
    lines: dict[str, str] = {}
    with suppress(InputError):
        study = source.study() if source else None
        for group, pairs in assumptions(study) if study else ():
            for title, value in pairs:
                lines[f"{group}, {title.lower()}" if title in lines else title] = value
    return lines
