"""The default search beside CP-SAT on moving lines: the fewest stations with a window, and a day's sequence.

    python benchmarks/moving.py CASES.csv [--time-limit 10] [--jobs 2]

CP-SAT needs `pip install ".[benchmark]"`. CASES.csv has the columns set ("paced" or "sequencing"), file (a path),
cycle_time, window and demand ("A=4,B=6"). Rows of other sets are skipped. Each run has a process and, on Linux,
one core of its own, and every answer is checked by simulation.
"""

import csv
import re
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import moving_peers
from side_by_side import parser_for, pinned_pool

import mmalb_deap as mm
from mmalb_deap.formats.day import read_day

Case = dict[str, Any]


class Run(NamedTuple):
    figure: float
    proved: bool
    seconds: float


def stations(solver: str, case: Case, seconds: float) -> tuple[float, bool]:
    problem = mm.read(**case)
    if solver == "default":
        result = mm.solve(problem, seed=1, time_limit=seconds)
        plan, proved = result.plan, result.optimal
    else:
        plan, proved = moving_peers.paced(problem, seconds)
    if plan.violations:
        raise SystemExit(f"{case['path'].name}: {solver} broke a rule: {plan.violations[0]}")
    return plan.station_count, proved


def overload(solver: str, case: Case, seconds: float) -> tuple[float, bool]:
    path = case.pop("path")
    if solver == "default":
        result = mm.sequence(path, **case, seed=1, time_limit=seconds)
        return result.overload, result.optimal
    day, _ = read_day(path, **case)
    sequence, proved = moving_peers.sequenced(day, seconds)
    assert tuple(map(sequence.count, range(len(day.mix)))) == day.mix
    return float(day.drift(sequence).total_overload), proved


QUESTIONS = {"paced": stations, "sequencing": overload}
SOLVERS = ("default", "CP-SAT")


def timed(ask: Callable[..., tuple[float, bool]], *arguments: Any) -> Run:
    started = time.monotonic()
    return Run(*ask(*arguments), time.monotonic() - started)


def case_of(row: dict[str, str], folder: Path) -> Case:
    demand = {model: int(units) for model, units in (pair.split("=") for pair in row["demand"].split(","))}
    settings = {"cycle_time": row["cycle_time"], "window": row["window"], "units": sum(demand.values())}
    return {"path": folder / row["file"], "demand": demand, **settings}


def summarise(name: str, runs: list[list[Run]]) -> None:
    print(f"\n| {len(runs)} {name} cases | {QUESTIONS[name].__name__} | proved | ahead | time |\n{'|---' * 5}|")
    for column, solver in enumerate(SOLVERS):
        own = [row[column] for row in runs]
        ahead = sum(row[column].figure < row[1 - column].figure for row in runs)
        total, proved = sum(each.figure for each in own), sum(each.proved for each in own)
        seconds = statistics.mean(each.seconds for each in own)
        print(f"| {solver} | {total:,g} | {proved} | {ahead} | {seconds:.1f} s |")


def main() -> None:
    parser = parser_for(__doc__, thinned="paced case")
    parser.add_argument("cases", type=Path)
    arguments = parser.parse_args()

    rows = [
        row
        for row in csv.DictReader(arguments.cases.read_text().splitlines())
        if re.search(arguments.match, row["file"])
    ]
    cases = {
        name: [case_of(row, arguments.cases.parent) for row in rows if row["set"] == name] for name in QUESTIONS
    }
    cases["paced"] = cases["paced"][:: arguments.every]
    # This compiles the kernels.
    mm.sequence(
        mm.solve(mm.example().replace(window="120%"), seed=1, generations=1), demand=[9, 9, 9], generations=0
    )

    with pinned_pool(arguments.jobs) as submit:
        for name, ask in QUESTIONS.items():
            futures = [
                [submit(timed, ask, solver, case, arguments.time_limit) for solver in SOLVERS]
                for case in cases[name]
            ]
            print(f"\n{ask.__name__ + ' (* proved)':24}", *(f"{solver:>11}" for solver in SOLVERS))
            for case, row in zip(cases[name], futures, strict=True):
                cells = (f"{each.result().figure:10g}{'*' if each.result().proved else ' '}" for each in row)
                print(f"{case['path'].stem:24}", *cells, flush=True)
            if futures:
                summarise(name, [[each.result() for each in row] for row in futures])


if __name__ == "__main__":
    main()
