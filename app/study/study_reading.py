"""From a study file's bytes to text that is safe to parse, whichever editor saved it."""

import re

from app.data.files.code_pages import STRAY_BYTES, find_encoding
from oracles.errors import InputError

# The time and memory that parsing takes grow with the square of a dotted key's length.
_MOST_PARTS_OF_A_KEY = 16
_MOST_CHARACTERS = 2_000_000
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{_MOST_PARTS_OF_A_KEY}}}")
# A string need not be closed to match, so that each character is looked at only once.
_STRING_OR_COMMENT = re.compile(
    r'("""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+)",
    re.DOTALL,
)
_ODD_SPACE = re.compile("[\xa0\u2000-\u200b\u202f\u2060\u3000\ufeff]")


def decoded(raw: bytes) -> str:
    encoding = find_encoding(raw, None, (), "The study")
    if len(encoding.rivals) > 1:
        line = len(re.split(rb"[\x80-\xff]", raw, maxsplit=1)[0].splitlines()) or 1
        raise InputError(
            f"Line {line} is not UTF-8 text, and its letters could be in any of several code "
            "pages. Save the study as UTF-8: in Notepad, that is under Save As, Encoding."
        )
    return raw.decode(encoding.name, STRAY_BYTES)


def tidied(text: str) -> str:
    """With usual line ends, and plain spaces between values, as after pasting from a web page."""
    text = re.sub(r"\r(?!\n)", "\n", text)
    if not _ODD_SPACE.search(text):
        return text
    pieces = _STRING_OR_COMMENT.split(text)
    pieces[::2] = [_ODD_SPACE.sub(" ", piece) for piece in pieces[::2]]
    return "".join(pieces)


def check_size(text: str) -> None:
    bare = _without_strings(text)
    if len(bare) - bare.count("\n") > _MOST_CHARACTERS:
        raise InputError(
            f"This is too large to be a study file: it has more than {_MOST_CHARACTERS:,} "
            "characters besides its comments and pasted cells."
        )
    if found := _LONG_KEY.search(bare):
        raise InputError(
            f"Line {_line_of(found)} has a key of more than {_MOST_PARTS_OF_A_KEY} parts, "
            "which no study needs."
        )


def why_not_toml(text: str) -> str:
    """A sentence on the likely cause, or nothing."""
    if found := re.search("[“”„‘’]", _without_strings(text)):
        return f' Line {_line_of(found)} has a curly quotation mark. Write " in its place.'
    return " In a path, write / in place of \\." if "\\" in text else ""


def _without_strings(text: str) -> str:
    """Each string or comment becomes one letter, and the lines keep their numbers."""
    return _STRING_OR_COMMENT.sub(lambda found: "s" + "\n" * found[0].count("\n"), text)


def _line_of(found: re.Match[str]) -> int:
    return found.string.count("\n", 0, found.start()) + 1
