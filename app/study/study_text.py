"""Writes a study as TOML, changing as little as it can of the text that the study came from."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping, MutableMapping
from contextlib import suppress
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from app.study.study import Study, unremarkable_keys
from oracles.settings import Settings, presentation

Content = Mapping[str, Any]

_STRING_OR_COMMENT = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}' r"|'''.*?'{3,5}" r'|"(?:\\.|[^"\\])*"' r"|'[^']*'|#[^\n]*", re.S
)
_TABLE_HEADING = re.compile(r"^[ \t]*\[+[ \t]*([a-z]+)[\w. \t]*\]+[ \t]*(?:#.*)?$", re.M)


def study_text(study: Study) -> str:
    """Comments, order and spelling survive, and a study that has not changed keeps its text."""
    original = study.origin.text if study.origin else ""
    text = original.replace("\r\n", "\n")
    written = _edited(text, study) or _afresh(study)
    written = _with_comments_of(text, written)
    return written.replace("\n", "\r\n") if "\r\n" in original else written


def _afresh(study: Study) -> str:
    document = tomlkit.document()
    for key, value in _brief(study).items():
        document[key] = _table(value) if isinstance(value, dict) else _item(value)
    return tomlkit.dumps(document)


def _edited(text: str, study: Study) -> str | None:
    """None where tomlkit cannot make the change: it garbles a few unusual layouts."""
    with suppress(TOMLKitError, ValueError, LookupError, TypeError):
        before, after = _meaning(text), study.to_dict()
        before["format"] = None  # So that it is written where it was left out.
        document, brief = tomlkit.parse(text), _brief(study)
        for key in ("problem", "solver"):
            if before[key]["name"] != after[key]["name"]:
                before[key] = dict.fromkeys(document.get(key, ()))
        _merge(document, before, after, brief, top=True)
        edited = tomlkit.dumps(document)
        return edited if _meaning(edited) == after else None
    return None


def _meaning(text: str) -> dict[str, Any]:
    return Study.from_dict(tomllib.loads(text)).to_dict()


def _brief(study: Study) -> dict[str, Any]:
    """All that a new file spells out."""
    content = study.to_dict()
    tables = {"problem": study.problem, "solver": study.solver, "run": study.run, **study.tables}
    for table, optional in unremarkable_keys(study).items():
        content[table] = {
            key: _trimmed(getattr(tables[table], key), value)
            for key, value in content[table].items()
            if key not in optional
        }
    return content


def _trimmed(setting: object, dumped: Any) -> Any:
    """Inner tables without their obscure, idle or empty defaults."""
    if isinstance(setting, tuple):
        return [_trimmed(*pair) for pair in zip(setting, dumped, strict=True)]
    if not isinstance(setting, Settings):
        return dumped
    fields, unused = type(setting).model_fields, setting.unused()
    return {
        key: _trimmed(getattr(setting, key), value)
        for key, value in dumped.items()
        if getattr(setting, key) != fields[key].default
        or (value and key not in unused and not presentation(fields[key]).advanced)
    }


def _merge(
    table: MutableMapping[str, Any],
    before: Content,
    after: Content,
    brief: Content,
    top: bool = False,
) -> None:
    """`before` is what `table` means as it stands, with the defaults that it leaves out."""
    for key in [key for key in table if key in before and key not in after]:
        del table[key]
    for key, value in after.items():
        old, written = before.get(key), table.get(key)
        if value in (old, written) or (key not in table and key not in brief):
            continue
        short = brief.get(key, value)
        if isinstance(value, dict) and isinstance(old, dict) and isinstance(written, dict):
            _merge(written, old, value, short)
        elif _is_rows(value) and _is_rows(old) and _is_rows(written):
            _merge_rows(written, list(old or ()), value, short)
        else:
            table[key] = _table(short) if top and isinstance(value, dict) else _item(short)


def _is_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _merge_rows(rows: Any, before: list[Content], after: list[Content], brief: Any) -> None:
    """The rows that go are those least like any that remain, so comments stay with their own."""

    def likeness(place: int) -> int:
        return max(sum(row.get(k) == v for k, v in before[place].items()) for row in after)

    while len(before) > len(after):
        place = min(reversed(range(len(before))), key=likeness)
        del rows[place], before[place]
    for arguments in zip(rows, before, after, brief, strict=False):
        _merge(*arguments)
    for row in brief[len(before) :]:
        rows.append(_item(row) if isinstance(rows, tomlkit.items.Array) else _table(row))


def _table(content: Content) -> Any:
    table = tomlkit.table()
    table.update({key: _item(value) for key, value in content.items()})
    return table


def _item(value: Any) -> Any:
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(k).as_string()} = {_item(v).as_string()}" for k, v in value.items())
        return tomlkit.value(f"{{ {', '.join(pairs)} }}")
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(_item(inner) for inner in value)
        return array.multiline(any(isinstance(inner, dict | list) for inner in value))
    if isinstance(value, str):  # tomlkit's own escapes include some that TOML 1.0 lacks.
        return tomlkit.value(json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f"))
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return tomlkit.item(int(value) if is_whole else value)


def _comments(text: str) -> Iterator[re.Match[str]]:
    return (found for found in _STRING_OR_COMMENT.finditer(text) if found[0].startswith("#"))


def _with_comments_of(original: str, text: str) -> str:
    """A comment whose setting has gone moves, with that line, to the head of its table."""
    kept = Counter(found[0].strip() for found in _comments(text))
    lost: dict[str, str] = {}
    for found in _comments(original):
        kept[comment := found[0].strip()] -= 1
        if kept[comment] < 0:
            line = original[original.rfind("\n", 0, found.start()) + 1 : found.end()].strip()
            table = ["", *_TABLE_HEADING.findall(original, 0, found.end())][-1]
            lost[table] = lost.get(table, "") + (line if line == comment else f"# {line}") + "\n"
    for table, lines in lost.items():
        place = _below_heading(text, table)
        text = f"{text[:place]}{lines}{text[place:]}"
    return text


def _below_heading(text: str, table: str) -> int:
    """Or the top of the file. What looks like a heading inside a string does not count."""
    masked = _STRING_OR_COMMENT.sub(lambda found: " " * len(found[0]), text)
    ends = (found.end() + 1 for found in _TABLE_HEADING.finditer(masked) if found[1] == table)
    return next((end for end in ends if end <= len(text)), 0)
