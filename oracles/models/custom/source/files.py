"""A model's code and data as they were when the run began."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from oracles.errors import InputError
from oracles.models.custom.source.syntax import imported_names

_MOST_BYTES = 200 * 2**20


@dataclass(frozen=True)
class Code:
    """With a `script`, `command` holds only the user's Python, if any.

    `files` are named relative to `folder`, and travel with the model. `fingerprint` also covers
    programs and files that are named by their full path, which stay where they are.
    """

    folder: str
    script: str | None
    command: tuple[str, ...]
    files: Mapping[str, bytes]
    fingerprint: str

    def is_in_place(self) -> bool:
        """Whether this machine has the very same files where the study had them."""
        folder = Path(self.folder)
        try:
            same = all(read_file(folder / name) == data for name, data in self.files.items())
        except InputError:
            return False
        return same and folder.is_dir()

    def unpack(self, scratch: Path) -> Path:
        """Write the files below `scratch`, and return what stands for the study's folder."""
        depth = max((name.split("/").count("..") for name in self.files), default=0)
        folder = scratch.joinpath(*["study"] * depth)
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in self.files.items():
            path = Path(os.path.normpath(folder / name))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
            path.chmod(0o700)
        return folder


def gather(folder: Path, script: str | None, command: Sequence[str], listed: Iterable[str]) -> Code:
    """Read everything that the model is known to consist of."""
    folder = folder.resolve()
    found = with_local_imports(folder / script) if script else {}
    found |= {folder / name: read_file(folder / name) for name in listed}
    fixed = {}
    for word, path in _files_named(command, folder):
        if path.suffix == ".py":
            found |= with_local_imports(path)
        if script or Path(word).is_absolute():
            fixed[word] = _digest(path)
        else:
            found[path] = read_file(path)
    files = dict(sorted((_relative(path, folder), data) for path, data in found.items()))
    script = script and _relative(folder / script, folder)
    digests = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    fingerprint = hashlib.sha256(json.dumps([script, command, digests, fixed]).encode()).hexdigest()
    return Code(str(folder), script, tuple(command), files, fingerprint)


def _files_named(command: Sequence[str], folder: Path) -> list[tuple[str, Path]]:
    """Files named as a word, as --option=FILE, or as Python's -m MODULE."""
    words = [*command, *(word.partition("=")[2] for word in command)]
    named = [(word, folder / word) for word in words if word and is_file(folder / word)]
    for option, word in zip(command, command[1:], strict=False):  # noqa: RUF007
        if option == "-m" and (top := word.partition(".")[0]).isidentifier():
            named += [(word, path) for path in modules_named(top, folder)]
    return named


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:  # A program may be runnable without being readable.
        return ""


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # It is on another drive.
        return path.name


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (Path.is_file raises on a very long name)


def read_file(path: Path) -> bytes:
    if not is_file(path):
        raise InputError(f"The model needs the file {path}, which is not there.")
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise InputError(
                f"{path} is over {_MOST_BYTES >> 20} MB, too large to send with the model. "
                "Leave it out of the study, and let the model open it by its full path."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"The model's file {path} cannot be read: {error.strerror}.") from None


def with_local_imports(script: Path) -> dict[Path, bytes]:
    """A script, and the modules and packages beside it that it imports, however indirectly."""
    found: dict[Path, bytes] = {}
    waiting = [script]
    while waiting:
        path = waiting.pop()
        if path not in found:
            found[path] = read_file(path)
            for name in set(imported_names(found[path])):
                waiting += modules_named(name, script.parent)
    return found


def modules_named(name: str, folder: Path) -> list[Path]:
    package = folder / name
    inside = package.rglob("*.py") if os.path.isdir(package) else ()  # noqa: PTH112 (as above)
    return [path for path in (folder / f"{name}.py", *inside) if is_file(path)]
