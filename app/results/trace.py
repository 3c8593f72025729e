"""The course of a run, thinned to what plots can show."""

from dataclasses import dataclass, field, replace

from app.results.result import Outline
from oracles.domain import Plan
from solvers.progress import Progress

_MOST_POINTS = 600
_MOST_RESTARTS = 500
_MOST_VISITS = 1_500


@dataclass
class Trace:
    """`points` always ends with the latest record. `visits` is kept for two variables only."""

    outline: Outline
    points: list[Progress] = field(default_factory=list)
    restarts: list[Progress] = field(default_factory=list)
    visits: list[Plan | None] = field(default_factory=list)
    """Where the search has been; None marks a jump to a new start."""
    spacing: int = 1

    def add(self, record: Progress) -> None:
        points = self.points
        if len(points) > 1 and points[-1].spent - points[-2].spent < self.spacing:
            points.pop()
        elif points and points[-1].shares:
            points[-1] = replace(points[-1], shares=())
        points.append(record)
        if len(points) > _MOST_POINTS:
            self._thin()
        if record.restart and (record.restart.local or len(self.restarts) < _MOST_RESTARTS // 2):
            self.restarts.append(record)
            del self.restarts[_MOST_RESTARTS // 2 : -_MOST_RESTARTS // 2]
        if len(self.outline.variables) == 2:
            self._visit(record)

    def snapshot(self) -> "Trace":
        """A copy that another thread may read."""
        return replace(
            self, points=self.points[:], restarts=self.restarts[:], visits=self.visits[:]
        )

    def _thin(self) -> None:
        self.spacing = 3 * self.points[-1].spent // _MOST_POINTS + 1
        kept = self.points[:1]
        for point in self.points[1:-1]:
            if point.spent - kept[-1].spent >= self.spacing:
                kept.append(point)
        self.points[:] = [*kept, self.points[-1]]

    def _visit(self, record: Progress) -> None:
        visits = self.visits
        if record.current and visits[-1:] != [record.current.plan]:
            visits.append(record.current.plan)
        if record.restart and visits[-1:] != [None]:
            visits.append(None)
        del visits[:-_MOST_VISITS]
