"""The default search on objectives that its kernels do not know.

    python benchmarks/objectives.py [--time-limit 2] [--workers 2]   beside DEAP's eaMuPlusLambda, on ten lines
    python benchmarks/objectives.py --slow                           one worker and two, with a 20 ms objective

Needs the extra `study`.
"""

import argparse
import random
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import objectives  # this file, under a name that workers can import
from deap import base
from scipy import stats

import mmalb_deap as mm
from mmalb_deap.plugin.fitness import Figures

# The same operators as the paper's best algorithm, with a tournament and elitism.
PLAIN = {"extends": "algs4", "loop": "mu_plus_lambda", "selection": {"name": "tournament", "tournsize": 3}}


def makespan(figures: Figures, reference: float) -> tuple[float, ...]:
    return (figures.makespan,)


def column_of(plan: mm.Plan, column: str) -> list[list]:
    """The values of an extra column, station by station."""
    return [[plan.problem.tasks[task].extra[column] for task in station] for station in plan.indexes]


def peak_strain(figures: Figures, reference: float) -> tuple[float, ...]:
    return figures.stations, max(map(sum, column_of(figures.plan, "strain")))


def cost(figures: Figures, reference: float) -> tuple[float, ...]:
    """A worker is paid for the hardest task of the station, and each kind of tool is bought for each station."""
    grades, tools = column_of(figures.plan, "grade"), column_of(figures.plan, "tool")
    return (sum(100 + 20 * max(each) for each in grades) + 30 * sum(len(set(each)) for each in tools),)


def slow_cost(figures: Figures, reference: float) -> tuple[float, ...]:
    done = time.thread_time() + 0.02
    while time.thread_time() < done:
        pass
    return cost(figures, reference)


WEIGHTS = {"makespan": [-1], "peak_strain": [-1, -1], "cost": [-1]}


def line(seed: int) -> mm.Problem:
    rng, problem = random.Random(seed), mm.generate(20 + 10 * seed, 3, mix=(1, 2, 3), cycle_time=120, seed=seed)
    extras = (
        {"strain": rng.randint(1, 9), "grade": rng.randint(1, 4), "tool": rng.choice("abcde")}
        for _ in problem.tasks
    )
    return problem.replace(tasks=[task.replace(extra=next(extras)) for task in problem.tasks])


def reached(name: str, seed: int, seconds: float, config: dict) -> tuple[float, ...]:
    objective = {"name": getattr(objectives, name), "weights": WEIGHTS[name]}
    problem = line(seed) if seed else mm.example()
    overrides = {"objective": objective, "generations": None, "time_limit": seconds}
    mm.solve(problem, config, overrides={**overrides, "time_limit": 0.1})  # loads the kernels
    best = mm.solve(problem, config, overrides=overrides, seed=1 + seed).plan
    toolbox = mm.register(base.Toolbox(), problem, config, overrides=overrides)
    return tuple(toolbox.evaluate(toolbox.encode(best)))


def compare(seconds: float, workers: int) -> None:
    cases = list(product(WEIGHTS, range(1, 11)))
    with ProcessPoolExecutor(workers) as pool:
        pairs = {case: [pool.submit(reached, *case, seconds, config) for config in ({}, PLAIN)] for case in cases}
    print("| objective | default | eaMuPlusLambda | lines won | lost | p |\n" + "|---" * 6 + "|")
    for name in WEIGHTS:
        values = [[run.result() for run in pair] for (objective, _), pair in pairs.items() if objective == name]
        won, lost = sum(ours < theirs for ours, theirs in values), sum(ours > theirs for ours, theirs in values)
        means = [
            ", ".join(f"{statistics.mean(column):,.1f}" for column in zip(*side, strict=True))
            for side in zip(*values, strict=True)
        ]
        print(f"| {name} | {' | '.join(means)} | {won} | {lost} | {stats.binomtest(won, won + lost).pvalue:.3f} |")
    print("The bike's least makespan in 10 s:", *reached("makespan", 0, 10, {}))


def speed_up() -> None:
    overrides, seconds = {"objective": objectives.slow_cost, "objective.weights": [-1]}, []
    mm.solve(line(2), seed=1, generations=0)  # compiles the kernels
    for workers in (1, 2):
        started = time.monotonic()
        result = mm.solve(line(2), overrides=overrides, seed=1, generations=2, workers=workers)
        seconds.append(time.monotonic() - started)
        print(f"{workers} worker(s): {seconds[-1]:.1f} s, cost {max(each.fitness for each in result.population)}")
    print(f"speed-up {seconds[0] / seconds[1]:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--time-limit", type=float, default=2)
    parser.add_argument("--workers", type=int, default=1, help="runs at a time; at most one for each core")
    parser.add_argument("--slow", action="store_true")
    arguments = parser.parse_args()
    if arguments.slow:
        speed_up()
    else:
        compare(arguments.time_limit, arguments.workers)


if __name__ == "__main__":
    main()
