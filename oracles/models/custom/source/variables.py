"""The variables that a Python model reads from its plan, as far as its source shows them."""

import ast
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from oracles.models.custom.source.syntax import Definitions, called_name, text_of

_COPIES = {"array", "asarray", "list", "tuple"}
_CONVERSIONS = {"int", "float", "str"}
_PAIRINGS = {"zip", "dot", "minimum", "maximum"}
_MOST_PLACES = 1_000


@dataclass(frozen=True)
class VariableUse:
    """`choices` are the texts that it is compared with, or looked up among."""

    name: str
    choices: tuple[str, ...] = ()
    by_name: bool = False
    """Whether the model asks for this very name, and not just for a place in the plan."""


def variables_read(definitions: Definitions) -> tuple[VariableUse, ...]:
    uses = _PlanUses(definitions)
    for function in definitions.entry_points("simulate", "simulate_batch", "feasible"):
        uses.follow(function, _parameters(function)[:1])
    return uses.variables()


@dataclass
class _PlanUses:
    """Follows the plan through assignments, calls and the attributes that it is stored in."""

    definitions: Definitions
    keys: dict[ast.AST, str | int] = field(default_factory=dict)
    """By expression, the name or the place of the variable that it reads."""
    labels: dict[str, str | int] = field(default_factory=dict)
    """The names that the model gives to what it reads."""
    length: int = 0
    followed: set[tuple[ast.AST, str]] = field(default_factory=set)

    def follow(self, scope: ast.AST, spellings: list[str]) -> None:
        for spelling in spellings:
            if (scope, spelling) not in self.followed:
                self.followed.add((scope, spelling))
                for node in _within(scope, spelling):
                    self._note(node, scope, spelling)

    def variables(self) -> tuple[VariableUse, ...]:
        self._note_labels()
        keys = list(dict.fromkeys([*self.keys.values(), *self.labels.values()]))
        named = [key for key in keys if isinstance(key, str)]
        count = max([self.length, *(key + 1 for key in keys if isinstance(key, int))])
        labels = {key: label for label, key in reversed(self.labels.items())}
        unplaced = [name for name in named if name not in map(labels.get, range(count))]
        choices = self._choices()
        found = {}
        for place in range(min(count, _MOST_PLACES)):
            is_read = place in keys
            spare = unplaced.pop(0) if unplaced and not is_read else f"x{place + 1}"
            found[labels.get(place, spare)] = choices.get(place, [])
        found |= {name: choices.get(name, found.get(name, [])) for name in named}
        return tuple(
            VariableUse(name, tuple(dict.fromkeys(texts)), name in named)
            for name, texts in found.items()
        )

    def _note(self, node: ast.AST, scope: ast.AST, spelling: str) -> None:
        is_plan = partial(_is_copy, spelling)
        match node:
            case ast.Attribute(value=value, attr=name) if _spelling(value) == spelling:
                if not name.startswith("_") and not self.definitions.is_called(node):
                    self.keys[node] = name
            case ast.Subscript(value=value, slice=ast.Constant(str() | int() as key)):
                if is_plan(value):
                    self.keys[node] = key
            case ast.Assign(targets=[ast.Tuple(elts=targets)], value=value) if is_plan(value):
                self._note_unpacking(targets)
            case ast.Assign(targets=[target], value=value) if _spelling(value) == spelling:
                owner = self.definitions.class_of(scope) if "." in _spelling(target) else None
                self.follow(owner or scope, [_spelling(target)] if _spelling(target) else [])
            case ast.BinOp(left=left, right=right) if is_plan(left) or is_plan(right):
                self._note_length([left, right])
            case ast.Call():
                self._note_call(node, is_plan)

    def _note_call(self, call: ast.Call, is_plan: Callable[[ast.AST], bool]) -> None:
        places = [i for i, argument in enumerate(call.args) if is_plan(argument)]
        if places and called_name(call) in _PAIRINGS:
            self._note_length(call.args)
        if function := self.definitions.callee(call):
            names = _parameters(function)
            self.follow(function, [names[i] for i in places if i < len(names)])
            self.follow(function, [k.arg for k in call.keywords if k.arg and is_plan(k.value)])
            if any(isinstance(a, ast.Starred) and is_plan(a.value) for a in call.args[:1]):
                spread = names[: len(names) - len(call.args) + 1 - len(call.keywords)]
                self._note_unpacking([ast.Name(name) for name in spread])

    def _note_unpacking(self, targets: list[ast.expr]) -> None:
        if not any(isinstance(target, ast.Starred) for target in targets):
            self.length = max(self.length, len(targets))
            for place, target in enumerate(targets):
                self._label(target, place)

    def _note_length(self, partners: list[ast.expr]) -> None:
        """A plan that is paired off with a list is as long as that list."""
        for partner in map(self.definitions.literal, partners):
            if isinstance(partner, ast.List | ast.Tuple):
                self.length = max(self.length, len(partner.elts))

    def _note_labels(self) -> None:
        for node in self.definitions.nodes:
            match node:
                case ast.Assign(targets=[ast.Tuple(elts=targets)], value=ast.Tuple(elts=values)):
                    for target, value in zip(targets, values, strict=False):
                        self._label(target, self._key(value))
                case ast.Assign(targets=[target], value=value):
                    self._label(target, self._key(value))

    def _label(self, target: ast.expr, key: str | int | None) -> None:
        name = _spelling(target).rpartition(".")[2]
        if key is not None and name.strip("_"):
            self.labels.setdefault(name, key)

    def _key(self, node: ast.AST) -> str | int | None:
        if isinstance(node, ast.Call) and called_name(node) in _CONVERSIONS and node.args:
            return self._key(node.args[0])
        return self.keys.get(node)

    def _choices(self) -> dict[str | int, list[str]]:
        choices: dict[str | int, list[str]] = {}
        for node in self.definitions.nodes:
            for subject, options in self._comparisons(node):
                key = self.keys.get(subject, self.labels.get(_spelling(subject).split(".")[-1]))
                if key is not None:
                    choices.setdefault(key, []).extend(filter(None, map(text_of, options)))
        return choices

    def _comparisons(self, node: ast.AST) -> Iterator[tuple[ast.AST, list[ast.expr | None]]]:
        def members(value: ast.expr) -> list[ast.expr | None]:
            literal = self.definitions.literal(value)
            return list(getattr(literal, "keys", None) or getattr(literal, "elts", [literal]))

        match node:
            case ast.Compare(left=left, comparators=[right]):
                yield left, members(right)
            case ast.Subscript(value=table, slice=subject):
                if isinstance(self.definitions.literal(table), ast.Dict):
                    yield subject, members(table)
            case ast.Match(subject=subject, cases=cases):
                patterns = (part for case in cases for part in ast.walk(case.pattern))
                yield subject, [p.value for p in patterns if isinstance(p, ast.MatchValue)]


def _is_copy(spelling: str, value: ast.AST) -> bool:
    if isinstance(value, ast.Call) and called_name(value) in _COPIES and value.args:
        return _is_copy(spelling, value.args[0])
    return _spelling(value) == spelling


def _within(scope: ast.AST, spelling: str) -> Iterator[ast.AST]:
    """In source order, but for inner scopes that use the name for something else."""
    for child in ast.iter_child_nodes(scope):
        if isinstance(child, ast.FunctionDef | ast.Lambda):
            own = _parameters(child)
        else:
            targets = (part.target for part in getattr(child, "generators", ()))
            own = [_spelling(name) for target in targets for name in ast.walk(target)]
        if spelling not in own:
            yield child
            yield from _within(child, spelling)


def _parameters(function: ast.FunctionDef | ast.Lambda) -> list[str]:
    names = [argument.arg for argument in (*function.args.posonlyargs, *function.args.args)]
    return names[1:] if names[:1] == ["self"] else names


def _spelling(node: ast.AST) -> str:
    """Such as "x" or "self.plan"; empty for any other expression."""
    match node:
        case ast.Name(id=name):
            return name
        case ast.Attribute(value=ast.Name(id="self"), attr=name):
            return f"self.{name}"
    return ""
