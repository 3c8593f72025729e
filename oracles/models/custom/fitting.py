"""Fits a study to a Python file that the user has just chosen. None of the file's code is run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from oracles.models.custom.source.files import with_local_imports
from oracles.models.custom.source.outputs import outputs_returned
from oracles.models.custom.source.syntax import Definitions
from oracles.models.custom.source.variables import VariableUse, variables_read

FIRST_RANGE = {"low": 1, "high": 20}
"""No source says how far to search. Zero is left out, as it breaks many models."""

_GOALS = {"profit": "maximise", "cost": "minimise", "loss": "minimise", "revenue": "maximise"}

Table = dict[str, Any]
"""Settings as a study file holds them."""


@dataclass(frozen=True)
class Interface:
    """What a model's source shows. Either list may be incomplete, or empty."""

    has_simulate: bool
    variables: tuple[VariableUse, ...] = ()
    outputs: tuple[str, ...] = ()


def read_interface(script: Path) -> Interface:
    """Raises InputError for a file that cannot be read, or is not Python."""
    definitions = Definitions(with_local_imports(script))
    try:
        variables, outputs = variables_read(definitions), outputs_returned(definitions)
    except RecursionError:
        variables, outputs = (), ()
    return Interface(definitions.may_define("simulate", "simulate_batch"), variables, outputs)


def fitted(table: Table, interface: Interface, template: Table) -> Table:
    """The [problem] table, with what does not suit the model replaced or left out.

    The user's own entries stay unless the source rules them out. The `template`'s never stay,
    unless the source asks for them.
    """
    changed = dict(table)
    rows = list(table.get("variables", ()))
    is_template = _names(rows) == _names(template["variables"])
    if is_template or not _suit(rows, interface.variables):
        known = {row.get("name"): row for row in rows}
        changed["variables"] = [known.get(v.name) or _first_row(v) for v in interface.variables]
        if _names(changed["variables"]) != _names(rows):
            changed["variables"] = [_without(row, "start") for row in changed["variables"]]
            changed.pop("linear", None)
    if not interface.outputs and not is_template:
        return changed
    returned = {*interface.outputs, None}
    limits = table.get("limits", ())
    changed["limits"] = [row for row in limits if {row.get("output"), row.get("per")} <= returned]
    has_costs = any("cost" in row for row in changed["variables"])
    if not has_costs and table.get("objective") not in interface.outputs:
        changed = _without(changed, "objective") | _likely_objective(interface.outputs)
    return changed


def _likely_objective(outputs: Sequence[str]) -> Table:
    """The `objective` and `goal` that a name such as "total_cost" suggests, for a user to check."""
    for word, goal in _GOALS.items():
        if names := [name for name in outputs if word in name.lower()]:
            whole = min(names, key=lambda name: ("total" not in name.lower(), len(name)))
            return {"objective": whole, "goal": goal}
    return {"objective": outputs[0]} if len(outputs) == 1 else {}


def _suit(rows: Sequence[Table], variables: Sequence[VariableUse]) -> bool:
    asked = {variable.name for variable in variables if variable.by_name}
    return asked <= set(_names(rows)) and len(rows) >= len(variables)


def _first_row(variable: VariableUse) -> Table:
    values = {"choices": list(variable.choices)} if variable.choices else FIRST_RANGE
    return {"name": variable.name, **values}


def _names(rows: Sequence[Table]) -> list[object]:
    return [row.get("name") for row in rows]


def _without(table: Mapping[str, Any], key: str) -> Table:
    return {name: value for name, value in table.items() if name != key}
