import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from oracles.domain import Domain, Variable
from oracles.errors import InputError
from oracles.models.papers.boundary_demo.settings import BoundaryDemoSettings
from oracles.models.papers.bus.settings import BusSettings
from oracles.problem import Objective, Problem
from solvers.methods import relaxation
from solvers.methods.adaline.lines import acquire_direction, search_line
from solvers.methods.adaline.method import local_search
from solvers.methods.adaline.neighbours import NeighbourTest
from solvers.methods.adaline.settings import AdalineSettings
from solvers.methods.cgr_spline.settings import CgrSplineSettings
from solvers.methods.r_spline.sample_path import Iterations, SamplePathProblem
from solvers.sampling.sampler import Sampler
from tests.solvers.support import CONTRACT, Bowl, noise, solve

RESTARTED = CgrSplineSettings(local_solver="adaline")


class Surface(Problem):
    """`height(x, z)` of a plan and a standard normal, within a cube."""

    output_count = 1

    def __init__(self, height, dimension=1, low=-500, high=500, maximise=False):
        self.domain = Domain(tuple(Variable(f"x{i}", low, high) for i in range(dimension)))
        self.objective = Objective("Height", 0, maximise)
        self.height = height
        self.asked = []

    def simulate(self, plans, block):
        self.asked += [(tuple(plan), block.count) for plan in plans.tolist()]
        z = noise(block)
        return np.array([[self.height(plan, z) + 0 * z] for plan in plans])


def on_one_path(problem, size=2, seed=1):
    return SamplePathProblem(Sampler(problem, seed, 10**7), ("search",), size, ())


def run_test(problem, centre, steps, significance=0.05):
    test, rng = NeighbourTest(problem, centre, significance, 2, math.inf), np.random.default_rng(1)
    return next(filter(None, (test.step(rng) for _ in range(steps))), None)


@pytest.mark.parametrize("check", CONTRACT)
@pytest.mark.parametrize(
    ("settings", "cap"), [(AdalineSettings(), None), (RESTARTED, None), (RESTARTED, 5.5)]
)
def test_contract(settings, cap, check):
    check(settings, lambda: Bowl(cap))


def test_ne_stops_at_a_significant_neighbour_on_at_least_the_least_sample():
    problem = on_one_path(Surface(lambda x, z: x[1] * (1 + 4 * z) + x[0] ** 2, 2), size=12)
    better = run_test(problem, (0, 0), 500, significance=0.01)
    assert better.plan == (0, -1)
    assert better.size >= 12
    centre, near = problem.outputs([(0, 0), better.plan], better.size)
    gains = (centre - near)[0]
    assert gains.mean() / stats.sem(gains, ddof=0) >= stats.t.isf(0.01, better.size - 1)


def test_ne_samples_most_where_a_neighbour_looks_best_and_neglects_none():
    surface = Surface(lambda x, z: x[0] ** 2 * z + 50 * x[1] ** 2, 2)
    assert run_test(on_one_path(surface), (0, 0), 70, significance=1e-9) is None
    given = {p: sum(n for plan, n in surface.asked if plan == p) for p, _ in surface.asked}
    assert given[1, 0] == given[-1, 0] == given[0, 0] > 20 * given[0, 1]
    assert given[0, 1] > 2


@pytest.mark.parametrize(("height", "found"), [(lambda x, z: -x[0], (1,)), (lambda x, z: z, None)])
def test_ne_without_spread_or_an_opposite_neighbour(height, found):
    better = run_test(on_one_path(Surface(height, low=0)), (0,), 20)
    assert (better and better.plan) == found


def test_li_doubles_its_step_and_then_bisects():
    surface = Surface(lambda x, z: (x[0] - 11) ** 2)
    assert search_line(on_one_path(surface), (0,), np.array([3.0]), 1, 20) == (11,)
    assert list(dict.fromkeys(x for (x,), _ in surface.asked)) == [0, 1, 2, 4, 8, 16, 12, 10, 11]


def test_li_keeps_to_its_limit_the_bounds_and_the_rules():
    downhill = Surface(lambda x, z: -x.sum(), 2, high=40)
    assert search_line(on_one_path(downhill), (0, 0), np.array([1.0, 0]), 1, 8) == (8, 0)
    assert search_line(on_one_path(downhill), (40, 0), np.array([9.0, 1]), 1, 20) == (40, 40)
    assert search_line(on_one_path(downhill), (40, 40), np.ones(2), 1, 20) == (40, 40)
    downhill.domain = Domain(downhill.domain.variables, test=lambda plan: plan[0] <= 13)
    assert search_line(on_one_path(downhill), (0, 0), np.array([1.0, 0]), 1, 20) == (13, 0)


def test_da_weights_the_descent_cone_by_t_scores():
    problem = on_one_path(Surface(lambda x, z: -x[0] * (9 + z) - x[1] * (12 + 5 * z), 2, low=0), 30)
    plan, direction = acquire_direction(problem, (0, 0), np.random.default_rng(1), False)
    gains = [-rows[0] for rows in problem.outputs([(1, 0), (0, 1)], 30)]
    assert plan == (0, 1)
    assert direction == pytest.approx([g.mean() / stats.sem(g, ddof=0) for g in gains])


@pytest.mark.parametrize("seed", range(8))
def test_all_neighbours_give_the_gradient_of_a_plane_whichever_sides_are_drawn(seed):
    problem = on_one_path(Surface(lambda x, z: x @ [3, -1, 0, 2] + z, 4))
    _, direction = acquire_direction(problem, (0, 0, 0, 0), np.random.default_rng(seed), True)
    assert direction == pytest.approx([-3, 1, 0, -2])


@pytest.mark.parametrize("seed", range(8))
def test_da_finds_the_only_better_neighbour_and_none_at_a_minimum(seed):
    problem, rng = on_one_path(Surface(lambda x, z: x @ x, 4)), np.random.default_rng(seed)
    plan, direction = acquire_direction(problem, (0, 0, 0, 1), rng, False)
    assert (plan, np.sign(direction).tolist()) == ((0, 0, 0, 0), [0, 0, 0, -1])
    assert acquire_direction(problem, plan, rng, False) is None


def test_an_endless_test_keeps_reporting_in_bounded_memory_and_few_calls():
    surface = Surface(lambda x, z: x @ x + z, 2)
    solve(AdalineSettings(start=(0, 0)), surface, 100)
    tracemalloc.start()
    records = solve(AdalineSettings(start=(0, 0)), surface, 3_000_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4e6
    assert len(surface.asked) < 1_000
    assert 50 < len(records) < 1_500
    last = records[-1]
    assert last.spent > 2_900_000
    assert last.incumbent.plan == (0, 0)
    assert abs(last.incumbent.cost) < 4 / math.sqrt(last.incumbent.count) < 0.005
    assert last.incumbent.cost_sd == pytest.approx(1, abs=0.01)


def test_a_gain_too_small_for_the_kept_sample_is_still_found():
    surface = Surface(lambda x, z: x[0] * (z - 0.01), low=0, high=1)
    settings = AdalineSettings(start=(0,), significance=1e-4)
    assert solve(settings, surface, 2_000_000)[-1].incumbent.plan == (1,)


def test_carrying_on_keeps_the_evidence():
    sampler = Sampler(Bowl(), 1, 20_000)
    solver = AdalineSettings().create(sampler, 0.95)
    before = list(solver.search())[-1].incumbent
    sampler.budget *= 2
    assert next(solver.search()).incumbent.count >= before.count > 1_000


def test_it_maximises_and_copes_with_a_single_plan():
    hill = Surface(lambda x, z: z - (x - 40) @ (x - 40), 3, maximise=True)
    assert solve(AdalineSettings(), hill, 5_000)[-1].incumbent.plan == (40, 40, 40)
    point = Surface(lambda x, z: z, low=3, high=3)
    assert solve(AdalineSettings(), point, 5_000)[-1].incumbent.count > 3_000


def test_nine_buses_come_close_to_the_optimum():
    problem = BusSettings().build(None)
    plans = [
        solve(AdalineSettings(), problem, 30_000, seed)[-1].incumbent.plan for seed in (1, 2, 3)
    ]
    assert max(problem.exact().values(plan).objective for plan in plans) <= 5_100


def test_limits_and_bad_starts_are_refused():
    assert AdalineSettings().unavailable(Bowl()) is None
    assert "targets" in AdalineSettings().unavailable(Bowl(5.5))
    with pytest.raises(InputError, match="above its highest"):
        solve(AdalineSettings(start=(99, 0)), Bowl(), 100)


@pytest.mark.parametrize("seed", range(5))
def test_under_limits_every_plan_reported_passes_the_relaxed_test(seed):
    sampler = Sampler(Bowl(5.5, spread=3), seed, 10**6)
    iterations = Iterations.independent(sampler, deltas=(0.4,), budget=20_000)
    moves = list(local_search(RESTARTED.sample_size)(iterations, (0, 9), sampler.rng()))
    assert all(relaxation.passes(estimate, (0.4,)) for estimate in moves)
    assert moves[-1].plan == (5, 3)
    assert 20_000 <= sampler.spent < 30_000


def test_a_start_that_misses_its_limit_ends_the_restart():
    sampler = Sampler(Bowl(2), 1, 10**6)
    iterations = Iterations.independent(sampler, deltas=(0.4,), budget=1_000)
    assert list(local_search(RESTARTED.sample_size)(iterations, (11, 0), sampler.rng())) == [None]


def test_restarts_find_an_optimum_on_its_limit_when_the_cost_is_known():
    problem = BoundaryDemoSettings().build(None)
    plans = [solve(RESTARTED, problem, 60_000, seed)[-1].incumbent.plan for seed in range(5)]
    assert plans.count((5, 0)) >= 4


def test_settings_of_r_spline_are_hidden_when_adaline_searches():
    assert RESTARTED.unused() == {"early_quantile", "call_limit"}
    assert not CgrSplineSettings().unused()
