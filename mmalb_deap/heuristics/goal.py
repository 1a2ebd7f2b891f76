"""What the search minimises first. The moves ask the goal, and never what kind of problem it is.

A *level* is what the lower bound speaks of: a number of stations, with all their copies, or, if they are given,
a cycle time in ticks.
"""

import math
import random
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ..kernels.arrays import NEVER, Ints, no_stations
from ..kernels.copies import copied_cycle
from ..kernels.evaluation import paced_cycle
from ..line.copies import same_copies_until
from ..line.mix import level_sequence
from ..line.problem import Problem
from ..line.timing import with_margin
from .beam_search import Hints, Target
from .brief import Brief

# The odds that a move aims only one tick below the best cycle time.
_CAUTION = 0.5
# With copies, the chance that it aims where a failure raises the bound.
_FROM_THE_BOUND = 0.4
# A first line seldom needs twice its bound. It aims at a random share of that, raised to this power.
_NEAR_THE_BOUND = 3
# The chance that the search for a first line accepts any cycle time.
_ANY_CYCLE = 0.3
# The chance that a line is built for the best line's sequence. The level one suits most lines, and is a way out.
_OWN_SEQUENCE = 0.5
# The chance that a beam may leave stations empty, which can save one in a zoned line.
_GAPS = 0.4


@dataclass(frozen=True)
class Goal(ABC):
    problem: Problem

    @property
    @abstractmethod
    def unit(self) -> Fraction:
        """One level, in the user's terms."""

    @property
    @abstractmethod
    def highest(self) -> int:
        """A line that has any plan has one at this level."""

    @abstractmethod
    def level(self, figures: Any) -> int:
        """The level of an evaluated individual."""

    @abstractmethod
    def level_of(self, station_of: Ints, sequence: Sequence[int]) -> int:
        """The level of some stations, which is above `highest` if they are no answer to the question."""

    @abstractmethod
    def next_level(self, best: int | None, bound: int) -> int:
        """What to aim at, given the best level so far and the lower bound."""

    def hope(self, target: Target, found: Ints) -> int:
        """A level that seems within reach, now that a beam has fitted this line into the target."""
        return self.highest

    @abstractmethod
    def room(self, level: int) -> tuple[int, int]:
        """The capacity, and the most stations, of a line at this level."""

    @abstractmethod
    def raised(self, bound: int, target: Target, least: int) -> int:
        """The lower bound, given that the target's capacity needs at `least` so many stations."""

    def target(self, level: int, sequence: Sequence[int]) -> Target:
        """What a move has to fit the line into, to reach this level with this launch sequence."""
        return Target.of(self.problem.arrays, sequence, *self.room(level))

    def room_beside_copies(self, level: int, station_of: Ints) -> tuple[int, int]:
        """`room`, less the workers that the copies of these stations take."""
        capacity, most = self.room(level)
        return capacity, most - int((self.problem.arrays.copies(station_of, capacity) - 1).clip(0).sum())

    def sequence_for(self, brief: Brief) -> list[int]:
        """The sequence that a new line is built for. With a window, the best line's has been fitted to it."""
        suited = self.problem.window and brief.sequence and random.random() < _OWN_SEQUENCE
        return list(brief.sequence) if suited else level_sequence(self.problem.mix)

    def hints(self, brief: Brief) -> Hints:
        """A line without gaps gets the first chance, but to a rebalancing a gap is a freed station."""
        return Hints(seek_gaps=self.problem.max_moves is not None or bool(brief.best and random.random() < _GAPS))

    def _cycle_of(self, station_of: Ints, sequence: Sequence[int], least: int) -> int:
        """The shortest cycle time from `least` on that these stations can keep, in ticks."""
        arrays = self.problem.arrays
        stations = no_stations(station_of.max() + 1, arrays.line, arrays.rules)
        load, spread = stations.load, stations.spread
        np.add.at(load, station_of, arrays.line.times)
        if arrays.rules is not None:
            np.add.at(spread, station_of, arrays.rules.spread)
        if arrays.rules and arrays.longest is not None and stations.longest is not None:
            np.maximum.at(stations.longest, station_of, arrays.longest)
            line, copies, workers = arrays.sequenced(sequence), np.zeros(len(load), np.int64), self.problem.stations
            return copied_cycle(line, arrays.rules, stations, copies, least, arrays.capacity, workers or NEVER)
        cycle = max(least, int(with_margin(load, spread).max()))
        if arrays.line.pace is None or cycle > arrays.capacity:
            return cycle
        return paced_cycle(arrays.sequenced(sequence), load, cycle, arrays.capacity)


class FewestStations(Goal):
    unit = Fraction(1)

    @property
    def highest(self) -> int:
        return int(self.problem.arrays.needs(self.problem.arrays.capacity).sum())

    def level(self, figures: Any) -> int:
        return int(figures.stations)

    def level_of(self, station_of: Ints, sequence: Sequence[int]) -> int:
        capacity = self.problem.arrays.capacity
        overloaded = self.problem.window and self._cycle_of(station_of, sequence, capacity) > capacity
        return self.highest + 1 if overloaded else int(self.problem.arrays.copies(station_of, capacity).sum())

    def next_level(self, best: int | None, bound: int) -> int:
        return max(bound, best - 1) if best else self.highest

    def room(self, level: int) -> tuple[int, int]:
        return self.problem.arrays.capacity, level

    def raised(self, bound: int, target: Target, least: int) -> int:
        return max(bound, least)


class ShortestCycle(Goal):
    @property
    def unit(self) -> Fraction:
        return self.problem.timing.tick

    @property
    def highest(self) -> int:
        return self.problem.arrays.capacity

    def level(self, figures: Any) -> int:
        return round(figures.cycle_time / self.unit)

    def level_of(self, station_of: Ints, sequence: Sequence[int]) -> int:
        if len(np.unique(station_of)) > self.room(0)[1]:
            return self.highest + 1
        return self._cycle_of(station_of, sequence, 1)

    def next_level(self, best: int | None, bound: int) -> int:
        """A tick at a time would take too long, and halving wastes most tries below the optimum."""
        last = self.highest if best is None else max(bound, best - 1)
        if (longest := self.problem.arrays.longest) is not None and random.random() < _FROM_THE_BOUND:
            return same_copies_until(longest, bound, last)
        if best is None:
            # Only the highest level can show that there is no line.
            likely = bound + round(bound * random.random() ** _NEAR_THE_BOUND)
            return last if random.random() < _ANY_CYCLE else min(last, likely)
        return last - round((last - bound) * max(0.0, random.uniform(-_CAUTION, 1)) ** 2)

    def hope(self, target: Target, found: Ints) -> int:
        """A beam fills its stations, so the time that they offer should do when spread over all that are given."""
        return math.ceil(target.capacity * len(np.unique(found)) / max(1, target.stations))

    def room(self, level: int) -> tuple[int, int]:
        return level, self.problem.stations or 0

    def raised(self, bound: int, target: Target, least: int) -> int:
        """A shorter cycle may give a station more copies and so more room, which the search has not tried."""
        refuted = least > self.room(0)[1] and target.since <= bound
        return max(bound, target.capacity + 1) if refuted else bound


def goal_of(problem: Problem) -> Goal:
    return ShortestCycle(problem) if problem.stations else FewestStations(problem)
