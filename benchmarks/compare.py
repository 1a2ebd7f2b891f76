"""The default search beside ALGS4, CP-SAT and didppy on a folder of lines.

    python benchmarks/compare.py FOLDER [--settings lines.csv] [--time-limit 10]

The peers need `pip install ".[benchmark]"`. Each run has a process and, on Linux, one core of its own.
"""

import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import peers
from folder import add_folder, lines_in
from side_by_side import parser_for, pinned_pool

import mmalb_deap as mm


def ours(config: str, problem: mm.Problem, seconds: float) -> peers.Answer:
    result = mm.solve(problem, config, seed=1, time_limit=seconds)
    return peers.Answer(result.plan, result.optimal)


Solver = Callable[[mm.Problem, float], peers.Answer]
SOLVERS: dict[str, Solver] = {
    "default": partial(ours, "default"),
    "ALGS4": partial(ours, "algs4"),
    "CP-SAT": peers.cp_sat,
    "didppy": peers.didp,
}


class Run(NamedTuple):
    stations: int
    proved: bool
    fitness: float
    seconds: float


def run(solver: Solver, line: dict[str, Any], seconds: float) -> Run:
    problem = mm.read(**line)
    started = time.monotonic()
    plan, proved = solver(problem, seconds)
    took = time.monotonic() - started
    if plan.violations:
        raise SystemExit(f"{line['path']}: {solver} broke a rule: {plan.violations[0]}")
    return Run(plan.station_count, proved, plan.fitness, took)


def summarise(names: list[str], runs: dict[str, list[Run]]) -> None:
    print(f"\n| {len(names)} lines | stations | proved | ahead of default | behind | F at equal stations | time |")
    print("|---" * 7 + "|")
    for label, own in runs.items():
        pairs = list(zip(own, runs["default"], strict=True))
        fewer = [name for name, (one, other) in zip(names, pairs, strict=True) if one.stations < other.stations]
        more = sum(one.stations > other.stations for one, other in pairs)
        leads = [one.fitness - other.fitness for one, other in pairs if one.stations == other.stations]
        lead = f"{statistics.mean(leads):+.2f}" if leads and label == "ALGS4" else ""
        cells = (
            label,
            sum(one.stations for one in own),
            sum(one.proved for one in own),
            ", ".join(fewer) or 0,
            more,
            lead,
        )
        print(f"| {' | '.join(map(str, cells))} | {statistics.mean(one.seconds for one in own):.1f} s |")


def main() -> None:
    parser = parser_for(__doc__, thinned="file")
    add_folder(parser)
    arguments = parser.parse_args()

    lines = lines_in(arguments.folder, arguments.settings, arguments.match, arguments.every)
    files = [Path(line["path"]) for line in lines]
    mm.solve(mm.example(), seed=1, generations=1)  # compiles the kernels

    with pinned_pool(arguments.jobs) as submit:
        futures = [
            [submit(run, solver, line, arguments.time_limit) for solver in SOLVERS.values()] for line in lines
        ]
        print(f"{'stations (* proved)':24}", *(f"{label[:11]:>11}" for label in SOLVERS))
        for path, row in zip(files, futures, strict=True):
            cells = (f"{each.result().stations:10}{'*' if each.result().proved else ' '}" for each in row)
            print(f"{path.stem:24}", *cells, flush=True)
    runs = {label: [row[column].result() for row in futures] for column, label in enumerate(SOLVERS)}
    summarise([path.stem for path in files], runs)


if __name__ == "__main__":
    main()
