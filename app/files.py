"""Writing files so that a failure destroys nothing."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from oracles.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch file to write, which takes the place of `path` only once it is complete."""
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".{uuid.uuid4().hex[:12]}{target.suffix}"
    try:
        if target.exists() and not target.is_file():
            raise OSError(0, "That is a folder or a device, not a file")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "The file is read-only")
        scratch.touch()
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.is_file():
            shutil.copymode(target, scratch)
        scratch.replace(target)
        _flush_folder(target.parent)
    except OSError as error:
        cause = error.strerror or error
        raise InputError(
            f"{path} could not be saved: {cause}. Nothing was changed; try another folder."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: Path, text: str) -> None:
    try:
        content = text.encode()
    except UnicodeEncodeError as error:
        near = ascii(text[max(error.start - 20, 0) : error.end + 20])
        raise InputError(f"{path} could not be saved: {near} is not valid text.") from None
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def _flush_folder(folder: Path) -> None:
    """Makes a renaming outlast a power cut. Windows cannot open a folder, and has no need to."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
