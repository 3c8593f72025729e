"""What a solver reports as it goes."""

from dataclasses import dataclass

from oracles.domain import Plan
from solvers.estimate import Estimate


@dataclass(frozen=True, slots=True)
class Chances:
    """That the incumbent passes the relaxed test (ψ) or truly meets its targets, and α_r."""

    psi: float
    plain: float
    alpha: float | None = None


@dataclass(frozen=True, slots=True)
class RestartParameters:
    """b_r and α_r of one restart, and k, m_k and each limit's δ in its last iteration."""

    budget: int
    alpha: float
    iteration: int
    sample_size: int
    deltas: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Restart:
    """Restart r, finished: its first guess X_r, and Y_r unless it found nothing feasible."""

    number: int
    start: Plan
    local: Estimate | None
    parameters: RestartParameters | None = None


@dataclass(frozen=True, slots=True)
class Share:
    """One plan's part in an allocation: the fraction it should get, and what it has had."""

    plan: Plan
    target: float
    count: int


@dataclass(frozen=True, slots=True)
class Standing:
    """What the search's own replications say of its finalists, and the δ that it judged by."""

    estimates: tuple[Estimate, ...]
    delta: float


@dataclass(frozen=True, slots=True)
class Progress:
    """The state of a search after `spent` replications. The last record is the solver's answer.

    `stage` says in a few words what the solver is doing, and `current` is where it is looking.
    `finalists` may each be the optimum, the most hopeful first; when there are none, the
    incumbent is the only one. `fallbacks` cost more but look safer. All go to confirmation.
    `favourite` is the one of them that is likeliest to be recommended, if the solver can tell.
    With a `focus` of n, the last n of them share nearly all of its replications.
    """

    spent: int
    stage: str
    incumbent: Estimate
    current: Estimate | None = None
    chances: Chances | None = None
    restart: Restart | None = None
    shares: tuple[Share, ...] = ()
    finalists: tuple[Plan, ...] = ()
    fallbacks: tuple[Plan, ...] = ()
    focus: int = 0
    favourite: Estimate | None = None
    standing: Standing | None = None

    @property
    def leading(self) -> Estimate:
        """The plan to show first while the search goes on."""
        return self.favourite or self.incumbent
