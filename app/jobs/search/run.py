"""One run of a study: problem and solver, progress records, confirmation, result."""

import threading
from collections.abc import Generator, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from app.jobs.confirmation import nearby
from app.jobs.search import preparation, settling
from app.jobs.search.check_after_stop import SECONDS_AFTER_STOP, CheckAfterStop
from app.results.result import Assessment, Ending, Result
from app.study.study import Study
from oracles.errors import ModelError
from oracles.problem import Evidence, Problem
from solvers.control import Control, StoppedError
from solvers.progress import Progress
from solvers.sampling.executor import Executor, Threads
from solvers.sampling.reserve import reserve, tail_risk
from solvers.sampling.store import Journal
from solvers.solver import Solver

if TYPE_CHECKING:
    from app.jobs.confirmation.recommendation import Confirmation
    from app.jobs.search.time_limit import Pace
    from solvers.sampling.sampler import Sampler

CHECKING = "Checking the plan"

_SHORTEST_CHECK_SECONDS = 0.15
_FAST_PER_SECOND = 100
_SEARCH_SHARE_OF_TIME = 0.85
_FEWEST_WHEN_TIMED = 20


class Run:
    """Iterate over `steps()`, then read `result`. Other threads use `control` and `spent`.

    A given `problem` takes the place of building the study's own. With no `executor`, the run
    uses `threads` threads, or all cores. Unless it `explains`, it plots no nearby plans.
    """

    def __init__(
        self,
        study: Study,
        *,
        problem: Problem | None = None,
        executor: Executor | None = None,
        threads: int | None = None,
        journal: Journal | None = None,
        pace: "Pace | None" = None,
        explains: bool = True,
    ) -> None:
        self.study = study
        self.problem = problem
        self.pace = pace
        self.control = Control()
        self.budget = study.run.most_replications
        self.phase = "Getting ready"
        self.result: Result | None = None
        self.executor = executor
        self._threads, self._journal = threads, journal
        self._sampler: Sampler | None = None
        self._solver: Solver | None = None
        self._last: Progress | None = None
        self._explains, self._set_aside = explains, 0
        self._leg = 1
        self._seconds = self._saving_in_sight = 0.0
        self._abandoned = threading.Event()
        self._deadline: threading.Timer | None = None
        self._began = 0, 0.0
        """What had been spent when this leg began, and the time then."""

    @property
    def spent(self) -> int:
        return self._sampler.spent if self._sampler else 0

    @property
    def may_settle(self) -> bool:
        """Whether it may end before its `budget`, which is then not the user's."""
        return self.study.run.budget is None and self.study.solver.settles and self._leg == 1

    def stop(self) -> None:
        """End the search. A fast model's plan is then checked, unless this is called again."""
        if self.control.stopped or not self._is_fast():
            self.abandon()
            return
        self.control.stop()
        if self.problem and not self.problem.in_process:  # In case it hangs after all.
            self._deadline = threading.Timer(2 * SECONDS_AFTER_STOP, self.abandon)
            self._deadline.daemon = True
            self._deadline.start()

    def abandon(self) -> None:
        """End the search and any check at once."""
        self._abandoned.set()
        self.control.stop()
        if self.problem and not self.problem.in_process:
            self.problem.close()

    def extend(self, more: int) -> None:
        """Let the next `steps()` carry the search on with this many more replications."""
        self.budget = self.spent + more
        self.control, self._abandoned = Control(), threading.Event()
        self._leg += 1

    def prepare(self) -> Problem:
        """Read the data and compile. Raises InputError, or StoppedError on a stop request."""
        if self.problem is None:
            self.problem = preparation.interruptibly(self._built, self.control)
        preparation.require_available(self.study.solver, self.problem)
        return self.problem

    def steps(self) -> Iterator[Progress]:
        """A stop before the problem is ready leaves `result` None. A faulty model leaves the
        run so far in `result`, with the message."""
        try:
            problem = self.prepare()
        except StoppedError:
            return
        own = None if self.executor or self._inline(problem) else Threads(self._threads)
        try:
            yield from self._solve(problem, self.executor or own)
        finally:
            if self._deadline:
                self._deadline.cancel()
            problem.close()
            if own:
                own.close()

    def finish(self) -> Result:
        """Run to the end without watching. Raises StoppedError if stopped while getting ready."""
        for _ in self.steps():
            pass
        if self.result is None:
            raise StoppedError
        return self.result

    def _is_fast(self) -> bool:
        if self.problem is None or self.problem.in_process:
            return True
        spent, since = self._began
        return self.spent - spent > _FAST_PER_SECOND * (self.control.clock() - since)

    def _inline(self, problem: Problem) -> bool:
        return self._threads == 1 and problem.in_process

    def _built(self) -> Problem:
        import app.jobs.confirmation.recommendation  # noqa: F401 (slow to load, so not while the clock runs)

        problem = preparation.build_problem(self.study)
        preparation.load_kernels(problem)
        return problem

    def _solve(self, problem: Problem, executor: Executor | None) -> Iterator[Progress]:
        from app.jobs.confirmation.assessment import unconfirmed
        from app.jobs.confirmation.recommendation import Confirmation

        began, error = self.control.clock(), ""
        sampler = self._ready_sampler(problem, executor)
        outcome, ending, self._began = Confirmation(), None, (sampler.spent, began)
        try:
            ending = yield from self._search(sampler, executor.width if executor else 1)
            outcome = self._confirm(sampler, began)
        except ModelError as fault:
            if not self.control.stopped:  # Stopping ends the workers, which is no fault of theirs.
                ending, error = "failed", str(fault)
            if self._last:
                tail = tail_risk(self.study.run.confidence)
                outcome = Confirmation(unconfirmed(problem, self._last.incumbent, tail))
        if self.control.stopped and not error:
            ending = "stopped"
        result = self._result(problem, outcome, ending or "budget", error)
        if problem.plots_responses and self._explains:
            sampler.budget, sampler.control = sampler.budget + self._set_aside, self.control
            result = nearby.with_responses(sampler, result, ("nearby", self._leg), self._set_aside)
        self._seconds += self.control.clock() - began
        self.result = replace(result, replications=self.spent, solve_seconds=self._seconds)

    def _new_sampler(self, problem: Problem) -> "Sampler":
        from solvers.sampling.sampler import Sampler

        return Sampler(problem, self.study.run.seed, 0, journal=self._journal)

    def _ready_sampler(self, problem: Problem, executor: Executor | None) -> "Sampler":
        if self._sampler is None:
            self._sampler = self._new_sampler(problem)
        self._sampler.budget, self._sampler.control = self.budget, self.control
        self._sampler.reserve = 0
        self._sampler.use(executor)
        return self._sampler

    def _search(self, sampler: "Sampler", width: int) -> Generator[Progress, None, Ending]:
        self.phase, full_budget = "Searching", self.budget
        try:
            self._keep_to_time(sampler, width)
            yield from self._solver_steps(sampler)
            self.control.checkpoint()
        except StoppedError:
            return "time"
        if sampler.budget + self._set_aside < self.budget:
            return "settled"
        return "time" if self.budget < full_budget else "budget"

    def _solver_steps(self, sampler: "Sampler") -> Iterator[Progress]:
        problem, settings, budgets = sampler.problem, self.study.solver, [self.budget]
        if self.may_settle:
            budgets = settling.stages(self.budget, problem.domain.dimension, problem.limits)
        for budget in budgets:
            self._set_aside = self._for_nearby_plans(problem, budget - sampler.spent)
            before, sampler.budget = self._last, budget - self._set_aside
            left = sampler.budget - sampler.spent
            sampler.reserve = reserve(problem.limits, left, settings.confirmation_share)
            self._solver = self._solver or settings.create(sampler, self.study.run.confidence)
            for record in self._solver.search():
                self._last = record
                yield record
            if budget < self.budget:
                sampler.control.checkpoint()
                if self._has_settled(before, budget / self.budget):
                    return

    def _has_settled(self, before: Progress | None, share_spent: float) -> bool:
        if before is None or self._last is None:
            return False
        self._saving_in_sight = settling.saving_in_sight(before, self._last, share_spent)
        return self._saving_in_sight <= settling.tolerance(bool(self._last.incumbent.excess))

    def _keep_to_time(self, sampler: "Sampler", width: int) -> None:
        from app.jobs.search.time_limit import measure_pace

        if (seconds := self.study.run.max_seconds) is None:
            return
        self._start_clock(seconds)
        self.pace = self.pace or measure_pace(sampler, seconds, width)
        sampler.spent = max(sampler.spent, self.pace.spent)
        affordable = sampler.spent + max(self.pace.per_second * seconds, _FEWEST_WHEN_TIMED)
        self.budget = sampler.budget = int(min(self.budget, affordable))

    def _start_clock(self, seconds: float) -> None:
        self.control.stop_after(_SEARCH_SHARE_OF_TIME * seconds)

    def _confirm(self, sampler: "Sampler", began: float) -> "Confirmation":
        from app.jobs.confirmation.recommendation import Confirmation, confirm

        if self._last is None:
            return Confirmation()
        self.phase, sampler.reserve = CHECKING, 0
        seconds = self.study.run.max_seconds
        if seconds is not None:
            seconds = max(seconds - (self.control.clock() - began), _SHORTEST_CHECK_SECONDS)
        sampler.control = CheckAfterStop(self.control, self._abandoned)
        path = ("confirm", self._leg)
        return confirm(sampler, self._last, self.study.run.confidence, path, seconds)

    def _for_nearby_plans(self, problem: Problem, left: int) -> int:
        """Also in a run that will plot none, so that it finds the plan of one that does."""
        is_wanted = problem.plots_responses and self.study.run.max_seconds is None
        return nearby.allowance(problem.domain.variables, left) if is_wanted else 0

    def _result(
        self, problem: Problem, outcome: "Confirmation", ending: Ending, error: str
    ) -> Result:
        answer = outcome.recommended or outcome.best
        found = evidence(answer, outcome.baselines) if answer and answer.replications else None
        return Result(
            self.study.run.seed,
            self.spent,
            self._seconds,
            self.study.run.confidence,
            ending,
            preparation.outline(problem),
            outcome.best,
            outcome.recommended,
            outcome.saving,
            outcome.baselines,
            tuple(problem.views(found)) if found else (),
            tuple(problem.notes()),
            error,
            tuple(problem.cautions(found)) if found else (),
            problem.readings,
            saving_in_sight=self._saving_in_sight if ending == "settled" else None,
        )


def evidence(plan: Assessment, baselines: Mapping[str, Assessment] | None = None) -> Evidence:
    beside = {name: evidence(other) for name, other in (baselines or {}).items()}
    limits = tuple(check.value for check in plan.constraints)
    return Evidence(plan.plan, plan.output_means, limits, beside)
