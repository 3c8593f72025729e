"""Measures an xls workbook before calamine opens it, as a damaged one can claim any size."""

import struct
from collections.abc import Iterator

import numpy as np

from app.data import limits
from oracles.errors import InputError

_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64
_SHEET_START, _DIMENSIONS, _SHARED_TEXTS = 0x0809, 0x0200, 0x00FC
# Formula, RK runs, the three kinds of label, number, true-or-false and RK.
_CELL_RECORDS = {0x0006, 0x00BD, 0x00D6, 0x00FD, 0x0204, 0x0203, 0x0205, 0x027E}


def check_xls(data: bytes, where: str) -> None:
    """Raises ValueError or LookupError for a file that is damaged."""
    try:
        earlier = height = width = 0
        for kind, body in _records(_workbook_stream(data, where)):
            if kind == _SHEET_START:
                earlier, height, width = earlier + height * width, 0, 0
            elif kind in _CELL_RECORDS:
                row, column = struct.unpack_from("<HH", body)
                run = (len(body) - 6) // 6 if kind == 0x00BD else 1
                height, width = max(height, row + 1), max(width, column + run)
            elif kind == _DIMENSIONS and len(body) == 14:
                top, bottom, left, right = struct.unpack_from("<IIHH", body)
                if bottom > 65536 or right > 257 or (bottom and top > bottom) or left > right > 0:
                    raise ValueError("a sheet has an impossible size")
            elif kind == _SHARED_TEXTS:
                limits.check(where, struct.unpack_from("<II", body)[1], limits.SHEET_CELLS, "texts")
    except struct.error:
        raise ValueError("it ends too early") from None
    cells = earlier + height * width
    limits.check(where, cells, limits.SHEET_CELLS, "cells up to its last row and column")


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == 0x002F:  # What follows is encrypted, which calamine reports.
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(data: bytes, where: str) -> bytes:
    """An xls file is a small file system; this is the file in it that holds the cells."""
    (shift,) = struct.unpack_from("<H", data, 30)
    directory_count, table_count, directory = struct.unpack_from("<III", data, 40)
    small_table, small_count, more, more_count = struct.unpack_from("<IIII", data, 60)
    counts = (directory_count, table_count, small_count, more_count)
    if shift not in (9, 12) or max(counts) << shift > len(data):
        raise ValueError("its first bytes make no sense")
    size, body = 1 << shift, data[1 << shift :]
    table = _sector_table(data[76:512], body, size, more)
    entries = _chain(body, size, table, directory)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").split("\0")[0]: struct.unpack_from(
            "<II", entries, at + 116
        )
        for at in range(0, len(entries), 128)
    }
    if "EncryptedPackage" in streams:
        raise InputError(f"{where} has a password. Save a copy without one.")
    if max(length for _, length in streams.values()) > len(data):
        raise ValueError("a part of it is missing")
    start, length = streams.get("Workbook") or streams["Book"]
    if length >= _SMALL_STREAM:
        return _chain(body, size, table, start)[:length]
    small_sectors = _chain(body, size, table, next(iter(streams.values()))[0])
    links = _numbers(_chain(body, size, table, small_table))
    return _chain(small_sectors, _SMALL_SECTOR, links, start)[:length]


def _sector_table(listed: bytes, body: bytes, size: int, more: int) -> list[int]:
    sectors = _numbers(listed)
    while more < _LAST_SECTOR:
        *further, more = _numbers(body[more * size : (more + 1) * size])
        sectors += further
        if len(sectors) > len(body):
            raise ValueError("its parts run in a circle")
    used = [n for n in dict.fromkeys(sectors) if n < _LAST_SECTOR]
    return _numbers(b"".join(body[n * size : (n + 1) * size] for n in used))


def _chain(body: bytes, size: int, table: list[int], sector: int) -> bytes:
    pieces = []
    while sector < _LAST_SECTOR:
        pieces.append(body[sector * size : (sector + 1) * size])
        sector = table[sector]
        if len(pieces) > len(table):
            raise ValueError("its parts run in a circle")
    return b"".join(pieces)


def _numbers(data: bytes) -> list[int]:
    return list(np.frombuffer(data, "<u4").tolist())
