"""Finds the files that a study names, wherever in its settings they stand."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from app.study.study import Study
from oracles.settings import Settings, presentation

S = TypeVar("S", bound=Settings)
Renaming = Callable[[str, bool], str]
"""Given a name, and whether it is surely a file's. A Python or a word of a command may not be."""


def with_files_renamed(study: Study, renamed: Renaming) -> Study:
    tables = {name: _renamed(table, renamed) for name, table in study.tables.items()}
    return replace(study, problem=_renamed(study.problem, renamed), tables=tables)


def named_files(study: Study) -> list[str]:
    """Each name that is surely a file's, once."""
    names: dict[str, bool] = {}

    def note(name: str, is_surely_a_file: bool) -> str:
        names[name] = names.get(name, False) or is_surely_a_file
        return name

    with_files_renamed(study, note)
    return [name for name, is_surely_a_file in names.items() if is_surely_a_file]


def _renamed(settings: S, renamed: Renaming) -> S:
    changes: dict[str, Any] = {}
    for key, field in type(settings).model_fields.items():
        value = getattr(settings, key)
        if isinstance(value, Settings):
            changes[key] = _renamed(value, renamed)
        elif isinstance(value, tuple) and value and isinstance(value[0], Settings):
            changes[key] = tuple(_renamed(row, renamed) for row in value)
        elif isinstance(value, str) and presentation(field).editor == "file":
            changes[key] = renamed(value, key != "python")
        elif key == "files":
            changes[key] = tuple(renamed(name, True) for name in value)
        elif key == "command" and value:
            changes[key] = tuple(_renamed_word(word, renamed) for word in value)
    return settings.model_copy(update=changes)


def _renamed_word(word: str, renamed: Renaming) -> str:
    option, equals, name = word.partition("=") if word.startswith("-") else ("", "", word)
    return f"{option}{equals}{name and renamed(name, False)}"
