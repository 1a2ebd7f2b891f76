"""Solvers on equal terms: each run has a new process and, on Linux, one core of its own."""

import argparse
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from multiprocessing import get_context
from typing import Any


def parser_for(description: str, thinned: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--match", default="", help="take the files whose name holds this regular expression")
    parser.add_argument("--every", type=int, default=1, help=f"take every Nth {thinned}")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time; at most one for each core")
    return parser


@contextmanager
def pinned_pool(jobs: int) -> Iterator[Callable[..., Future]]:
    """Yields a function that submits a function and its arguments."""
    context = get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(jobs, context, max_tasks_per_child=1) as pool:
        cores = manager.Queue()
        for core in sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else range(jobs):
            cores.put(core)
        yield partial(pool.submit, _on_a_core, cores)


def _on_a_core(cores: Any, function: Callable[..., Any], *arguments: Any) -> Any:
    core = cores.get()
    try:
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, {core})
        return function(*arguments)
    finally:
        cores.put(core)
