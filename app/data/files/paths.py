"""Finds a file that a study names, and reads its bytes."""

import stat
from pathlib import Path

from app.data import limits
from oracles.errors import InputError


def locate(file: str, folder: Path) -> Path:
    """Where a file named in a study is. A study written on Windows may use backslashes."""
    path, portable = folder / file, folder / file.replace("\\", "/")
    try:
        return portable if not path.exists() and portable.exists() else path
    except (OSError, ValueError):
        return path


def read_bytes(path: Path) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise InputError(f"{path} is {kind}, not a file.")
        limits.check(path.name, status.st_size, limits.FILE_BYTES, "bytes")
        return path.read_bytes()
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(
            f"The file {path} was not found. If it was moved or renamed, choose it again."
        ) from None
    except PermissionError:
        raise InputError(
            f"{path} cannot be read: permission was denied. Is it open in another program?"
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}.") from None
