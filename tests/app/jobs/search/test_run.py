import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.jobs.search.preparation import build_problem
from app.jobs.search.run import Run
from app.jobs.search.time_limit import Pace
from app.results import wording
from app.study import InputError, ModelError, Study, run_study
from app.study.problems.registry import PROBLEMS
from solvers.control import StoppedError
from solvers.registry import SOLVERS
from tests.app.study.studies import bakery, outcome, shop, stop_at


def counted(study):
    """The study's problem, and a list of the sizes of all that it simulates."""
    problem, sizes = build_problem(study), []
    simulate = problem.simulate

    def counting(plans, block):
        sizes.append(len(plans) * block.count)
        return simulate(plans, block)

    problem.simulate = counting
    return problem, sizes


def wait_for(condition):
    for _ in range(6_000):
        if condition():
            return
        time.sleep(0.005)
    pytest.fail("it never happened")


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("budget", [1, 5, 50, 700])
def test_no_solver_overspends_however_small_the_budget(solver, budget):
    served = 0
    for name in ("boundary-demo", "systems", "tour", "bus"):
        content = Study(PROBLEMS[name].starter(), SOLVERS[solver]()).to_dict()
        study = Study.from_dict(content | {"run": {"budget": budget}})
        problem, sizes = counted(study)
        if study.solver.unavailable(problem):
            continue
        served += 1
        result = Run(study, problem=problem, threads=1).finish()
        assert sum(sizes) == result.replications <= budget
        assert result.ending == "budget"
        assert wording.summarise(result).headline
        assert result.best or budget < 700
    assert served


def test_the_number_of_threads_changes_nothing(tmp_path):
    study = shop(tmp_path)
    assert outcome(Run(study, threads=1).finish()) == outcome(Run(study, threads=3).finish())


def test_a_solver_that_cannot_serve_says_why(tmp_path):
    with pytest.raises(InputError, match="cannot solve this problem"):
        Run(shop(tmp_path, "adaline")).finish()


def test_stop_keeps_the_best_plan_so_far(tmp_path):
    result = stop_at(Run(shop(tmp_path, budget=10**11)), 1_000)
    assert result.ending == "stopped"
    assert result.best
    assert result.replications < 10**8


def test_stop_while_getting_ready_gives_no_result(tmp_path, monkeypatch):
    ready = threading.Event()
    monkeypatch.setattr("app.jobs.search.preparation.load_kernels", lambda _: ready.wait())
    run = Run(shop(tmp_path))
    run.stop()
    with pytest.raises(StoppedError):
        run.finish()
    ready.set()
    assert run.result is None


def test_stop_from_another_thread_ends_a_hung_model(tmp_path):
    run = Run(bakery(tmp_path, seconds=1_000))
    with ThreadPoolExecutor(1) as pool:
        finishing = pool.submit(run.finish)
        wait_for(lambda: run.phase == "Searching")
        time.sleep(0.2)
        run.stop()
        result = finishing.result(30)
    assert (result.ending, result.error, result.best) == ("stopped", "", None)


def test_stop_during_the_models_own_feasibility_test_is_no_failure(tmp_path):
    study = bakery(tmp_path)
    with (tmp_path / "model.py").open("a") as model:
        model.write("def feasible(x):\n    open('asked', 'w').close()\n    time.sleep(1000)\n")
    run = Run(study)
    with ThreadPoolExecutor(1) as pool:
        finishing = pool.submit(run.finish)
        wait_for((tmp_path / "asked").exists)
        run.stop()
        assert finishing.result(30).ending == "stopped"


def test_a_pause_spends_nothing_and_changes_nothing(tmp_path):
    study = shop(tmp_path)
    run = Run(study)
    steps = run.steps()
    next(steps)
    run.control.pause()
    spent = run.spent
    with ThreadPoolExecutor(1) as pool:
        rest = pool.submit(list, steps)
        time.sleep(0.1)
        assert (run.spent, rest.done()) == (spent, False)
        run.control.resume()
    assert outcome(run.result) == outcome(Run(study).finish())


@pytest.mark.parametrize("stopped", [False, True])
def test_extending_carries_the_search_on(tmp_path, stopped):
    run = Run(shop(tmp_path))
    first = stop_at(run, 1_000) if stopped else run.finish()
    run.extend(6_000)
    records = list(run.steps())
    assert records[0].spent >= first.replications
    assert first.replications + 3_000 < run.result.replications <= first.replications + 6_000
    assert run.result.ending == "budget"
    assert run.result.solve_seconds > first.solve_seconds


@pytest.mark.parametrize("more", [0, 1, 5])
def test_a_tiny_extension_still_has_a_plan(tmp_path, more):
    run = Run(shop(tmp_path))
    first = run.finish()
    run.extend(more)
    assert run.finish().best
    assert run.result.replications <= first.replications + more


def test_a_time_limit_ends_a_vast_budget(tmp_path):
    result = Run(shop(tmp_path, budget=10**12, max_seconds=0.5)).finish()
    assert result.ending == "time"
    assert result.replications < 10**9


def test_a_time_limit_ends_a_hung_model(tmp_path):
    result = Run(bakery(tmp_path, seconds=1_000, max_seconds=0.3)).finish()
    assert (result.ending, result.best) == ("time", None)


def test_the_pace_sets_the_budget(tmp_path):
    run = Run(shop(tmp_path, budget=10**9, max_seconds=100), pace=Pace(100, 30.0))
    result = run.finish()
    assert (run.budget, result.ending) == (3_100, "time")
    assert result.best.replications


@pytest.mark.parametrize("budget", [1, 5, 50, 4_000])
def test_time_to_spare_leaves_the_budget_whole(tmp_path, budget):
    run = Run(shop(tmp_path, budget=budget, max_seconds=1e300))
    assert run.finish().replications <= run.budget == budget
    assert run.result.ending == "budget"


def test_a_failing_model_leaves_the_run_so_far(tmp_path):
    study = bakery(tmp_path, budget=5_000)
    run = Run(study)
    for _ in run.steps():
        (tmp_path / "broken").touch()
    assert run.result.ending == "failed"
    assert "the oven broke" in run.result.error
    assert run.result.best.replications == 0
    assert run.result.recommended is None
    with pytest.raises(ModelError, match="the oven broke"):
        run_study(study)


@pytest.mark.parametrize("presses", [1, 2])
def test_stop_checks_the_plan_and_a_second_stop_skips_that(presses):
    run = Run(Study.from_dict({"problem": {"name": "boundary-demo"}, "run": {"budget": 10**5}}))
    for record in run.steps():
        if record.spent > 2_000 and not run.control.stopped:
            for _ in range(presses):
                run.stop()
    assert run.result.ending == "stopped"
    checked = run.result.answer.replications
    assert checked > 100 if presses == 1 else checked == 0
