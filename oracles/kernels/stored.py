"""Keeps a compiled kernel on disk. A fault there costs a recompile and nothing more.

numba's own cache fails on an empty file, runs damaged machine code, and after a failed write can
point at the code of an older source. Here each file stands alone, and carries a checksum.
"""

import hashlib
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, serialize

from oracles.kernels.cache import cache_folder

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class StoredKernel(caching.NullCache):  # type: ignore[misc]
    """Takes the place of a numba dispatcher's cache."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        source_stamp(function.__module__)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):
            path = self._path(signature, context.codegen())
            content = path.read_bytes()
            checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if checksum == _checksum(path, code):
                return compiler.CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # It holds addresses in this process.
            return
        path, code = self._path(signature, compiled.codegen), serialize.dumps(compiled._reduce())
        scratch = path.with_name(f"{uuid.uuid4().hex[:12]}.part")
        with suppress(OSError):
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                scratch.write_bytes(_checksum(path, code) + code)
                scratch.replace(path)
            finally:
                scratch.unlink(missing_ok=True)

    def _path(self, signature: Any, codegen: Any) -> Path:
        function = self._function
        made_from = (
            function.__module__,
            function.__qualname__,
            sorted(_ingredients(function)),
            signature,
            codegen.magic_tuple(),
            numba.__version__,
        )
        stamp = hashlib.sha256(repr(made_from).encode()).hexdigest()[:24]
        return cache_folder() / f"{function.__name__}-{stamp}.kernel"


def _checksum(path: Path, code: bytes) -> bytes:
    """It covers the name too, so one kernel's code cannot pass for another's."""
    return hashlib.sha256(path.name.encode() + code).digest()


def _ingredients(function: Callable[..., Any]) -> set[str]:
    """The sources and numbers that are compiled into a function, through all that it calls."""
    found, seen, waiting = set(), {function}, [function]
    while waiting:
        each = waiting.pop()
        found.add(source_stamp(each.__module__))
        named: dict[str, Any] = {
            name: each.__globals__.get(name) for name in each.__code__.co_names
        }
        cells = (cell.cell_contents for cell in each.__closure__ or ())
        named.update(zip(each.__code__.co_freevars, cells, strict=True))
        for name, value in named.items():
            if isinstance(value, int | float | tuple):
                found.add(f"{each.__qualname__} {name} {value}")
            elif numba.extending.is_jitted(value):
                found.add(f"{each.__qualname__} {name} {value.py_func.__qualname__}")
                waiting += {value.py_func} - seen
                seen.add(value.py_func)
    return found


@cache
def source_stamp(module: str) -> str:
    """Ask as the module is imported, since its file may be edited before it is compiled.

    A packaged app needs none, as its cache folder is named for the build.
    """
    if getattr(sys, "frozen", False):
        return ""
    file = getattr(sys.modules.get(module), "__file__", None)
    return hashlib.sha256(Path(file).read_bytes()).hexdigest() if file else uuid.uuid4().hex
