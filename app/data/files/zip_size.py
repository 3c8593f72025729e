"""Measures an xlsx or ods workbook before calamine opens it.

Calamine sets aside memory for the whole rectangle that a sheet's cells span, and copies a shared or
repeated text into every cell, so a tiny file could otherwise take the whole program down.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.parsers import expat

from app.data import limits
from oracles.errors import InputError

_CHUNK = 1 << 18
_FILLED_CELL = re.compile(
    rb"<(?:\w+:)?c\s(?:[^<>]*?\s)??r\s*=\s*[\"']([A-Za-z]+)(\d+)[^<>]*+(?<!/)>"
)
# Nearly every program writes <c r="A1" …>, which is several times quicker to look for.
_USUAL_FILLED_CELL = re.compile(rb'<c r="([A-Z]++)(\d++)[^<>]*+(?<!/)>')
_UNUSUAL_CELLS = (re.compile(rb'<c(?! r="[A-Z]++\d)[\s>/]'), re.compile(rb":c[\s>/]"))
# Columns A to Z, down to a spreadsheet's last row, are within the limit whatever they hold.
_FAR_CELL = re.compile(rb'<c(?! r="[A-Z](?:\d{1,6}|10[0-4]\d{4})")[\s>/]')
_ANY_CELL = re.compile(rb"<(?:\w+:)?c[\s>/]")
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?=[\s>/])(?![^<>]*?\sr\s*=)")
_ROW = re.compile(rb"<(?:\w+:)?row[\s>/](?:[^<>]*?\br\s*=\s*[\"'](\d+))?")
_SHARED_TEXT = re.compile(rb"t\s*=\s*[\"']s[\"'][^<>]*>\s*<(?:\w+:)?v>(\d+)")
_LONG_TEXT = 200


def check_zip(data: bytes, where: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        limits.check(where, len(parts), 10_000, "parts")
        most = max(limits.ALWAYS_UNPACKED_BYTES, limits.PACKING_RATIO * len(data))
        unpacked = sum(part.file_size for part in parts)
        limits.check(where, unpacked, min(most, limits.UNPACKED_BYTES), "bytes once unpacked")
        names = [part.filename.casefold() for part in parts]
        if not {"xl/workbook.xml", "content.xml"} & set(names) or "xl/workbook.bin" in names:
            raise InputError(f"{where} is not an xlsx or ods workbook. Save it as xlsx or CSV.")
        long_texts: dict[bytes, int] = {}
        # Every part is unpacked, which also catches one that understates its size.
        for part in sorted(parts, key=lambda p: "sharedstrings" not in p.filename.casefold()):
            chunks = _chunks(archive, part)
            if "sharedstrings" in part.filename.casefold():
                long_texts |= _long_shared_texts(chunks, where)
            elif part.filename.casefold() == "content.xml":
                _OdsMeasure(where).read(chunks)
            elif long_texts or any(map(_may_reach_far, chunks)):
                _check_xlsx_sheet(_chunks(archive, part), long_texts, where)


def _chunks(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    """Pieces of a part, cut before a tag."""
    with archive.open(part) as stream:
        rest = b""
        while chunk := stream.read(_CHUNK):
            chunk = rest + chunk
            cut = chunk.rfind(b"<")
            cut = cut if cut >= 0 and len(chunk) - cut < _CHUNK else len(chunk)
            rest = chunk[cut:]
            yield chunk[:cut]
        yield rest


def _long_shared_texts(chunks: Iterator[bytes], where: str) -> dict[bytes, int]:
    lengths: dict[bytes, int] = {}
    number = length = 0
    for chunk in chunks:
        for declared in re.findall(rb"uniqueCount\s*=\s*[\"'](\d+)", chunk):
            limits.check(where, float(declared), limits.SHEET_CELLS, "texts")
        *ended, unfinished = re.split(rb"</(?:\w+:)?si>", chunk)
        for text in ended:
            if length + len(text) > _LONG_TEXT:
                lengths[b"%d" % number] = length + len(text)
            number, length = number + 1, 0
        length += len(unfinished)
    return lengths


def _may_reach_far(chunk: bytes) -> bool:
    return bool(_FAR_CELL.search(chunk) or _UNUSUAL_CELLS[1].search(chunk))


def _check_xlsx_sheet(chunks: Iterator[bytes], long_texts: dict[bytes, int], where: str) -> None:
    height = width = copied = 0
    row = in_row = 0
    for chunk in chunks:
        unusual = any(pattern.search(chunk) for pattern in _UNUSUAL_CELLS)
        if found := (_FILLED_CELL if unusual else _USUAL_FILLED_CELL).findall(chunk):
            letters, numbers = zip(*found, strict=True)
            width = max(width, *map(_column_number, set(letters)))
            height = max(height, *map(int, set(numbers)))
        if unusual and _UNPLACED_CELL.search(chunk):
            # Cells without an address follow one another, as do rows.
            pieces = _ROW.split(chunk)
            for number, cells in zip([b"", *pieces[1::2]], pieces[::2], strict=True):
                if number != b"":
                    row, in_row = int(number or row + 1), 0
                in_row += len(_ANY_CELL.findall(cells))
                height, width = max(height, row if in_row else 0), max(width, in_row)
        if long_texts:
            copied += sum(long_texts.get(text, 0) for text in _SHARED_TEXT.findall(chunk))
        _check_sheet(where, height * width, copied)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:8].upper():
        number = number * 26 + letter - 64
    return number


def _check_sheet(where: str, cells: int, text_bytes: int) -> None:
    limits.check(where, cells, limits.SHEET_CELLS, "cells up to its last row and column")
    limits.check(where, text_bytes, limits.UNPACKED_BYTES, "bytes of text once unpacked")


class _OdsMeasure:
    """Follows the repeat counts of an ods file. All its sheets are loaded at once."""

    def __init__(self, where: str) -> None:
        self.where = where
        self.earlier_cells = self.text_bytes = 0
        self.row = self.column = self.height = self.width = 0
        self.row_repeats = self.copies = 1

    def read(self, chunks: Iterator[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self.start
        parser.CharacterDataHandler = lambda text: self.add_text(len(text))
        for chunk in chunks:
            parser.Parse(chunk)
            _check_sheet(self.where, self.earlier_cells + self.height * self.width, self.text_bytes)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            repeats = abs(int(attributes.get("table:number-columns-repeated", 1)))
            self.column += repeats
            self.copies = repeats * self.row_repeats
            if any("value" in key or "formula" in key for key in attributes):
                self.height, self.width = self.row, max(self.width, self.column)
                self.add_text(len(attributes.get("office:string-value", "")))
        elif tag == "table:table-row":
            self.row_repeats = abs(int(attributes.get("table:number-rows-repeated", 1)))
            self.row, self.column = self.row + self.row_repeats, 0
        elif tag == "text:s":
            self.add_text(abs(int(attributes.get("text:c", 1))))
        elif tag == "table:table":
            self.earlier_cells += self.height * self.width
            self.row = self.height = self.width = 0

    def add_text(self, length: int) -> None:
        self.text_bytes += length * self.copies
