"""The outputs that a Python model returns, as far as its source spells them out."""

import ast
from collections.abc import Iterator

from oracles.models.custom.source.syntax import Definitions, called_name, text_of


def outputs_returned(definitions: Definitions) -> tuple[str, ...]:
    functions = definitions.entry_points("simulate", "simulate_batch")
    seen: set[ast.AST] = set()
    names = (name for f in functions for name in _returned(f, definitions, seen))
    return tuple(dict.fromkeys(filter(None, names)))


def _returned(
    function: ast.FunctionDef, definitions: Definitions, seen: set[ast.AST]
) -> Iterator[str | None]:
    for statement in _own_returns(function):
        yield from _keys(statement.value, function, definitions, seen)


def _own_returns(node: ast.AST) -> Iterator[ast.Return]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Return):
            yield child
        elif not isinstance(child, ast.FunctionDef):
            yield from _own_returns(child)


def _keys(
    value: ast.expr | None, scope: ast.AST, definitions: Definitions, seen: set[ast.AST]
) -> Iterator[str | None]:
    """The keys of the dict that an expression gives."""

    def keys(part: ast.expr | None) -> Iterator[str | None]:
        return _keys(part, scope, definitions, seen)

    if value is None or value in seen:
        return
    seen.add(value)
    match value:
        case ast.Dict():
            for key, item in zip(value.keys, value.values, strict=True):
                if key is None:
                    yield from keys(item)
                elif not isinstance(item, ast.List | ast.JoinedStr) and text_of(item) is None:
                    yield text_of(key)
        case ast.Call() if called_name(value) == "dict":
            yield from (name for argument in value.args for name in keys(argument))
            yield from (keyword.arg for keyword in value.keywords)
        case ast.Call() if function := definitions.callee(value):
            yield from _returned(function, definitions, seen)
        case ast.BinOp(left=one, right=other) | ast.IfExp(body=one, orelse=other):
            yield from (*keys(one), *keys(other))
        case ast.Name() | ast.Attribute():
            yield from _keys_stored(value, scope, definitions, seen)


def _keys_stored(
    holder: ast.expr, scope: ast.AST, definitions: Definitions, seen: set[ast.AST]
) -> Iterator[str | None]:
    """An attribute may be filled anywhere, and a plain name only in its own function."""
    name = _last_name(holder)
    for node in ast.walk(scope) if isinstance(holder, ast.Name) else definitions.nodes:
        match node:
            case ast.Assign(targets=[target]) | ast.AnnAssign(target=target):
                if _last_name(target) == name:
                    yield from _keys(node.value, scope, definitions, seen)
            case ast.Subscript(ctx=ast.Store()) if _last_name(node.value) == name:
                yield text_of(node.slice)


def _last_name(node: ast.expr) -> str | None:
    return getattr(node, "id", None) or getattr(node, "attr", None)
