"""The finite set to choose from: a shortlist that the user gives, or the whole domain."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from oracles.domain import Domain, Plan, typed_plan
from oracles.errors import InputError
from oracles.problem import Problem

MOST_PLANS = 100_000

_LARGEST_BOX = 1_000_000
"""Beyond this, even counting the plans that keep to the rules is too slow."""
_LARGEST_NUMBER = 10**15
_BETWEEN_PLANS = re.compile(r"[\])}][\s,;]*[\[({]")
_WORD = re.compile(r"[^\s,;\[\](){}]+")
_WHOLE = re.compile(r"([+-]?[0-9]{1,30})(\.0)?")
_THOUSANDS = re.compile(r"[0-9],0[0-9]{2}(?![0-9])")
_REMEDY = "Narrow the search ranges, or give a shortlist."


def read_shortlist(value: object) -> tuple[Plan, ...]:
    """Plans from a list of lists, or from text with one plan a line."""
    if isinstance(value, str):
        placed = list(_plans_in_text(value))
    elif isinstance(value, list | tuple):
        placed = [(f"plan {number}", plan) for number, plan in enumerate(value, 1)]
    else:
        raise ValueError("this must be a list of plans, such as [[31, 61], [30, 63]]")
    for place, plan in placed:
        if not isinstance(plan, list | tuple) or not plan or any(type(x) is not int for x in plan):
            raise ValueError(f"{place} must be a list of whole numbers, such as [31, 61]")
        if max(map(abs, plan)) > _LARGEST_NUMBER:
            raise ValueError(f"{place} has a number beyond ±{_LARGEST_NUMBER:,}")
        first_place, first = placed[0]
        if len(plan) != len(first):
            raise ValueError(
                f"every plan needs as many numbers, but {first_place} has {len(first)} "
                f"and {place} has {len(plan)}"
            )
    if len(placed) > MOST_PLANS:
        raise ValueError(f"this lists {len(placed):,} plans, and the most is {MOST_PLANS:,}")
    return tuple(tuple(plan) for _, plan in placed)


def _plans_in_text(text: str) -> Iterator[tuple[str, list[int]]]:
    for number, line in enumerate(text.replace("−", "-").splitlines(), 1):
        place = f"line {number}"
        if _THOUSANDS.search(line):
            raise ValueError(f"{place} seems to mark thousands with a comma: write 1000, not 1,000")
        for part in _BETWEEN_PLANS.split(line):
            if words := _WORD.findall(part):
                yield place, [_whole_number(word, place) for word in words]


def _whole_number(word: str, place: str) -> int:
    if match := _WHOLE.fullmatch(word):
        return int(match[1])
    raise ValueError(f'{place} has "{word[:40]}", which is not a whole number')


def obstacle(domain: Domain) -> str | None:
    """Why a domain cannot be listed; None when it can."""
    size = domain.box_size
    if size is None:
        return "It tries every plan, and this problem's plans have no end. Give a shortlist."
    if size > MOST_PLANS and (size > _LARGEST_BOX or _count_within_rules(domain) > MOST_PLANS):
        return f"It tries every plan, and this problem has too many to list. {_REMEDY}"
    return None


def _count_within_rules(domain: Domain) -> int:
    """How many plans keep to the bounds and the linear constraints."""
    allowed = np.ones(domain.box_size or 0, dtype=bool)
    for rule in domain.linear:
        totals = np.zeros(1)
        for weight, low, high in zip(rule.weights, domain.lows, domain.highs, strict=True):
            totals = np.add.outer(totals, weight * np.arange(low, high + 1)).ravel()
        allowed &= (rule.low <= totals) & (totals <= rule.high)
    return int(allowed.sum())


def listed_plans(problem: Problem, shortlist: Sequence[Plan]) -> list[Plan]:
    refusal = "Plan {} of the shortlist cannot be used"
    typed = [
        typed_plan(problem.domain, values, refusal.format(number), problem.objection)
        for number, values in enumerate(shortlist, 1)
    ]
    if typed:
        return list(dict.fromkeys(typed))
    if reason := obstacle(problem.domain):
        raise InputError(f"This method cannot be used. {reason}")
    if plans := list(problem.domain.plans()):
        return plans
    raise InputError("No plan keeps to the ranges and the rules.")
