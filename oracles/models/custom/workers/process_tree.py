"""A process and its descendants, tied to our own life: they end even if we are killed outright.

Nothing inside a worker can promise that, as a model may hang in code that never yields. On
Windows a job object does it. Elsewhere a tiny guard leads the worker's process group, and ends
the group when its pipe from us closes.
"""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import psutil

from oracles.models.custom.workers import environment

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _KERNEL = ctypes.WinDLL("kernel32", use_last_error=True)
    _KERNEL.CreateJobObjectW.restype = _KERNEL.OpenProcess.restype = wintypes.HANDLE
    _CREATE_SUSPENDED = 0x4
    _SET_QUOTA_AND_TERMINATE = 0x101
    _EXTENDED_LIMITS = 9
    _KILL_ON_JOB_CLOSE = 0x2000

    class _ProcessGroup:
        def __init__(self, scratch: Path | None) -> None:
            flags = subprocess.CREATE_NO_WINDOW | _CREATE_SUSPENDED
            self.options: dict[str, Any] = {"creationflags": flags}
            self._job = wintypes.HANDLE(_KERNEL.CreateJobObjectW(None, None))
            # A 64-bit JOBOBJECT_EXTENDED_LIMIT_INFORMATION, whose fifth word is LimitFlags.
            limits = (ctypes.c_uint32 * 36)(0, 0, 0, 0, _KILL_ON_JOB_CLOSE)
            _KERNEL.SetInformationJobObject(
                self._job, _EXTENDED_LIMITS, limits, ctypes.sizeof(limits)
            )

        def hold(self, process: psutil.Process) -> None:
            handle = _KERNEL.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, process.pid)
            _KERNEL.AssignProcessToJobObject(self._job, wintypes.HANDLE(handle))
            _KERNEL.CloseHandle(wintypes.HANDLE(handle))
            process.resume()

        def end(self) -> None:
            _KERNEL.CloseHandle(self._job)

else:
    _GUARD = 'read -r line; [ -z "$1" ] || rm -rf -- "$1"; kill -s KILL -- "-$$"'

    class _ProcessGroup:
        def __init__(self, scratch: Path | None) -> None:
            self._guard = subprocess.Popen(
                ["/bin/sh", "-c", _GUARD, "simlattice-guard", str(scratch or "")],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={"PATH": os.defpath},
                process_group=0,
            )
            self.options: dict[str, Any] = {"process_group": self._guard.pid}

        def hold(self, process: psutil.Process) -> None:
            """It was born into the group."""

        def end(self) -> None:
            with contextlib.suppress(OSError):
                os.killpg(self._guard.pid, signal.SIGKILL)
            self._guard.communicate()


class ProcessTree:
    """`scratch` is a temporary folder, for the guard to remove should we be unable to."""

    def __init__(self, command: Sequence[str], folder: Path, scratch: Path | None) -> None:
        self._group = _ProcessGroup(scratch)
        options: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        try:
            options["env"] = environment.variables_for(command[0])
            with environment.standard_dll_search(command[0]):
                self.process: subprocess.Popen[bytes] = subprocess.Popen(
                    command, bufsize=0, cwd=folder, **options, **self._group.options
                )
        except BaseException:
            self._group.end()
            raise
        self._members: list[psutil.Process] = []
        with contextlib.suppress(psutil.NoSuchProcess):
            self._members = [psutil.Process(self.process.pid)]
            self._group.hold(self._members[0])

    def find_descendants(self) -> None:
        """Look for new descendants, which takes a walk through all of the machine's processes."""
        with contextlib.suppress(psutil.Error, IndexError):
            self._members = [self._members[0], *self._members[0].children(recursive=True)]

    def megabytes(self) -> float:
        total = 0
        for member in self._members:
            with contextlib.suppress(psutil.Error):
                total += member.memory_info().rss
        return total / 2**20

    def ask_for_traceback(self) -> None:
        """The runner answers this signal on standard error."""
        if sys.platform != "win32":
            self.process.send_signal(signal.SIGUSR1)

    def end(self) -> None:
        """Call this once."""
        self.find_descendants()  # A descendant may have left the group.
        for member in self._members:
            with contextlib.suppress(psutil.Error):
                member.kill()
        self._group.end()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(5)
