"""When a centre is open: its usual weekdays, its closures and its public holidays."""

from dataclasses import dataclass

import numpy as np

from app.forecast.calls.records import Request
from app.forecast.days import WEEKDAY_NAMES, Days, Mask, dated, numbered, weekdays
from app.forecast.public_holidays import public_holidays

_RECENT_WEEKS = 4
_LONGEST_CLOSURE = 4
"""More usual working days than this in a row without calls are a gap in the table."""


@dataclass(frozen=True, eq=False)
class Calendar:
    open_weekdays: Mask
    closures: Days
    """Days, past and coming, on which the centre is closed although it is open on that weekday."""
    holidays: dict[int, str]
    reasons: dict[int, str]
    """Why each coming closure is one."""

    @classmethod
    def of(cls, worked: Days, request: Request) -> "Calendar":
        """`worked` are the past days that had calls."""
        start = request.start.toordinal()
        usual = _open_weekdays(worked)
        holidays = _holidays(request.region, int(worked[0]), start + request.length)
        span = np.arange(worked[0], worked[-1] + 1)
        past = _short_absences(span[usual[weekdays(span)]], worked)
        reasons = _closed_holidays(holidays, worked, past)
        reasons |= dict.fromkeys(numbered(request.closed).tolist(), "Closed")
        coming = np.array([day for day in reasons if day not in worked], dtype=np.int64)
        return cls(usual, np.union1d(past, coming[usual[weekdays(coming)]]), holidays, reasons)

    def why_closed(self, day: int) -> str | None:
        weekday = dated(day).weekday()
        if not self.open_weekdays[weekday]:
            return f"No calls on {WEEKDAY_NAMES[weekday]}s"
        return self.reasons.get(day)

    def reopenings(self) -> list[tuple[int, int, bool]]:
        """After each closure: the first two open days, and whether a weekend came between."""
        closed, found = set(self.closures.tolist()), {}
        for closure in sorted(closed):
            first = self._next_open(closure, closed)
            found[first] = (first, self._next_open(first, closed), first > closure + 1)
        return list(found.values())

    def _next_open(self, day: int, closed: set[int]) -> int:
        day += 1
        while day in closed or not self.open_weekdays[(day - 1) % 7]:
            day += 1
        return day


def _open_weekdays(worked: Days) -> Mask:
    """Those worked in at least half of the last few weeks that had any calls."""
    weeks_ago = (worked[-1] - worked) // 7
    recent = np.unique(weeks_ago)[: 2 * _RECENT_WEEKS]

    def times(weeks: Days) -> Days:
        return np.bincount(weekdays(worked[np.isin(weeks_ago, weeks)]), minlength=7)

    lately, longer = times(recent[:_RECENT_WEEKS]), times(recent)
    is_regular = (2 * lately >= lately.max()) | (2 * longer >= longer.max())
    return np.asarray((lately > 0) & is_regular)


def _short_absences(usual_days: Days, worked: Days) -> Days:
    absent = ~np.isin(usual_days, worked)
    stretch = np.cumsum(~absent)
    lengths = np.bincount(stretch, absent)
    return np.asarray(usual_days[absent & (lengths[stretch] <= _LONGEST_CLOSURE)])


def _holidays(region: str | None, first: int, last: int) -> dict[int, str]:
    if region is None:
        return {}
    names = public_holidays(region, dated(first).year, dated(last).year)
    # A holiday that is moved off a weekend is named "… (observed)".
    return {date.toordinal(): name.split(" (")[0] for date, name in sorted(names.items())}


def _closed_holidays(holidays: dict[int, str], worked: Days, closures: Days) -> dict[int, str]:
    """A holiday is as it was last time. A new one is closed only if all the others were."""
    was_closed = {
        name: day in closures for day, name in holidays.items() if day in closures or day in worked
    }
    always = len(was_closed) > 1 and all(was_closed.values())
    return {
        day: f"Closed for {name}, as on past holidays"
        for day, name in holidays.items()
        if day > worked[-1] and was_closed.get(name, always)
    }
