"""Where compiled kernels are kept between runs."""

import hashlib
import os
import sys
from functools import cache
from pathlib import Path

import platformdirs

_SHARED_BY_KERNELS = ("compiled.py", "draws.py", "lanes.py", "../streams.py")


@cache
def cache_folder() -> Path:
    """A folder in the user's cache, for this build.

    A kernel's file is named for its own source and its callees', and this for what all share.
    """
    stamp = hashlib.blake2b(sys.version.encode(), digest_size=6)
    if getattr(sys, "frozen", False):
        program = Path(sys.executable).stat()
        stamp.update(f"{program.st_size} {program.st_mtime}".encode())
    else:
        for name in _SHARED_BY_KERNELS:
            stamp.update((Path(__file__).parent / name).read_bytes())
    chosen = os.environ.get("SIMLATTICE_CACHE")
    root = Path(chosen) if chosen else platformdirs.user_cache_path("simlattice", appauthor=False)
    return root / f"kernels-{stamp.hexdigest()}"
