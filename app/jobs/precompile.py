"""Compiles every built-in model in the background, once for each version."""

import multiprocessing
import os
from contextlib import suppress
from multiprocessing.process import BaseProcess
from pathlib import Path

from app import __version__
from app.jobs.kinds.stock.dated_stock import problem_over_horizon
from app.jobs.search import preparation
from app.study.problems.registry import PROBLEMS
from app.study.study import Study
from oracles.errors import InputError
from oracles.kernels.cache import cache_folder


def _marker() -> Path:
    return cache_folder() / f"complete-{__version__}"


def compile_everything() -> None:
    for name, kind in PROBLEMS.items():
        if name not in ("custom", "simopt"):
            with suppress(InputError):
                preparation.load_kernels(preparation.build_problem(Study(kind.starter())))
    sales = {"cells": "\n".join(["Sold", *(str(n % 5) for n in range(100))])}
    stock = {"name": "inventory", "demand": sales, "min_fill_rate": 0.9}
    dated = Study.from_dict({"problem": stock, "horizon": {"periods": 4}})
    preparation.load_kernels(problem_over_horizon(dated))
    with suppress(OSError):
        _marker().touch()


def _compile_politely() -> None:
    if hasattr(os, "nice"):
        os.nice(10)
    compile_everything()


class Precompiler:
    """A process of its own, as compiling in a thread would compete with the window."""

    def __init__(self) -> None:
        self._process: BaseProcess | None = None

    def start(self) -> None:
        with suppress(OSError):  # A run compiles what it needs anyway.
            if not _marker().exists():
                context = multiprocessing.get_context("spawn")
                self._process = context.Process(target=_compile_politely, daemon=True)
                self._process.start()

    def stop(self) -> None:
        if self._process and self._process.is_alive():
            self._process.terminate()
            self._process.join()
