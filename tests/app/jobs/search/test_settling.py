"""Without a budget, a search stops when more would change nothing that matters."""

import math

import pytest

from app.jobs.search import settling
from app.jobs.search.recorded_run import RecordedRun
from app.jobs.search.run import Run
from app.results import wording
from app.study import Study
from oracles.problem import Limit
from solvers.estimate import Estimate
from solvers.progress import Progress
from tests.app.jobs.support import SHOP
from tests.app.study.studies import outcome, stop_at


def state(borderline, recommended, excess=-1.0, cost_sd=0.0):
    def estimate(cost, excess):
        return Estimate((int(cost),), 100, cost, cost_sd, (excess,), (1.0,))

    return Progress(0, "", estimate(borderline, 0.0), favourite=estimate(recommended, excess))


def test_the_saving_in_sight_is_the_room_that_can_go_plus_the_last_gain():
    in_sight = settling.saving_in_sight
    assert in_sight(state(990, 1_010), state(990, 1_000), 1 / 4) == pytest.approx(0.005)
    assert in_sight(state(997, 1_010), state(990, 1_000), 1 / 4) == pytest.approx(0.012)
    assert in_sight(state(990, 1_000), state(990, 1_000, excess=-0.1), 1 / 4) == math.inf
    assert in_sight(state(990, 1_000), state(990, 1_000, cost_sd=500), 1 / 4) == math.inf


def test_stages_too_small_for_the_problem_are_left_out():
    assert settling.stages(200_000, 2, ()) == [2_000, 6_000, 27_000, 80_000, 200_000]
    assert settling.stages(200_000, 100, ()) == [27_000, 80_000, 200_000]
    assert settling.stages(200_000, 2, [Limit("", 0, "<=", 1e-4, share=True)]) == [200_000]


def judged(problem, seed):
    """A run without a budget, whose plan must truly meet its target at nearly the least cost."""
    run = Run(Study.from_dict({"problem": problem, "run": {"seed": seed}}))
    result, exact = run.finish(), run.problem.exact()
    found, best = exact.values(result.recommended.plan), exact.values(exact.optimum())
    assert found.limits[0] >= problem["min_fill_rate"]
    return result, found.objective / best.objective - 1


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_it_stops_early_where_room_to_spare_is_cheap_and_says_so(seed):
    result, gap = judged(SHOP | {"unit_cost": 20}, seed)
    assert (result.ending, result.replications <= 27_000) == ("settled", True)
    assert gap <= settling.tolerance(has_limits=True)
    assert "The search settled" in " ".join(wording.summarise(result).sentences)


def test_it_goes_on_while_a_cheaper_plan_may_yet_be_confirmed():
    """The optimum fills 90.14% of demand, and the next plan costs 2% more."""
    result, _ = judged(SHOP, 1)
    assert result.replications > 70_000


def test_later_stages_can_leave_the_order_size_that_the_first_one_chose():
    lumpy = {"cells": "Units\n5\n10\n15\n20\n25\n30\n40\n60\n90\n200"}
    large_orders = SHOP | {"demand": lumpy, "lead_time": 2, "min_fill_rate": 0.95}
    large_orders |= {"fixed_cost": 200, "holding_cost": 0.1}
    assert max(judged(large_orders, seed)[1] for seed in range(1, 21)) < 0.05


def test_a_budget_that_was_given_is_used():
    result = Run(Study.from_dict({"problem": SHOP, "run": {"budget": 200_000}})).finish()
    assert (result.ending, result.saving_in_sight) == ("budget", None)
    assert result.replications > 150_000


def test_a_stop_in_a_later_stage_resumes_to_the_same_end():
    run = RecordedRun(Study.from_dict({"problem": SHOP}))
    assert stop_at(run, 2_500).ending == "stopped"
    assert outcome(RecordedRun.resume(run.entry_id).finish()) == outcome(Run(run.study).finish())
