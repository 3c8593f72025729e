"""Writing files so that a failure destroys nothing."""

import os
import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from oracles.errors import InputError

Printer = Callable[[Path, str], None]
"""Writes HTML to a file as PDF. That takes Qt, so the window or the command line supplies it."""

_ACCESS_DENIED, _SHARING_VIOLATION, _LOCK_VIOLATION = 5, 32, 33
"""Windows' error codes."""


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
        raise InputError(f"{path} could not be saved: {_why(error, target)}") from error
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


def same_file(one: Path, other: Path) -> bool:
    """Also through links, and on a disk that ignores case. Neither need exist."""
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return os.path.normcase(os.path.abspath(one)) == os.path.normcase(os.path.abspath(other))  # noqa: PTH100


def require_not_read(path: Path, files_read: Iterable[Path]) -> None:
    if any(same_file(path, read) for read in files_read):
        raise InputError(
            f"{path.name} is a file that this study reads, so an export cannot replace it. "
            "Choose another name."
        )


def _why(error: OSError, target: Path) -> str:
    if _is_held_open(error, target):
        return (
            "It is open in another program, such as Excel. Nothing was changed; "
            "close it there and try again, or choose another name."
        )
    return f"{error.strerror or error}. Nothing was changed; try another folder."


def _is_held_open(error: OSError, target: Path) -> bool:
    """Windows reports a file in use as a sharing or lock violation, or, when it is to be replaced,
    as denied access. By then the scratch file has shown that the folder can be written to.
    """
    code = getattr(error, "winerror", None)
    replaced = error.filename2 is not None and Path(error.filename2) == target
    return code in (_SHARING_VIOLATION, _LOCK_VIOLATION) or (code == _ACCESS_DENIED and replaced)


def _flush_folder(folder: Path) -> None:
    """Makes a renaming outlast a power cut. Windows cannot open a folder, and has no need to."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
