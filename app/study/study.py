"""A study: a problem, a solver, and how long to run."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from app.study.problems.registry import PROBLEMS
from app.study.tables import TABLES, RunSettings
from app.study.validation import validated
from oracles.errors import InputError, suggestion
from oracles.settings import Settings, presentation
from oracles.settings.problem import ProblemSettings
from solvers.registry import DEFAULT_SOLVER, SOLVERS
from solvers.solver import SolverSettings

FORMAT = 1

S = TypeVar("S", bound=Settings)


@dataclass(frozen=True)
class Origin:
    """The file that a study came from, and what it said then."""

    path: Path
    text: str


@dataclass(frozen=True)
class Study:
    """Get one from `load_study` or `Study.from_dict`. Files that it names are found in `folder`."""

    problem: ProblemSettings
    solver: SolverSettings = field(default_factory=lambda: SOLVERS[DEFAULT_SOLVER]())
    run: RunSettings = field(default_factory=RunSettings)
    title: str = ""
    description: str = ""
    tables: Mapping[str, Settings] = field(default_factory=dict)
    folder: Path = field(default_factory=Path.cwd)
    origin: Origin | None = field(default=None, compare=False, repr=False)

    @classmethod
    def from_dict(cls, content: Mapping[str, Any], folder: str | Path = ".") -> "Study":
        """Make a study from what a study file would hold, or raise InputError."""
        _check_top_level(content)
        if "problem" not in content:
            raise InputError('The study has no [problem] table. Add one, with name = "…".')
        return cls(
            _named("problem", content["problem"], PROBLEMS, None),
            _named("solver", content.get("solver", {}), SOLVERS, DEFAULT_SOLVER),
            validated(RunSettings, content.get("run", {}), "run"),
            content.get("title", ""),
            content.get("description", ""),
            {k: validated(kind, content[k], k) for k, kind in TABLES.items() if k in content},
            Path(folder).absolute(),
        )

    def to_dict(self) -> dict[str, Any]:
        """The reverse of `from_dict`, with every setting that has a value."""
        content: dict[str, Any] = {"format": FORMAT}
        content |= {key: text for key in ("title", "description") if (text := getattr(self, key))}
        for key, settings in self._settings().items():
            name = {"name": type(settings).name} if key in ("problem", "solver") else {}  # type: ignore[attr-defined]
            content[key] = name | settings.model_dump(mode="json", exclude_none=True)
        return content

    def _settings(self) -> dict[str, Settings]:
        return {"problem": self.problem, "solver": self.solver, "run": self.run, **self.tables}


def with_run(study: Study, **changes: object) -> Study:
    """The study with some [run] settings changed. None leaves a setting as it is."""
    given = {key: value for key, value in changes.items() if value is not None}
    return replace(study, run=validated(RunSettings, study.run.model_dump() | given, "run"))


def display_name(study: Study) -> str:
    return study.title or (study.origin.path.stem if study.origin else study.problem.title)


def unremarkable_keys(study: Study) -> dict[str, set[str]]:
    """By table, the settings that a file need not spell out: obscure or idle, and at default."""
    return {
        table: {
            key
            for key, info in type(settings).model_fields.items()
            if getattr(settings, key) == info.default
            and (presentation(info).advanced or key in settings.unused() or info.default == ())
        }
        for table, settings in study._settings().items()
    }


def _check_top_level(content: Mapping[str, Any]) -> None:
    version = content.get("format", FORMAT)
    if type(version) is not int or version < 1:
        raise InputError(f"format: {version!r} is not a format version. Use format = {FORMAT}.")
    if version > FORMAT:
        raise InputError(
            f"This study has format {version}, from a newer SimLattice; this one reads up to "
            f"format {FORMAT}. Update SimLattice to open it."
        )
    known = ["format", "title", "description", "problem", "solver", "run", *TABLES]
    for key, value in content.items():
        if key not in known:
            hint = "It belongs under [run]." if key in RunSettings.model_fields else None
            raise InputError(f'Unknown key "{key}". {hint or suggestion(key, known)}')
        if key in ("title", "description") and not isinstance(value, str):
            raise InputError(f"{key}: this must be text, in quotes.")


def _named(table: str, content: object, registry: Mapping[str, type[S]], default: str | None) -> S:
    if not isinstance(content, Mapping):
        raise InputError(f'"{table}" must be a table: write [{table}], then name = "…" below it.')
    values = dict(content)
    name = values.pop("name", default)
    if name is None:
        raise InputError(f"[{table}] needs a name. The choices are: {', '.join(registry)}.")
    if not isinstance(name, str) or name not in registry:
        hint = suggestion(str(name), registry)
        raise InputError(f'[{table}] name: there is no {table} "{name}". {hint}')
    return validated(registry[name], values, table)
