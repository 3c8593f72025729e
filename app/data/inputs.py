"""Gives the models their data, from files beside the study."""

from dataclasses import dataclass
from pathlib import Path

from app.data.calls import read_calls
from app.data.demand import read_demand
from app.data.opening import locate
from oracles.histories import CallHistory, DemandHistory
from oracles.sources import CallSource, DemandSource


@dataclass(frozen=True)
class FileInputs:
    """The paths in a study are relative to `folder`."""

    folder: Path

    def path(self, file: str) -> Path:
        return locate(file, self.folder)

    def demand(self, source: DemandSource) -> DemandHistory:
        return read_demand(source, self.folder)

    def calls(self, source: CallSource) -> CallHistory:
        return read_calls(source, self.folder)
