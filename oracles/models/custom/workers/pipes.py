"""Talks to a process without ever blocking on it. Windows cannot poll pipes, so threads read."""

import contextlib
import queue
import subprocess
import threading
from collections import deque
from typing import IO

from oracles.models.custom.workers.protocol import WorkerError

_CHUNK_BYTES = 2**15
_MOST_CHUNKS = 1024
_LONGEST_LINE = 2**22
_FITS_ANY_PIPE = 4000
_KEPT_ERROR_BYTES = 4000


class Pipes:
    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin and process.stdout and process.stderr  # noqa: PT018
        self._stdin = process.stdin
        self._chunks: deque[bytes] = deque()
        self._wake_ups: queue.SimpleQueue[None] = queue.SimpleQueue()
        self._lines_read = self._lines_due = 0
        self._lines: deque[bytes] = deque()
        self._partial = b""
        self._error_tail = b""
        self.ended = False
        self._readers = [
            threading.Thread(target=read, args=(pipe,), name="model-pipe", daemon=True)
            for read, pipe in ((self._read, process.stdout), (self._drain, process.stderr))
        ]
        for reader in self._readers:
            reader.start()

    @property
    def error_text(self) -> str:
        """The end of what the process wrote to standard error."""
        return self._error_tail.decode(errors="replace")

    def send(self, line: bytes, replies: int) -> None:
        """Only the last reply wakes the caller early, as waking takes time from the workers."""
        self._lines_due = self._lines_read + replies
        if len(line) <= _FITS_ANY_PIPE:
            self._write(line)
        else:
            threading.Thread(target=self._write, args=(line,), daemon=True).start()

    def line(self, timeout: float) -> bytes | None:
        """The next line, or None if there is none yet."""
        if not self._lines and not self._chunks:
            with contextlib.suppress(queue.Empty):
                self._wake_ups.get(timeout=timeout)
        while not self._lines and self._chunks:
            chunk = self._chunks.popleft()
            self.ended = not chunk
            *whole, self._partial = (self._partial + (chunk or b"\n")).split(b"\n")
            self._lines.extend(line for line in whole if line.strip())
            if len(self._partial) > _LONGEST_LINE:
                raise WorkerError(f"It wrote a line of over {_LONGEST_LINE >> 20} MB.")
        return self._lines.popleft() if self._lines else None

    def close(self) -> None:
        """Call this once the process has ended."""
        with contextlib.suppress(OSError):
            self._stdin.close()
        for reader in self._readers:
            reader.join(0.2)

    def _write(self, data: bytes) -> None:
        # If the process has gone, waiting for its reply will find out why.
        with contextlib.suppress(OSError, ValueError):
            while data:
                data = data[self._stdin.write(data) :]

    def _read(self, pipe: IO[bytes]) -> None:
        with pipe, contextlib.suppress(OSError):
            while len(self._chunks) < _MOST_CHUNKS and (chunk := pipe.read(_CHUNK_BYTES)):
                self._lines_read += chunk.count(b"\n")
                self._chunks.append(chunk)
                if self._lines_read >= self._lines_due:
                    self._wake_ups.put(None)
        self._chunks.append(b"")
        self._wake_ups.put(None)

    def _drain(self, pipe: IO[bytes]) -> None:
        with pipe, contextlib.suppress(OSError):
            while chunk := pipe.read(_CHUNK_BYTES):
                self._error_tail = (self._error_tail + chunk)[-_KEPT_ERROR_BYTES:]
