"""The log file, which holds the details behind every error message."""

import logging
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from app.storage.home import home_folder


def log_path() -> Path:
    return home_folder() / "simlattice.log"


def start_log() -> None:
    logger = logging.getLogger("simlattice")
    logger.propagate = False
    for old in logger.handlers:
        old.close()
    logger.handlers = [logging.NullHandler()]
    with suppress(OSError):
        home_folder().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=2**20, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        logger.addHandler(handler)
