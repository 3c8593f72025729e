"""The ways in which a number, or the lack of one, is written."""

import math
import re
import unicodedata

from app.data.files.grid import Cell

_NO_VALUE = re.compile(
    r"|[-–—?.]+|n/?a|n\.a\.|nan|nat|null|none|missing|k\.a\.|\\n|#[a-z/0]+[!?]?", re.IGNORECASE
)
_DECORATION = re.compile(r"^[$€£¥]\s*|\s*([$€£¥]|eur|usd|gbp|pcs|units?|ea|stk|days?)\.?$", re.I)
_NUMBER = {
    name: re.compile(
        rf"[+-]?(\d+|[1-9]\d{{0,2}}((,\d\d)*{group}\d{{3}})+|(?={mark}\d))"
        rf"({mark}\d*)?(e[+-]?\d{{1,3}})?",
        re.ASCII | re.IGNORECASE,
    )
    for name, mark, group in (("point", r"\.", "[, '’]"), ("comma", ",", "[. '’]"))
}


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_NO_VALUE.fullmatch(cell))


def number(cell: Cell, mark: str) -> float | None:
    """The value of a cell when decimals follow a "point" or a "comma"."""
    if not isinstance(cell, str):
        return cell if math.isfinite(cell) else None
    if len(cell) > 60:
        return None
    if cell.isdecimal():
        return float(cell)
    text = _DECORATION.sub("", unicodedata.normalize("NFKC", cell).replace("−", "-")).lstrip("'")
    scale = 1.0
    if text.endswith("%"):
        text, scale = text[:-1].rstrip(), 0.01
    elif text.endswith("-") or (text[:1], text[-1:]) == ("(", ")"):
        text, scale = text.strip("()-"), -1.0
    if not _NUMBER[mark].fullmatch(text):
        return None
    digits = re.sub("[, '’]" if mark == "point" else "[. '’]", "", text).replace(",", ".")
    value = float(digits) * scale
    return value if math.isfinite(value) else None
