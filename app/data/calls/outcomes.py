"""Which calls of a log were answered, and which callers hung up."""

import re

import numpy as np

from app.data import words
from app.data.arrays import Floats, Mask
from app.data.sources import CallSource
from app.data.tables import roles
from app.data.tables.column import name_key
from app.data.tables.table import Table
from app.data.words import says
from oracles.errors import InputError, suggestion
from oracles.plurals import counted

_YES = words.vocabulary("1 y yes true t ja j oui si sí x wahr")
_NO = words.vocabulary("0 n no false f nein non falsch") | {""}
_NOT = words.vocabulary("no not nicht non")


def read_outcomes(
    table: Table, source: CallSource, handle: Floats | None, kept: Mask
) -> tuple[Mask, Mask]:
    """Which calls were answered, and which callers hung up. Some calls are neither."""
    name = roles.choose_column(table, "outcome_column", lambda: _guess_outcome(table))
    served = np.zeros(len(table.rows), bool) if handle is None else handle > 0
    if name is None:
        if handle is not None:
            table.note("With no column of outcomes, a call without a handle time was abandoned.")
        return served, ~served
    values, index = table.column(name).labels()
    values.append("")  # So that index -1 is the blank.
    meanings = [_meaning(name, value, source) for value in values]
    for value in (source.answered_outcomes or ()) + (source.abandoned_outcomes or ()):
        if name_key(value) not in map(name_key, values):
            raise InputError(
                f'{table.where}: no call has the outcome "{value}". '
                f"{suggestion(value, values[:-1])}"
            )
    if "answered" not in meanings and source.answered_outcomes is None:
        share = np.bincount(index % len(values), served, len(values)) / np.maximum(
            np.bincount(index % len(values), minlength=len(values)), 1
        )
        meanings = [
            m or ("answered" if s > 0.5 else None) for m, s in zip(meanings, share, strict=True)
        ]
    masks = []
    for meaning in ("answered", "abandoned"):
        chosen = [m == meaning for m in meanings]
        listed = tuple(v for v, yes in zip(values, chosen, strict=True) if yes and v)
        table.settled[f"{meaning}_outcomes"] = listed if len(listed) <= 50 else None
        masks.append(np.array(chosen)[index])
    if neither := int((kept & ~masks[0] & ~masks[1]).sum()):
        unknown = [value for value, m in zip(values, meanings, strict=True) if value and not m]
        table.note(
            f"{counted(neither, 'call')} with another outcome "
            f"({', '.join(unknown[:5]) or 'blank'}): "
            "counted as calls, but not used for handle times or patience."
        )
    return masks[0], masks[1]


def _guess_outcome(table: Table) -> str | None:
    def recognised(name: str) -> float:
        cells = table.sample(name)
        texts = [re.sub(r"\.0$", "", str(cell)) for cell in cells]
        return sum(_guess_meaning(name, text) is not None for text in texts) / max(len(cells), 1)

    names = [
        n for n in table.of_kind("text", "number") if not says(n, words.LENGTH | words.IDENTIFIER)
    ]
    names = [
        n for n in names if words.words_of(n) != {"agent"} and not says(n, words.NAME - {"code"})
    ]
    named = roles.best_named(names, words.OUTCOME)
    known = [name for name in named + names if recognised(name) > (0.2 if name in named else 0.7)]
    return roles.first(known or named)


def _meaning(column: str, value: str, source: CallSource) -> str | None:
    stated = {"answered": source.answered_outcomes, "abandoned": source.abandoned_outcomes}
    for meaning, values in stated.items():
        if values and name_key(value) in map(name_key, values):
            return meaning
    guess = _guess_meaning(column, value)
    return guess if guess and (stated[guess] is None or not value) else None


def _guess_meaning(column: str, value: str) -> str | None:
    flag = name_key(value)
    if flag in _YES | _NO:
        if says(column, words.ABANDONED):
            return "abandoned" if flag in _YES else "answered"
        if says(column, words.ANSWERED - {"agent", "resolved", "transferred"}):
            return "answered" if flag in _YES else "abandoned"
    if re.search(r"\d", value):  # "Agent 7" is a name.
        return None
    if says(value, words.ABANDONED) or (says(value, words.ANSWERED) and says(value, _NOT)):
        return "abandoned"
    return "answered" if says(value, words.ANSWERED) else None
