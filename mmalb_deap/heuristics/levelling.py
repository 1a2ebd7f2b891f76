"""Annealing for a shorter window, for even loads, and for a line that keeps the pace under some sequence."""

import math
import random
from dataclasses import dataclass

import numpy as np

from ..kernels import layout, levelling
from ..kernels.annealing import Record
from ..kernels.arrays import no_stations
from ..line.pace import streaks
from ..line.problem import Problem
from .annealing import layout_for, stages, to_close
from .brief import Brief
from .budget import Budget
from .carrying import Solution
from .goal import Goal
from .launch_order import resequence
from .recipe import log_uniform


@dataclass(frozen=True)
class Levelling:
    # First temperatures, in cycle times. A longer line is colder, as all its stations must be in order at once.
    drift_heat: tuple[float, float] = (0.002, 0.04)
    even_heat: tuple[float, float] = (0.0002, 0.01)
    stations_at_full_heat: int = 12
    cooling: float = 15.0
    step: tuple[float, float] = (0.002, 0.1)  # the next window to aim at, as a share of the way to the least
    overflow_price: float = 2.0  # at first, in ticks of strain
    valid_share: float = 0.1  # of the trials for even loads should start from a valid line; the price follows
    price_step: float = 1.2
    sequencing: float = 0.2  # the share of the work that changes the sequence
    # From so many units on, the search for a day's sequence gets a share too, as it simulates only what changes.
    long_sequence: int = 40
    resequencing: float = 0.4
    focus: float = 0.5
    # Longer than any window, for a line that has no steady state yet.
    no_window: float = 1e30


PARAMETERS = Levelling()
# A cycle time need not be a whole number of ticks, and sums of it are then not exact.
_ROUNDING = 1 + 1e-14


def steady(goal: Goal, brief: Brief, budget: Budget, start: Solution) -> Solution:
    """A short window needs heavy and light units in turn at every station, so tasks and units move together."""
    leveller = Leveller(goal, start, goal.level_of(*start), drifts=True)
    least = least_window(goal.problem, leveller.cycle)
    step, heat = log_uniform(*PARAMETERS.step), log_uniform(*PARAMETERS.drift_heat)
    for share, work in stages(budget):
        stage = budget.part(work)
        while stage.open and leveller.anneal(stage, heat, share):
            needed = leveller.record.cost[0]
            if needed <= least * _ROUNDING:
                return leveller.best(brief)
            leveller.window = max(least, needed - max(0.5, step * (needed - least))) * _ROUNDING
    return leveller.best(brief)


def least_window(problem: Problem, cycle: float) -> float:
    """What the longest task needs under any sequence, in ticks."""
    if problem.arrays.longest is not None:
        return cycle
    beyond = problem.arrays.model_times.max(axis=0) - cycle
    return cycle + max(0.0, float((beyond * streaks(problem.mix)).max()))


def even(goal: Goal, brief: Brief, budget: Budget, start: Solution) -> Solution:
    """The squares of the stations' mean loads add up to the least where those are equal."""
    leveller = Leveller(goal, start, goal.level_of(*start), drifts=bool(goal.problem.window))
    heat = log_uniform(*PARAMETERS.even_heat)
    leveller.overflow_price = 10 * heat
    for share, work in stages(budget):
        leveller.layout.tally[layout.VALID_WORK], trials = 0, leveller.trials
        leveller.anneal(budget.part(work), heat, share, evenness=1 / leveller.cycle)
        valid = leveller.layout.tally[layout.VALID_WORK] >= PARAMETERS.valid_share * (leveller.trials - trials)
        leveller.overflow_price *= PARAMETERS.price_step ** (-1 if valid else 1)
    return leveller.best(brief)


def eased(goal: Goal, brief: Brief, budget: Budget, start: Solution, level: int) -> Solution | None:
    """A line at this level with no overload, from one that keeps every other rule. It may close one station."""
    leveller = Leveller(goal, start, level, drifts=True)
    heat = log_uniform(*PARAMETERS.drift_heat)
    found = any(leveller.anneal(budget.part(work), heat, share) for share, work in stages(budget))
    best = leveller.best(brief)
    return best if found and goal.level_of(*best) <= level else None


def ease(goal: Goal, brief: Brief, budget: Budget, start: Solution) -> Solution:
    """`squeeze` for a line with a window: another sequence may make room for the work of one more station."""
    while budget.open and (level := goal.level_of(*start)) > brief.lower_bound:
        share = budget.part(min(budget.left, max(budget.left, budget.spent) / 2 + 1000))
        start = eased(goal, brief, share, start, goal.next_level(level, brief.lower_bound)) or start
    return start


class Leveller:
    """Anneals a line at one level. `window` is the longest that counts as valid, and may be changed."""

    def __init__(self, goal: Goal, start: Solution, level: int, drifts: bool) -> None:
        problem, arrays = goal.problem, goal.problem.arrays
        capacity, most = goal.room_beside_copies(level, start.station_of)
        self.cycle = float(problem.cycle_time / problem.timing.tick if problem.cycle_time else capacity)
        pace = arrays.line.pace
        self.window = float(pace.window + capacity * pace.above // pace.below) if pace else PARAMETERS.no_window
        self.overflow_price = PARAMETERS.overflow_price
        self.trials = 0
        self.layout = layout_for(problem, start.station_of, capacity, most)
        if len(np.unique(start.station_of)) > most:
            self.layout.room[to_close(problem, start.station_of)] = 0
        rows, times = len(self.layout.size), arrays.model_times
        sequence = np.array(start.sequence if drifts else [], np.int64)
        load = np.zeros((rows, times.shape[1]), np.int64)
        mean_time = times.astype(np.float64) @ np.array(problem.shares, np.float64)
        self._workers = workers = levelling.Workers(
            times, load, mean_time, np.zeros(rows), sequence, np.zeros(rows), self.layout.copies
        )
        self.record = Record(start.station_of.copy(), np.array(start.sequence, np.int64), np.array([np.inf]))
        stations = no_stations(rows, arrays.line, arrays.rules)
        # The kernel follows the workers by itself, so one compilation serves lines with and without a window.
        self._arguments = (
            arrays.line._replace(pace=None),
            arrays.rules,
            self.layout,
            stations,
            workers,
            self.record,
        )
        self._rng = np.array([random.getrandbits(64)], np.uint64)
        self._warmth = self.cycle * min(1.0, math.sqrt(PARAMETERS.stations_at_full_heat / rows))
        self._sequencing = PARAMETERS.sequencing / rows * (drifts and len(problem.models) > 1)

    def anneal(self, budget: Budget, heat: float, progress: float, evenness: float = 0.0) -> bool:
        """Spend the budget at one temperature, and say whether the record fell. Without `evenness`, stop then."""
        temperature, record = self._warmth * heat / PARAMETERS.cooling**progress, self.record.cost[0]
        long = self._sequencing and len(self._workers.sequence) >= PARAMETERS.long_sequence
        if long and self.trials and self.window < PARAMETERS.no_window and self.layout.copies is None:
            steps = int(PARAMETERS.resequencing * budget.left)
            resequence(
                self._workers.sequence, self._workers.load, self.cycle, self.window, temperature, steps, self._rng
            )
            budget.spend(steps)
        prices = self.overflow_price, evenness, temperature
        aim = levelling.Aim(temperature, self.cycle, self.window, *prices, self._sequencing, PARAMETERS.focus)
        work, trials = levelling.level(*self._arguments, aim, self._rng, budget.left)
        budget.spend(work + 300)
        self.trials += trials
        return bool(self.record.cost[0] < record)

    def best(self, brief: Brief) -> Solution:
        brief.evaluations += self.trials
        return Solution(self.record.station_of, self.record.sequence.tolist())
