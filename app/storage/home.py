"""The folder that the app keeps its own files in."""

import os
from pathlib import Path

import platformdirs


def home_folder() -> Path:
    """Where history, preferences and the log live. SIMLATTICE_HOME moves it."""
    chosen = os.environ.get("SIMLATTICE_HOME")
    return Path(chosen) if chosen else platformdirs.user_data_path("simlattice", appauthor=False)
