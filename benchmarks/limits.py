"""How well the whole command keeps its time limit, and its peak memory, on large generated lines.

    python benchmarks/limits.py

It also times the first run, which compiles the kernels. Needs Linux, for the units of the memory figure.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import mmalb_deap as mm
from mmalb_deap.files import shipped


def solved(*arguments: object, cache: Path) -> tuple[dict, float, float]:
    """The JSON of one `mmalb solve`, its seconds from start to exit, and its peak megabytes."""
    command = [sys.executable, "-m", "mmalb_deap", "solve", *map(str, arguments), "--seed", "1", "--json"]
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
    started = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment) as process:
        said = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return said, time.monotonic() - started, usage.ru_maxrss / 1024


def main() -> None:
    with TemporaryDirectory() as scratch:
        cache, path = Path(scratch, "cache"), Path(scratch, "line.json")
        for example in ("paper.csv", "bike-today.csv"):
            cold, warm = (
                solved(shipped("examples") / example, "--generations", 1, cache=cache)[1] for _ in range(2)
            )
            print(f"{example}: {cold - warm:.1f} s of compiling")
        print(f"paper.csv, to its end: {solved(shipped('examples') / 'paper.csv', cache=cache)[1]:.1f} s")
        print("\n| line | limit | whole command | peak memory | result | bound |\n|---|---|---|---|---|---|")
        for tasks, limit, flags in [
            (1000, 2, ()),
            (1000, 10, ()),
            (1000, 10, ("--stations", 200)),
            (10_000, 10, ()),
        ]:
            mm.write(mm.generate(tasks, 3, mix=(2, 3, 5), cycle_time=100), path)
            said, seconds, megabytes = solved(path, "--time-limit", limit, *flags, cache=cache)
            reached = f"cycle time {said['cycle_time']}" if flags else f"{said['station_count']} stations"
            costs = f"{limit} s | {seconds:.1f} s | {megabytes:.0f} MB"
            print(f"| {tasks:,} tasks | {costs} | {reached} | {said['lower_bound']} |")


if __name__ == "__main__":
    main()
