"""The names that Python source defines and imports."""

import ast
import warnings
from collections.abc import Iterator


def may_define(source: bytes, name: str) -> bool:
    """Whether running the source could give the name a meaning."""
    for node in _nodes(source):
        match node:
            case ast.FunctionDef(name=bound) | ast.Name(id=bound, ctx=ast.Store()) if bound == name:
                return True
            case ast.alias() if (node.asname or node.name) in (name, "*"):
                return True
    return False


def imported_names(source: bytes) -> Iterator[str]:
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
