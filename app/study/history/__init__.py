"""Every run is recorded, so that it can be looked at again or resumed after a crash."""

from app.study.history.archive import History
from app.study.history.entry import Entry, Status
from app.study.history.overlay import overlay
from app.study.history.recorded_run import RecordedRun

__all__ = ["Entry", "History", "RecordedRun", "Status", "overlay"]
