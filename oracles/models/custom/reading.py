"""What can be learnt from a model's source without running it."""

import ast
import os
import warnings
from collections.abc import Iterator
from pathlib import Path

from oracles.errors import InputError

_MOST_BYTES = 200 * 2**20


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (Path.is_file raises on a very long name)


def read_file(path: Path) -> bytes:
    if not is_file(path):
        raise InputError(f"The model needs the file {path}, which is not there.")
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise InputError(
                f"{path} is over {_MOST_BYTES >> 20} MB, too large to send with the model. "
                "Leave it out of the study, and let the model open it by its full path."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"The model's file {path} cannot be read: {error.strerror}.") from None


def with_local_imports(script: Path) -> dict[Path, bytes]:
    """A script, and the modules and packages beside it that it imports, however indirectly."""
    found: dict[Path, bytes] = {}
    waiting = [script]
    while waiting:
        path = waiting.pop()
        if path not in found:
            found[path] = read_file(path)
            for name in set(_imported_names(found[path])):
                waiting += modules_named(name, script.parent)
    return found


def modules_named(name: str, folder: Path) -> list[Path]:
    package = folder / name
    inside = package.rglob("*.py") if os.path.isdir(package) else ()  # noqa: PTH112 (as above)
    return [path for path in (folder / f"{name}.py", *inside) if is_file(path)]


def may_define(source: bytes, name: str) -> bool:
    """Whether running the source could give the name a meaning."""
    for node in _nodes(source):
        match node:
            case ast.FunctionDef(name=bound) | ast.Name(id=bound, ctx=ast.Store()) if bound == name:
                return True
            case ast.alias() if (node.asname or node.name) in (name, "*"):
                return True
    return False


def _imported_names(source: bytes) -> Iterator[str]:
    for node in _nodes(source):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _nodes(source: bytes) -> Iterator[ast.AST]:
    """Nothing for faulty source: the worker will report it, with the line."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.walk(ast.parse(source))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return iter(())
