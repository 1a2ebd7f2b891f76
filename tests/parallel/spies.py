"""The search that the tests spread, and its local search with a witness."""

import json
import multiprocessing
import os
import signal
from functools import cache
from pathlib import Path

from parallel.pieces import first_to, wait_for

import mmalb_deap as mm
from mmalb_deap.line.random_lines import random_line
from mmalb_deap.plugin import deadline, local_search

SEED, GENERATIONS = 5, 3
# These tests are about where the pieces are worked, so each piece may be small.
EFFORT = 20_000
SEARCH = ("--seed", SEED, f"--set=loop.effort={EFFORT}")
FLAGS = (*SEARCH, "--generations", GENERATIONS)


@cache
def line():
    """Large enough that the default search does not stop early."""
    return random_line(80, 4, mix=(2, 3, 4, 5), cycle_time=90, seed=3)


def solve(overrides=(), **options):
    overrides = {"loop.effort": EFFORT, **dict(overrides)}
    return mm.solve(line(), **{"seed": SEED, "generations": GENERATIONS, "overrides": overrides, **options})


def answer(result):
    """What must not depend on the workers, from a Result or from the text of `--json`."""
    content = json.loads(result) if isinstance(result, str) else result.to_dict()
    return {key: content[key] for key in ("stations", "sequence", "lower_bound", "evaluations", "generations")}


@cache
def unbroken(generations=GENERATIONS):
    result = solve(generations=generations)
    assert result.stopped == "generations"
    return answer(result)


def watched(folder, **parameters):
    """Overrides that leave the course of the search as it is."""
    parameters = {"name": f"{__name__}:anneal", "folder": str(folder), **parameters}
    return {f"local_search.{key}": value for key, value in parameters.items()}


def watching_flags(folder, **parameters):
    return [f"--set={key}={value}" for key, value in watched(folder, **parameters).items()]


def anneal(problem, individual, brief, folder, trap="", hosts=0, workers=0):
    """Leaves a file for its worker and its host, and goes on once that many of each have been seen."""
    folder = Path(folder)
    if multiprocessing.parent_process():
        (folder / f"worker-{os.getpid()}").touch()
        (folder / f"host-{os.environ.get('TEST_HOST')}").touch()
        wait_for(
            lambda: len(list(folder.glob("host-*"))) >= hosts and len(list(folder.glob("worker-*"))) >= workers
        )
        _spring(trap, folder)
    elif not any(folder.glob("worker-*")):
        # The origin works until the workers are up, and a short search would be over by then.
        wait_for(deadline.passed)
    return local_search.anneal(problem, individual, brief)


def _spring(trap, folder):
    if trap == "kill" and first_to(folder / "sprung"):
        os.kill(os.getpid(), signal.SIGKILL)
    if trap == "kill_host" and os.environ.get("TEST_HOST", "").endswith(".2"):
        os.kill(os.getppid(), signal.SIGKILL)
        wait_for(lambda: False)
    if trap == "raise":
        raise ZeroDivisionError("sprung in a worker")
    if trap == "missing_file":
        (folder / "nothing").read_text()
    if trap == "exit":
        raise SystemExit(7)
