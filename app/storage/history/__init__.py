"""Every job is recorded, so that it can be looked at again or carried on."""

from app.storage.history.archive import History
from app.storage.history.entry import RESUMABLE, Entry, Record, Status

__all__ = ["RESUMABLE", "Entry", "History", "Record", "Status"]
