"""Studies as TOML files that a person can read and edit."""

import codecs
import tomllib
from collections.abc import Mapping, MutableMapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomlkit

from app.study.files import write_text
from app.study.relocation import relocated
from app.study.study import Origin, Study, unremarkable_keys
from oracles.errors import InputError

_MOST_BYTES = 20 * 2**20


class ChangedOnDiskError(InputError):
    """The file is no longer what was opened, so saving would overwrite someone's changes."""


def load_study(path: str | Path) -> Study:
    """Read a study file, or raise InputError. This runs no code and reads no data."""
    path = Path(path).absolute()
    try:
        text = _read(path)
        return replace(parse_study(text, path.parent), origin=Origin(path, text))
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def parse_study(text: str, folder: Path) -> Study:
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = " In a path, write / in place of \\." if "\\" in text else ""
        raise InputError(f"This is not a valid study file: {error}.{hint}") from None
    return Study.from_dict(content, folder)


def save_study(study: Study, path: str | Path, *, overwrite_changes: bool = False) -> Study:
    """Save atomically, keeping the file's comments, and return the study as it now stands.

    Raises InputError if the study's own file has changed since it was read, unless told not to.
    """
    path = Path(path).absolute()
    own = study.origin and study.origin.path == path and path.is_file()
    if study.origin and own and not overwrite_changes and _read(path) != study.origin.text:
        raise ChangedOnDiskError(
            f"{path.name} has been changed since you opened it, perhaps in another window."
        )
    moved = relocated(study, path.parent)
    text = study_text(moved)
    write_text(path, text)
    return replace(moved, origin=Origin(path, text))


def study_text(study: Study) -> str:
    """The study as TOML, laid over the text it came from so that comments and order survive."""
    content, optional = study.to_dict(), unremarkable_keys(study)
    document = tomlkit.parse(study.origin.text if study.origin else "")
    for table, keys in optional.items():
        written = document.get(table, {})
        content[table] = {k: v for k, v in content[table].items() if k not in keys or k in written}
    content["problem"] |= _brief_sources(study, content["problem"], document.get("problem", {}))
    _merge(document, content, top=True)
    return tomlkit.dumps(document)


def _brief_sources(
    study: Study, problem: Mapping[str, Any], written: Mapping[str, Any]
) -> dict[str, Any]:
    """Tables inside [problem], without the defaults that the file did not spell out."""
    brief = study.problem.model_dump(mode="json", exclude_defaults=True)
    return {
        key: {k: v for k, v in value.items() if k in brief[key] or k in written.get(key, ())}
        for key, value in problem.items()
        if isinstance(value, dict) and key in brief and isinstance(written.get(key, {}), Mapping)
    }


def _merge(table: MutableMapping[str, Any], content: Mapping[str, Any], top: bool = False) -> None:
    for key in [key for key in table if key not in content]:
        del table[key]
    for key, value in content.items():
        old = table.get(key)
        if isinstance(value, dict) and (top or isinstance(old, MutableMapping)):
            if not isinstance(old, MutableMapping):
                table[key] = tomlkit.table()
            _merge(table[key], value)
        elif _is_rows(value) and _is_rows(old):
            _merge_rows(old, value)
        elif key not in table or old != value:
            table[key] = _inline(value)


def _is_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, Mapping) for v in value)


def _merge_rows(old: Any, rows: list[dict[str, Any]]) -> None:
    while len(old) > len(rows):
        del old[-1]
    for written, row in zip(old, rows, strict=False):
        _merge(written, row)
    for row in rows[len(old) :]:
        old.append(_inline(row) if isinstance(old, tomlkit.items.Array) else row)


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(inner) for key, inner in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(_inline(inner) for inner in value)
        return array.multiline(any(isinstance(inner, dict | list) for inner in value))
    return value


def _read(path: Path) -> str:
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise InputError("This is too large to be a study file.")
        raw = path.read_bytes()
        wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return raw.decode("utf-16" if wide else "utf-8-sig")
    except OSError as error:
        raise InputError(f"It cannot be opened: {error.strerror} ({path}).") from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise InputError(f"Line {line} is not UTF-8 text. Save the study as UTF-8.") from None
