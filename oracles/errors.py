"""The errors whose message is written for the user."""

import difflib
from collections.abc import Iterable, Sequence
from typing import NamedTuple


class InputError(ValueError):
    """Bad input. The message names the cause and the place."""


class Answer(NamedTuple):
    """Setting `key` to `value` gives the reading that the `words` describe."""

    key: str
    value: str
    words: str


class AmbiguousInputError(InputError):
    """Input that can be read in several ways. Setting `key` to one of `choices` settles it.

    Each choice is (value, what it means in words). `others` are answers that set another key.
    """

    def __init__(
        self,
        question: str,
        key: str,
        choices: Sequence[tuple[str, str]],
        others: Sequence[Answer] = (),
    ) -> None:
        super().__init__(question, key, choices, others)
        self.question, self.key, self.choices = question, key, tuple(choices)
        self.answers = (*(Answer(key, value, words) for value, words in choices), *others)

    def __str__(self) -> str:
        answers = ", or ".join(f'{key} = "{value}" ({words})' for key, value, words in self.answers)
        return f"{self.question} Set {answers}."


class ModelError(RuntimeError):
    """A user's own simulation went wrong. The message gives the plan, the seed and the cause."""


def suggestion(word: str, known: Iterable[str], most_listed: int = 12) -> str:
    """A sentence that points from a mistyped name to the right one."""
    by_folded = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.5)
    if close:
        return f'Did you mean "{by_folded[close[0]]}"?'
    names = list(by_folded.values())
    more = ", …" if len(names) > most_listed else ""
    return f"The choices are: {', '.join(names[:most_listed])}{more}."
