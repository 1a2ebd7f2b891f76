"""Two workers against one on a generated line, and an estimate for many more.

    python benchmarks/workers.py [--tasks 1000] [--generations 14] [--repeats 3] [--set KEY=VALUE]

The machine needs two idle cores. The times are those of whole calls of `solve`, with the start and the end of
the workers and with the kernels already compiled.
"""

import argparse
import heapq
import pickle
import platform
import statistics
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from operator import getitem
from typing import Any
from unittest.mock import patch

import mmalb_deap as mm
from mmalb_deap.line.random_lines import random_line
from mmalb_deap.parallel import open_pool
from mmalb_deap.parallel.pools import OneProcess
from mmalb_deap.plugin.config import parse_override
from mmalb_deap.search.planning import PARAMETERS
from mmalb_deap.search.pool import toolbox_of

ESTIMATED = (2, 16, 64, 256)
MESSAGES = 500


@dataclass
class Recorder:
    """A pool of this process alone that notes how long each piece takes."""

    workers: int = 1
    pool: OneProcess | None = None
    setup: Any = None
    quickest: tuple[Any, ...] = (float("inf"),)
    maps: list[list[float]] = field(default_factory=list)
    starts: list[float] = field(default_factory=list)
    traffic: list[tuple[Any, Any]] = field(default_factory=list)

    @contextmanager
    def opened(self, problem: Any, config: Any, toolbox: Any, *_: Any) -> Iterator["Recorder"]:
        self.pool, self.setup = OneProcess(lambda: toolbox), partial(toolbox_of, problem, config)
        yield self

    def map(self, work: Callable[[Any, Any], Any], pieces: Sequence[Any]) -> Generator[Any, None, None]:
        assert self.pool
        durations: list[float] = []
        self.maps.append(durations)
        self.starts.append(time.perf_counter())
        for piece in pieces:
            seconds, outcome = timed(partial(self.pool.call, work, piece))
            durations.append(seconds)
            if seconds < self.quickest[0]:
                self.quickest = seconds, work, piece
            self.traffic.append((piece, outcome))
            yield outcome


@dataclass
class Costs:
    origin: float  # of CPU at the origin and its broker for one piece, which no worker can share
    trip: float  # for one piece and its outcome
    size: float  # of both, in bytes


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    started = time.perf_counter()
    value = call()
    return time.perf_counter() - started, value


def message_costs(traffic: list[tuple[Any, Any]]) -> Costs:
    """Sends real pieces to workers that do nothing but fetch the real outcome from their context."""
    sample = [traffic[number * len(traffic) // MESSAGES] for number in range(MESSAGES)]
    setup = partial(dict, list(enumerate(outcome for _, outcome in sample)))
    pieces = [_Numbered(number, piece) for number, (piece, _) in enumerate(sample)]
    with open_pool(setup, workers=2) as pool:
        list(pool.map(getitem, pieces))
        before = time.process_time()
        list(pool.map(getitem, pieces))
        origin = (time.process_time() - before) / MESSAGES
        trip = statistics.median(timed(lambda one=one: list(pool.map(getitem, [one])))[0] for one in pieces[::5])
    size = statistics.mean(len(pickle.dumps(piece)) + len(pickle.dumps(outcome)) for piece, outcome in sample)
    return Costs(origin, trip, size)


def start_cost(recorder: Recorder) -> float:
    """What a pool adds to one real piece. A search hides some of it, by working while the workers start."""
    seconds, work, piece = recorder.quickest
    started = time.perf_counter()
    with open_pool(recorder.setup, workers=2) as pool:
        list(pool.map(work, [piece]))
    return time.perf_counter() - started - seconds


@dataclass
class _Numbered:
    """Travels with the whole piece, and arrives as its number."""

    number: int
    piece: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return getitem, ((self.number, self.piece), 0)


def simulated(durations: list[float], workers: int, costs: Costs) -> float:
    """The seconds for one map: the origin sends the pieces in turn, and each goes to the first free worker."""
    free = [0.0] * workers
    for number, seconds in enumerate(durations):
        heapq.heapreplace(free, max(free[0], number * costs.origin) + costs.trip + seconds)
    return max(free)


def compare(label: str, solve: Callable[..., mm.Result], repeats: int) -> None:
    seconds: dict[int, list[float]] = {1: [], 2: []}
    plans = []
    for _ in range(repeats):
        for workers, times in seconds.items():
            took, result = timed(partial(solve, workers=workers))
            times.append(took)
            plans.append((result.plan.stations, result.plan.sequence))
    if any(plan != plans[0] for plan in plans):
        raise SystemExit(f"{label}: the plans differ")
    one, two = (statistics.median(times) for times in seconds.values())
    ratios = [alone / together for alone, together in zip(*seconds.values(), strict=True)]
    print(f"| {label} | {one:.2f} s | {two:.2f} s | {one / two:.2f}× | {min(ratios):.2f} to {max(ratios):.2f} |")


def estimate(solve: Callable[..., mm.Result]) -> None:
    recorder = Recorder()
    with patch("mmalb_deap.search.solve.toolbox_pool", recorder.opened):
        total, result = timed(solve)
    maps = recorder.maps
    if len(maps) < 2:
        raise SystemExit("an estimate needs a search of at least one full generation after the first population")
    pieces = [seconds for durations in maps for seconds in durations]
    serial = total - sum(pieces)
    costs, start = message_costs(recorder.traffic), start_cost(recorder)
    print(f"\nStopped by {result.stopped} after {result.generations} generations and {total:.1f} s.")
    print(f"Pieces in each generation: {', '.join(str(len(durations)) for durations in maps)}.")
    print(f"A piece: median {1000 * statistics.median(pieces):.0f} ms, longest {1000 * max(pieces):.0f} ms.")
    print(f"Serial share: {serial / total:.2%}. Start and end of the workers: {start:.2f} s.")
    print(
        f"Messages for a piece: {costs.size / 1000:.1f} kB, {1000 * costs.trip:.2f} ms there and back, "
        f"{1000 * costs.origin:.2f} ms of the origin's CPU."
    )
    print("\nAn estimate, from those figures and with no network between the hosts:\n")
    print(f"| workers | this run | a generation of {PARAMETERS.pieces_per_worker} pieces a worker |\n|---|---|---|")
    for workers in ESTIMATED:
        spans = [simulated(durations, workers, costs) for durations in maps]
        whole = total / (start + serial + sum(spans))
        # The pieces of the last generation, in their order, each as often as it takes. The serial work between
        # two generations is taken to grow in proportion.
        size = PARAMETERS.pieces_per_worker * workers
        full = [maps[-1][number * len(maps[-1]) // size] for number in range(size)]
        full_serial = (recorder.starts[-1] - recorder.starts[-2] - sum(maps[-2])) * size / len(maps[-2])
        grown = (full_serial + sum(full)) / (full_serial + simulated(full, workers, costs))
        print(f"| {workers} | {whole:.1f}× | {grown:.1f}× |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tasks", type=int, default=1000)
    parser.add_argument("--generations", type=int, default=14)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    arguments = parser.parse_args()

    line = random_line(arguments.tasks, 3, mix=(2, 3, 5), cycle_time=100, seed=1)
    overrides = dict(map(parse_override, arguments.set))
    search = partial(mm.solve, line, overrides=overrides, generations=arguments.generations, seed=1)
    paper = partial(mm.solve, mm.example(), "algs4", seed=1)
    search(generations=min(1, arguments.generations)), paper()  # to compile or load the kernels
    print(f"{platform.platform()}, Python {platform.python_version()}, medians of {arguments.repeats} runs\n")
    print("| search | one worker | two workers | speed-up | range |\n|---|---|---|---|---|")
    label = f"default, {arguments.tasks:,} tasks, {arguments.generations} generations"
    compare(label, search, arguments.repeats)
    compare("algs4, the bike", paper, arguments.repeats)
    estimate(search)


if __name__ == "__main__":
    main()
