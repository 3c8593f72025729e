"""Runs in every process of the packaged app, before the launcher."""

import os
import sys


def provide_streams() -> None:
    """A windowed build has none, and libraries write to them unasked."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115


def restore_library_path() -> None:
    """Keep our libraries from the programs we start. This process has read the path already."""
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.get("LD_LIBRARY_PATH_ORIG"):
        os.environ["LD_LIBRARY_PATH"] = original
    # Further processes of our own must then set the path up for themselves.
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"


if __name__ == "__main__":
    provide_streams()
    if sys.platform == "linux":
        restore_library_path()
