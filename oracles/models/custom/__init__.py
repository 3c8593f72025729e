"""The user's own simulation: a Python file or any program, run in worker processes.

Names load on first use, as a packaged app starts every worker by importing `runner` from here.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from oracles.models.custom.checking import ModelCheck, check_model
    from oracles.models.custom.settings import CustomSettings
    from oracles.models.custom.template import write_template

__all__ = ["CustomSettings", "ModelCheck", "check_model", "write_template"]

_HOMES = {
    "CustomSettings": "settings",
    "ModelCheck": "checking",
    "check_model": "checking",
    "write_template": "template",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(name)
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
