"""Centres with several skills: the cost of confirmed plans, and speed against SimPy.

python -m benchmarks.skills [small|large] [SEEDS] [BUDGET]
"""

import resource
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from app.jobs.search.preparation import build_problem, load_kernels
from app.study import Study, evaluate_plan, run_study
from benchmarks.baselines import skills_simpy
from benchmarks.centres import LARGE, SMALL
from oracles.domain import Plan
from oracles.streams import Block


def _study(centre: dict[str, Any]) -> Study:
    return Study.from_dict({"format": 1, "problem": centre})


def solve(centre: dict[str, Any], seed: int, budget: int | None, other_days: int) -> Plan:
    """The worst service level is judged on other days."""
    study, cpu, wall = _study(centre), time.process_time(), time.perf_counter()
    result = run_study(study, budget=budget, seed=seed)
    cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    if (plan := result.recommended) is None:
        raise SystemExit(f"Seed {seed} confirmed no plan.")
    again = evaluate_plan(study, plan.plan, replications=other_days)
    worst = min(check.value.mean for check in again.constraints)
    saving = next(view for view in result.views if view.title.startswith("Saving"))
    alone = dict(getattr(saving, "rows", ()))["Each queue alone, in all"]
    cost = f"{plan.objective.mean:.2f} | {alone} | {worst:.1%}"
    print(f"| {seed} | {cost} | {cpu:.0f} s | {wall:.0f} s |", flush=True)
    return plan.plan


def _cpu_seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def race_simpy(centre: dict[str, Any], plan: Plan) -> None:
    """Both draw and simulate one plan's days on one core, taking turns."""
    names = [queue["name"] for queue in centre["queues"]]
    queues = [
        (
            [float(line.split()[1]) for line in queue["calls"]["cells"].splitlines()[1:]],
            queue["handle_seconds"],
            queue["patience_seconds"],
        )
        for queue in centre["queues"]
    ]
    by_team = np.reshape(plan, (len(centre["teams"]), -1)).tolist()
    teams = [
        skills_simpy.Team([names.index(name) for name in team["serves"]], agents, [1] * len(names))
        for team, agents in zip(centre["teams"], by_team, strict=True)
    ]
    interval, problem = 60 * centre["interval_minutes"], build_problem(_study(centre))
    ours = theirs = 0.0
    for _ in range(10):
        theirs += _cpu_seconds(lambda: skills_simpy.simulate_day(queues, teams, interval, 1))
        ours += _cpu_seconds(lambda: problem.simulate(np.array([plan]), Block(1, 0, 200))) / 200
    print(f"\nA day: {100 * ours:.2f} ms, SimPy {100 * theirs:.0f} ms, {theirs / ours:.0f} times")


def main() -> None:
    large = sys.argv[1:2] == ["large"]
    centre, seeds = LARGE if large else SMALL, int(sys.argv[2]) if sys.argv[2:] else 10
    load_kernels(build_problem(_study(SMALL)))
    print("| Seed | Cost | Each queue alone | Worst level | CPU | Wall |\n" + "| --- " * 6 + "|")
    budget, other_days = int(sys.argv[3]) if sys.argv[3:] else None, 5_000 if large else 20_000
    plans = [solve(centre, seed, budget, other_days) for seed in range(1, 1 + seeds)]
    race_simpy(centre, plans[0])
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
