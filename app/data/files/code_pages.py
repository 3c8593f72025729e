"""Which encoding a text file is in."""

import codecs
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from app.data import words
from oracles.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp850": "DOS",
    "mac_roman": "old Mac",
}
_CHUNK = 1 << 20
_WESTERN = re.compile(r"[\x00-\x7fÀ-ÿœŒ€£°µ§«»–—‘’“”„…®©™\xa0]*")


STRAY_BYTES = "simlattice-stray-bytes"
"""The error handler for a UTF-8 file into which an older program wrote a letter or two."""


def _as_western(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _as_western)


@dataclass(frozen=True)
class Encoding:
    name: str
    guessed: bool = False
    rivals: tuple[str, ...] = ()
    """The code pages that the file could be in, when its own text does not settle it."""


def find_encoding(data: bytes, stated: str | None, names: Sequence[str], where: str) -> Encoding:
    """`names` are texts that the file should hold, which tell code pages apart."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return Encoding(name)
    if stated:
        return Encoding(_checked(stated, data, where))
    head = data[:4096]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return Encoding(name)
    if _decodes(data, "utf-8"):
        return Encoding("utf-8")
    return _guess(_foreign_lines(data), names)


def _checked(name: str, data: bytes, where: str) -> str:
    try:
        "a".encode(name)
        fits = _decodes(data, name) or codecs.lookup(name).name == "utf-8"
    except (LookupError, ValueError):
        raise InputError(f'"{name}" is not an encoding. Try utf-8, utf-16 or cp1252.') from None
    if not fits:
        raise InputError(f'{where} is not in the encoding "{name}". Leave encoding out.')
    return name


def _decodes(data: bytes, name: str) -> bool:
    decoder = codecs.getincrementaldecoder(name)()
    try:
        for start in range(0, len(data), _CHUNK):
            decoder.decode(data[start : start + _CHUNK])
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def _foreign_lines(data: bytes) -> bytes:
    """A sample of the lines that are not plain ASCII."""
    lines: dict[bytes, None] = {}
    for start in range(0, len(data), _CHUNK):
        chunk = data[start : start + _CHUNK]
        if not chunk.isascii():
            whole = chunk.splitlines()[bool(start) : None if len(chunk) < _CHUNK else -1]
            lines.update((line[:2000], None) for line in whole if not line.isascii())
        if len(lines) > 5000:
            break
    return b"\n".join(lines)[:200_000]


def _guess(sample: bytes, names: Sequence[str]) -> Encoding:
    as_utf8 = sample.decode("utf-8", "replace")
    damaged = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) - damaged >= 2 * damaged > 0:
        return Encoding("utf-8", guessed=True)
    texts = {page: sample.decode(page, "replace") for page in CODE_PAGES}
    texts = {page: text for page, text in texts.items() if "\ufffd" not in text[:-1]}
    sought = [words.fold(name) for name in names if not name.isascii()]
    for page, text in texts.items():
        if sought and all(name in words.fold(text) for name in sought):
            return Encoding(page, guessed=True)
    for page, text in texts.items():
        if any(not word.isascii() for word in words.KNOWN & words.words_of(text[:500])):
            return Encoding(page, guessed=True)
    if "cp1252" in texts and _looks_western(texts["cp1252"]):
        return Encoding("cp1252", guessed=True)
    return _likeliest(sample, list(texts))


def _looks_western(text: str) -> bool:
    """Other scripts come out as long runs of accented letters, or as odd symbols."""
    return bool(_WESTERN.fullmatch(text)) and not re.search(r"[^\x00-\x7f]{3}", text)


def _likeliest(sample: bytes, pages: list[str]) -> Encoding:
    from charset_normalizer import from_bytes

    ranked = [match.encoding for match in from_bytes(sample[:8000], cp_isolation=pages)]
    order = tuple(dict.fromkeys([page for page in ranked if page in pages] + pages))
    return Encoding(order[0], guessed=True, rivals=order)


def as_read_in(text: str, read_as: str, page: str) -> str:
    """What `text` would have been, had the file been read in another code page."""
    return unicodedata.normalize("NFC", text.encode(read_as, "replace").decode(page, "replace"))
