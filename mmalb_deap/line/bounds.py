"""Lower bounds on the stations for a cycle time, and on the cycle time for a number of stations."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..kernels import closure
from ..kernels.arrays import Bits, Ints, Line, Rules, backwards, words_for
from . import packing
from .arrays import Arrays
from .copies import same_copies_until
from .folding import folded
from .move_bound import stations_within_moves
from .problem import Problem
from .timing import with_margin

# So many of the longest tasks are asked whether they can share a station. It takes their number squared.
_MOST_LONG_TASKS = 2_000
# Probes for the bound on the cycle time, times the tasks of the line: a large line has time for few.
_PROBED_TASKS = 8_000


@dataclass(frozen=True, eq=False)
class Bounds:
    """What is known about a line at one capacity without a search.

    `weights` and `limits` are bin-packing measures. `ahead[task]` and `behind[task]` hold the weight of the
    task with all its ancestors and with all its followers.
    """

    weights: Ints
    limits: Ints
    ahead: Ints
    behind: Ints

    @classmethod
    def of(cls, line: Line, rules: Rules | None, capacity: int) -> "Bounds":
        return cls._measured(line, *packing.measures(line.times, rules, capacity))

    def with_measure(self, line: Line, weights: Ints, limit: int) -> "Bounds":
        return self._measured(line, np.column_stack([self.weights, weights]), np.append(self.limits, limit))

    @classmethod
    def _measured(cls, line: Line, weights: Ints, limits: Ints) -> "Bounds":
        order = np.arange(len(weights))
        ahead, behind = weights.copy(), weights.copy()
        closure.add_up(followers(backwards(line), order[::-1].copy()), weights, ahead)
        closure.add_up(followers(line, order), weights, behind)
        return cls(weights, limits, ahead, behind)

    def stations_for(self, weight: Ints) -> Ints:
        return np.maximum(1, (-(-weight // self.limits)).max(axis=-1))

    @cached_property
    def breadth(self) -> tuple[int, int]:
        """How many ways there are to give a task one of the first five stations, and one of the last five."""
        first, last = ((6 - self.stations_for(weight)).clip(0).sum() for weight in (self.ahead, self.behind))
        return int(first), int(last)

    @cached_property
    def stations(self) -> int:
        heads, tails = self.stations_for(self.ahead) - 1, self.stations_for(self.behind) - 1
        best = int((heads + 1 + tails).max())
        # The tasks with at least `margin` stations before them (or after) share the rest of the line.
        for margins in (heads, tails):
            order = np.argsort(-margins, kind="stable")
            best = max(
                best, int((margins[order] + self.stations_for(np.cumsum(self.weights[order], axis=0))).max())
            )
        return best


def followers(line: Line, order: Ints) -> Bits:
    sets = np.zeros((len(order), words_for(len(order))), np.uint64)
    closure.close(line._replace(pace=None), order, sets)
    return sets


@lru_cache(maxsize=4)
def bounds_at(arrays: Arrays, capacity: int) -> Bounds:
    return Bounds.of(*folded(arrays, capacity)[:2], capacity)


def _least_stations(arrays: Arrays, capacity: int) -> int:
    """With parallel stations, every copy counts."""
    line, rules, extra, exact, _ = folded(arrays, capacity)
    if exact:
        bounds = bounds_at(arrays, capacity)
        for_machines = _for_machines(rules, bounds.weights, bounds.limits)
        return extra + max(bounds.stations, for_machines, stations_within_moves(line, rules, capacity))
    times, needs = arrays.line.times, arrays.needs(capacity)
    return max(
        int(-(-times.sum(axis=0) // capacity).min()),
        _for_machines(rules, times, np.full(times.shape[1], capacity)),
        _for_long_tasks(times, needs, capacity),
        min(len(times), stations_within_moves(arrays.line, rules, capacity * int(needs.max()))),
    )


def _for_machines(rules: Rules | None, weights: Ints, limits: Ints) -> int:
    """The tasks of each kind fill some stations, and a station serves only so many kinds."""
    if rules is None or not rules.machines.size:
        return 0
    by_kind = np.zeros((rules.machines.max() + 1, len(limits)), np.int64)
    np.add.at(by_kind, rules.machines, weights[:, None, :])
    places = (-(-by_kind[1:] // limits)).max(axis=1).clip(1).sum()
    return int(-(-places // rules.max_machines))


def _for_long_tasks(times: Ints, needs: Ints, capacity: int) -> int:
    """The copies of some tasks of which no two can share a station."""
    open_ = np.argsort(-times.sum(axis=1), kind="stable")[:_MOST_LONG_TASKS]
    rooms = {count: count * capacity - times[needs == count].min(axis=0) for count in np.unique(needs)}
    headcount = 0
    while len(open_):
        task, open_ = open_[0], open_[1:]
        headcount += int(needs[task])
        # A third task may bring both more copies than they need, unless it is too long to leave them room.
        pair = times[open_] + times[task]
        alone = (pair > np.maximum(needs[open_], needs[task])[:, None] * capacity).any(axis=1)
        for count, room in rooms.items():
            if count > needs[task]:
                alone &= (needs[open_] >= count) | (pair > room).any(axis=1)
        open_ = open_[alone]
    return headcount


@lru_cache(maxsize=4)
def lower_bound(problem: Problem) -> int:
    """The least stations that the line can have or, if they are given, its least cycle time in ticks."""
    arrays = problem.arrays
    if problem.stations is None:
        return _least_stations(arrays, arrays.capacity)
    spread = np.zeros(1) if arrays.rules is None else arrays.rules.spread
    longest = int(with_margin(arrays.line.times, spread).max()) if arrays.longest is None else 1
    too_short = max(longest, -(-arrays.work // problem.stations)) - 1
    # A capacity that needs too many stations rules out all below it, so any probe may raise the bound.
    open_from, leap = arrays.capacity, 1
    for _ in range(_PROBED_TASKS // len(problem.tasks)):
        probe = min(too_short + leap, (too_short + open_from) // 2)
        if arrays.longest is not None:
            # That holds only among capacities at which the tasks need the same copies.
            probe = same_copies_until(arrays.longest, too_short + 1, probe)
        if probe <= too_short:
            break
        if _least_stations(arrays, probe) > min(problem.stations, arrays.needs(probe).sum()):
            too_short, leap = probe, 4 * leap
        else:
            open_from = probe
    return too_short + 1
