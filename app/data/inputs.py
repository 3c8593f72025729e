"""Gives the models their data, from files beside the study."""

from dataclasses import dataclass
from pathlib import Path

from app.data.demand import read_demand
from oracles.errors import InputError
from oracles.histories import CallHistory, DemandHistory
from oracles.sources import CallSource, DemandSource


@dataclass(frozen=True)
class FileInputs:
    folder: Path

    def path(self, file: str) -> Path:
        return self.folder / file

    def demand(self, source: DemandSource) -> DemandHistory:
        return read_demand(source, self.folder)

    def calls(self, source: CallSource) -> CallHistory:
        raise InputError("Call tables cannot be read yet.")
