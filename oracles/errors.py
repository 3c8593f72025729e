"""The errors whose message is written for the user."""

import difflib
from collections.abc import Iterable, Sequence


class InputError(ValueError):
    """Bad input. The message names the cause and the place."""


class AmbiguousInputError(InputError):
    """Input that can be read in several ways. Setting `key` to one of `choices` settles it.

    Each choice is (value, what it means in words).
    """

    def __init__(self, question: str, key: str, choices: Sequence[tuple[str, str]]) -> None:
        super().__init__(question, key, choices)
        self.question, self.key, self.choices = question, key, tuple(choices)

    def __str__(self) -> str:
        answers = ", or ".join(f'{self.key} = "{value}" ({words})' for value, words in self.choices)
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
