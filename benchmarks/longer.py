"""What more time buys: each line whose stations stay unproved is solved again with a longer limit.

    python benchmarks/longer.py FOLDER [--settings lines.csv] [--time-limit 10] [--longer 60] [--seed 1]

Each run has a process and, on Linux, one core of its own.
"""

from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

from folder import add_folder, lines_in
from side_by_side import parser_for, pinned_pool

import mmalb_deap as mm


class Run(NamedTuple):
    stations: int
    bound: float
    fitness: float

    def __str__(self) -> str:
        return f"{self.stations} ({self.bound:g}) | {self.fitness:.2f}"


def run(line: dict[str, Any], seconds: float, seed: int) -> Run:
    result = mm.solve(mm.read(**line), seed=seed, time_limit=seconds)
    return Run(result.plan.station_count, result.lower_bound, round(result.fitness, 6))


def verdict(short: Run, long: Run) -> str:
    if long.stations != short.stations:
        return "fewer stations" if long.stations < short.stations else "more stations"
    if long.stations <= long.bound:
        return "proved"
    if long.fitness != short.fitness:
        return "higher F" if long.fitness > short.fitness else "lower F"
    return "the same"


def main() -> None:
    parser = parser_for(__doc__, thinned="file")
    add_folder(parser)
    parser.add_argument("--longer", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    lines = lines_in(arguments.folder, arguments.settings, arguments.match, arguments.every)

    verdicts: Counter[str] = Counter()
    print(f"| line | stations (bound) at {arguments.time_limit:g} s | F | at {arguments.longer:g} s | F | |")
    print("|---" * 6 + "|")
    with pinned_pool(arguments.jobs) as submit:
        shorts = [submit(run, line, arguments.time_limit, arguments.seed) for line in lines]
        results = zip(lines, (short.result() for short in shorts), strict=True)
        unproved = [(line, short) for line, short in results if short.stations > short.bound]
        longs = [submit(run, line, arguments.longer, arguments.seed) for line, _ in unproved]
        for (line, short), long in zip(unproved, longs, strict=True):
            verdicts[outcome := verdict(short, long.result())] += 1
            print(f"| {Path(line['path']).stem} | {short} | {long.result()} | {outcome} |", flush=True)
    print(f"\n{len(unproved)} of {len(lines)} lines were unproved.", *(f"{k}: {n}." for k, n in verdicts.items()))


if __name__ == "__main__":
    main()
