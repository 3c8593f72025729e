"""The default solver beside Optuna, where replications are few and the model gives no hints.

python -m benchmarks.slow_models [--budgets N,N] [--seeds N] [--methods ours,tpe:50,gp:50] [MODEL …]

The number after an Optuna sampler is its trials. The GP sampler needs torch.
"""

import argparse
import time
from statistics import median

from app.jobs.search.run import Run
from app.study import Study
from benchmarks.slow_models.held_out import HELD_OUT
from benchmarks.slow_models.model import Model
from benchmarks.slow_models.tuning import TUNING
from oracles.domain import Plan

MODELS = TUNING | HELD_OUT


def answer(model: Model, method: str, budget: int, seed: int) -> Plan | None:
    name, _, option = method.partition(":")
    if name != "ours":
        from benchmarks.optuna_peer import optuna_plan

        return optuna_plan(model, seed, budget, int(option), name)
    solver = {"name": "cgr-spline-plus"} | ({"surrogate": option} if option else {})
    tables = {"problem": {"name": "flowline"}, "solver": solver}  # `model` takes its place.
    study = Study.from_dict(tables | {"run": {"budget": budget, "seed": seed}})
    recommended = Run(study, problem=model, threads=1).finish().recommended
    return recommended.plan if recommended else None


def row(model: Model, method: str, budget: int, seeds: range) -> str:
    began = time.process_time()
    plans = [answer(model, method, budget, seed) for seed in seeds]
    seconds = (time.process_time() - began) / len(seeds)
    gaps = [gap for gap in map(model.gap, plans) if gap is not None]
    middle = f"{median(gaps):.1%}" if gaps else "None"
    return f"{budget:,} | {method} | {len(gaps)} of {len(seeds)} | {middle} | {seconds:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=list(MODELS))
    parser.add_argument("--budgets", default="300,1000,10000")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=101)
    parser.add_argument("--methods", default="ours")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    models = {name: MODELS[name]() for name in options.models}
    print("| Model | Budget | Method | Truly feasible | Their median gap | CPU seconds a run |")
    print("| --- " * 6 + "|")
    for method in options.methods.split(","):
        for budget in map(int, options.budgets.split(",")):
            for name, model in models.items():
                print(f"| {name} | {row(model, method, budget, seeds)} |", flush=True)


if __name__ == "__main__":
    main()
