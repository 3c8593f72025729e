"""Splits a text file, or pasted cells, into a grid."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice

from app.data import limits
from app.data.files.code_pages import STRAY_BYTES
from app.data.files.grid import Cell, Grid, encode
from oracles.errors import AmbiguousInputError, InputError

# In order of preference: a comma is the likeliest to be part of a cell.
_SEPARATORS = {
    "tab": "\t",
    "semicolon": ";",
    "bar": "|",
    "comma": ",",
    "space": " ",
    "none": "\x1f",
}
_CONTROLS = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\u200b\u200e\u200f\ufeff]")
_COMMA_NUMBER = re.compile(r"-?\d[\d.]*(,\d+|(,\d{3})+(\.\d+)?)")


def _tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _CONTROLS.sub("", text))
    if text.startswith('="') and text.endswith('"'):  # How exports protect leading zeros.
        text = text[2:-1]
    return text.strip()


def tidy_texts(texts: list[str]) -> list[Cell]:
    together = "".join(texts)
    plain = together.isascii() and together.isprintable() and '="' not in together
    return list(map(str.strip if plain else _tidy, texts))


def first_lines(data: bytes, encoding: str, where: str) -> list[str]:
    head = data[:200_000].decode(encoding, "replace")
    if len(re.findall(r"[\x00-\x08\x0e-\x1a]", head[:2000])) > max(2, len(head[:2000]) / 10):
        raise InputError(f"{where} is not a table. Save it as CSV or xlsx.")
    if re.match(r"\s*(<(!doctype|\?xml|html|table)|%pdf|\[?\s*\{\s*\")", head, re.IGNORECASE):
        raise InputError(
            f"{where} is a web page, XML, JSON or PDF, not a table. "
            "Open it in a spreadsheet program and save it as CSV or xlsx."
        )
    return [line for line in re.split(r"[\r\n]+", head, maxsplit=200)[:200] if line.strip()]


def find_separator(lines: list[str], where: str, pasted: bool) -> str:
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE) if lines else None
    for name, mark in _SEPARATORS.items():
        if declared and declared[1] == mark:
            return name
    bare = [re.sub(r'"[^"]*"', "x", line) for line in lines]
    marks = list(_SEPARATORS.items())[:4]
    split = {name: sum(mark in line for line in bare) for name, mark in marks}
    best = max(split, key=split.__getitem__)
    if pasted and split["tab"]:
        return "tab"
    if best == "comma" and _commas_are_in_numbers(bare, where, pasted):
        return "none"
    if split[best] > len(lines) / 4:
        return best
    return "space" if _lined_up_by_spaces(bare) else "none"


def _commas_are_in_numbers(lines: list[str], where: str, pasted: bool) -> bool:
    with_commas = [line.strip() for line in lines if "," in line]
    if not all(_COMMA_NUMBER.fullmatch(line) for line in with_commas):
        return False
    if pasted or len(with_commas) < len(lines):
        return True
    raise AmbiguousInputError(
        f'{where}: is "{with_commas[0]}" one number or two?',
        "separator",
        [("none", "one number"), ("comma", "two columns")],
    )


def _lined_up_by_spaces(lines: list[str]) -> bool:
    widths = {len(line.split()) for line in lines}
    one_value = r"[\d.,]+( \d{3}[\d.,]*)+|\S+[ T]\d+:\d\d\S*( [AaPp][Mm])?|\d+ [A-Za-z]+ \d+"
    if len(lines) < 3 or len(widths) > 1 or widths == {1}:
        return False
    return not all(re.fullmatch(one_value, line.strip()) for line in lines[1:])


def read_grid(data: bytes, encoding: str, separator: str, where: str, most: int | None) -> Grid:
    """`most` rows of the text, or all of them."""
    _check_lines(data, where, count_them=most is None)
    return encode(islice(_rows(data, encoding, separator, where), most), tidy_texts, where)


def _check_lines(data: bytes, where: str, count_them: bool) -> None:
    """Refuses a file with too many lines, or an endless one, before any of it is parsed."""
    size, lines = limits.LINE_BYTES, 0
    for start in range(0, len(data) if count_them else size, size):
        ends = data.count(b"\n", start, start + size) or data.count(b"\r", start, start + size)
        if not ends:
            limits.check(where, len(data) - start, size, "bytes on one line")
        lines += ends
        limits.check(where, lines, limits.ROWS, "rows")


def _rows(data: bytes, encoding: str, separator: str, where: str) -> Iterator[list[str]]:
    text = io.TextIOWrapper(io.BytesIO(data), encoding, errors=STRAY_BYTES, newline="")
    reader = csv.reader(text, delimiter=_SEPARATORS[separator], skipinitialspace=True)
    line = 0
    try:
        for row in reader:
            if reader.line_num > line + 1:
                _check_quotes(row, _SEPARATORS[separator], f"{where}, row {line + 1}")
            line = reader.line_num
            yield row
    except (csv.Error, UnicodeError):
        raise InputError(
            f"{where}, row {line + 1}: a cell never ends. Look for a stray quotation mark."
        ) from None


def _check_quotes(row: list[str], mark: str, place: str) -> None:
    """A quotation mark that is never closed would swallow the rows after it unnoticed."""
    for cell in row:
        swallowed = cell.splitlines()[1:]
        enough = max(len(row) - 1, 1)
        if len(row) == 1 and swallowed and all(line[:1].isdigit() for line in swallowed):
            enough = 0
        if swallowed and all(line.count(mark) >= enough for line in swallowed[:-1] or swallowed):
            raise InputError(f"{place}: a quotation mark is opened and not closed.")
