"""The names that Python source defines and imports."""

import ast
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path

from oracles.errors import InputError

_UNREADABLE = (SyntaxError, ValueError, RecursionError, MemoryError)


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


class Definitions:
    """The functions, classes and constants of a script and of the modules that come with it."""

    def __init__(self, sources: Mapping[Path, bytes]) -> None:
        """The script comes first. Raises InputError if it is not Python."""
        (script, self._script), *others = sources.items()
        try:
            self.nodes = list(ast.walk(_parsed(self._script)))
        except _UNREADABLE as error:
            place = f", line {line}" if (line := getattr(error, "lineno", None)) else ""
            reason = getattr(error, "msg", "it cannot be read")
            raise InputError(f"{script.name}{place} is not valid Python: {reason}.") from None
        self.nodes += [node for _, source in others for node in _nodes(source)]
        self._named: dict[str, ast.AST] = {}
        self._classes: dict[ast.AST, ast.ClassDef] = {}
        self._called = {node.func for node in self.nodes if isinstance(node, ast.Call)}
        for node in self.nodes:
            match node:
                case ast.FunctionDef(name=name):
                    self._named.setdefault(name, node)
                case ast.ClassDef(name=name, body=body):
                    self._classes |= dict.fromkeys(body, node)
                    for member in body:
                        if getattr(member, "name", None) == "__init__":
                            self._named.setdefault(name, member)
                case ast.Assign(targets=[ast.Name(id=name)], value=value):
                    self._named.setdefault(name, value)

    def may_define(self, *names: str) -> bool:
        return any(may_define(self._script, name) for name in names)

    def entry_points(self, *names: str) -> list[ast.FunctionDef]:
        found = (self._named.get(name) for name in names if self.may_define(name))
        return [function for function in found if isinstance(function, ast.FunctionDef)]

    def callee(self, call: ast.Call) -> ast.FunctionDef | None:
        """The function, method or constructor of that name, if the model has one."""
        found = self._named.get(called_name(call))
        return found if isinstance(found, ast.FunctionDef) else None

    def is_called(self, node: ast.AST) -> bool:
        return node in self._called

    def class_of(self, method: ast.AST) -> ast.ClassDef | None:
        return self._classes.get(method)

    def literal(self, value: ast.AST) -> ast.AST:
        """What a name was first set to, without any array() around it."""
        if isinstance(value, ast.Name):
            value = self._named.get(value.id, value)
        if isinstance(value, ast.Call) and called_name(value) == "array" and value.args:
            return value.args[0]
        return value


def called_name(call: ast.Call) -> str:
    return getattr(call.func, "id", "") or getattr(call.func, "attr", "")


def text_of(node: ast.AST | None) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _nodes(source: bytes) -> Iterator[ast.AST]:
    """Nothing for faulty source: the worker will report it, with the line."""
    try:
        return ast.walk(_parsed(source))
    except _UNREADABLE:
        return iter(())


def _parsed(source: bytes) -> ast.Module:
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(source)
