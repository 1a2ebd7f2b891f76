"""The compiled evaluation beside a plain transcription of the paper's steps, and how it scales.

    python benchmarks/evaluation.py

The contenders of a ratio take turns, and each counts with its best round.
"""

import platform
import random
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from deap import base

import mmalb_deap as mm

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import transcription

ROUNDS = 15
POPULATION = 200


def best_seconds(*contenders: Callable[[], Any]) -> list[float]:
    rounds = [[_seconds(contender) for contender in contenders] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def _seconds(contender: Callable[[], Any]) -> float:
    started = time.perf_counter()
    contender()
    return time.perf_counter() - started


def prepared(tasks: int, config: str, count: int) -> tuple[mm.Problem, base.Toolbox, list[mm.Individual]]:
    problem = mm.generate(tasks, 3, mix=(2, 3, 5), cycle_time=150)
    toolbox = mm.register(base.Toolbox(), problem, config)
    return problem, toolbox, toolbox.population(count)


def against_transcription(config: str) -> None:
    problem, toolbox, population = prepared(100, config, POPULATION)
    times = [[int(time) for time in task.times] for task in problem.tasks]
    line = (times, problem.predecessors, 150, config == "algs4")

    def plain() -> list[Any]:
        return [transcription.evaluate(each.tasks, each.models, *line)[2] for each in population]

    if plain() != [values.figures.makespan for values in toolbox.evaluate_batch(population)]:
        raise SystemExit("the kernels and the transcription disagree")
    slow, single, batch = best_seconds(
        plain, lambda: list(map(toolbox.evaluate, population)), partial(toolbox.evaluate_batch, population)
    )
    cells = [f"{1e6 * each / POPULATION:.1f} µs ({slow / each:.0f}×)" for each in (single, batch)]
    print(f"| `{config}` | {1e6 * slow / POPULATION:.0f} µs | {' | '.join(cells)} |")


def scaling(tasks: int) -> None:
    setups = [prepared(size, "algs1", 50) for size in (tasks, 10 * tasks)]
    calls = [partial(toolbox.evaluate_batch, population) for _, toolbox, population in setups]
    small, large = best_seconds(*calls)
    peaks = []
    for call in calls:
        tracemalloc.start()
        call()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    arcs = [sum(map(len, problem.predecessors)) for problem, _, _ in setups]
    ratios = (f"{more / less:.1f}×" for less, more in (arcs, (small, large), peaks))
    print(f"| {tasks:,} to {10 * tasks:,} | {' | '.join(ratios)} |")


def main() -> None:
    random.seed(1)
    print(f"{platform.platform()}, Python {platform.python_version()}\n")
    print("| 100 tasks, 3 models | transcription | `evaluate` | `evaluate_batch` |\n|---|---|---|---|")
    for config in ("algs1", "algs4"):
        against_transcription(config)
    print("\n| tasks, serial forming | arcs | time | peak memory |\n|---|---|---|---|")
    for tasks in (100, 1000):
        scaling(tasks)
    command = partial(
        subprocess.run, [sys.executable, "-m", "mmalb_deap", "--help"], capture_output=True, check=True
    )
    print(f"\n`mmalb --help`: {best_seconds(command)[0]:.2f} s")


if __name__ == "__main__":
    main()
