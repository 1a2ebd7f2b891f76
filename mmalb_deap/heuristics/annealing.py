"""The moves `polish` and `squeeze`: annealing in which a station may overflow for a while, at a price."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..kernels import annealing, layout
from ..kernels.arrays import Ints, no_stations
from ..kernels.flow import Flow
from ..line.problem import Problem
from .brief import Brief
from .budget import SLICE, Budget
from .carrying import Solution
from .goal import Goal
from .recipe import log_uniform


@dataclass(frozen=True)
class Annealing:
    stages: tuple[int, int] = (10, 100)  # of one temperature each
    work_per_stage: int = 5_000
    squeeze_heat: tuple[float, float] = (0.002, 0.05)  # the first temperature, in cycle times of overload
    squeeze_cooling: float = 10.0
    polish_heat: tuple[float, float] = (0.015, 0.15)  # the same, in cycle times of makespan
    polish_cold: float = 0.005
    sequencing: float = 0.03  # the share of trials that change the sequence; each costs a whole simulation
    overload_price: float = 8.0  # at first, in ticks of makespan
    valid_share: float = 0.1  # of the work should be spent on lines without overload; the price follows
    price_step: float = 1.15
    station_price: float = 1e4  # more than any F
    most_even_units: int = 12  # that follow the first, while the loads of a single unit are evened out


PARAMETERS = Annealing()


def polish(goal: Goal, brief: Brief, budget: Budget, start: Solution) -> Solution:
    """The best F needs stations that are not full, and a sequence that suits them, so both change together."""
    # With a single unit every balance has the same F. More of them, a turn for every copy, even out the loads.
    single = len(start.sequence) == 1 and goal.problem.max_moves is None
    level = goal.level_of(*start)
    turn = math.lcm(*set(goal.problem.arrays.needs(goal.room(level)[0]).tolist()))
    sequence = [0] * (1 + min(turn, PARAMETERS.most_even_units)) if single else start.sequence
    annealer = Annealer(goal, start.station_of, sequence, level)
    annealer.polish(budget)
    brief.evaluations += annealer.trials
    return Solution(annealer.record.station_of, annealer.record.sequence[: len(start.sequence)].tolist())


def squeeze(goal: Goal, brief: Brief, budget: Budget, start: Solution) -> Solution:
    """Where stations cannot float or be added, the way to a lower level leads through lines with overload."""
    station_of = start.station_of
    while budget.open and (level := goal.level_of(station_of, start.sequence)) > brief.lower_bound:
        # The sequence does not count here, and the columns need not be models.
        annealer = Annealer(goal, station_of, [0], goal.next_level(level, brief.lower_bound))
        if annealer.squeeze(budget.part(min(budget.left, max(budget.left, budget.spent) / 2 + 1000))):
            # A shorter cycle may have called for more copies than there are workers.
            lower = goal.level_of(annealer.record.station_of, start.sequence) < level
            station_of = annealer.record.station_of if lower else station_of
        brief.evaluations += annealer.trials
    return start._replace(station_of=station_of)


class Annealer:
    """Anneals a line whose tasks keep every rule but, perhaps, the level. `record` holds the best found."""

    def __init__(self, goal: Goal, station_of: Ints, sequence: Sequence[int], level: int) -> None:
        self.problem = problem = goal.problem
        self.capacity, self.most = goal.room_beside_copies(level, station_of)
        self.trials = 0
        line, rules = problem.arrays.line, problem.arrays.rules
        self.manned = len(np.unique(station_of))
        self.layout = layout_for(problem, station_of, self.capacity, self.most)
        rows = len(self.layout.size)
        units = np.array(sequence, np.int64)
        flow = Flow(units, _zeros(rows + 1, len(units)), _zeros(rows, line.times.shape[1]), self.layout.copies)
        self.record = annealing.Record(station_of.copy(), units.copy(), np.array([np.inf]))
        self._arguments = (line, rules, self.layout, no_stations(rows, line, rules), flow, self.record)
        self._rng = np.array([random.getrandbits(64)], np.uint64)
        self._station_price = PARAMETERS.station_price * (goal.room(level + 1)[1] > goal.room(level)[1])

    def squeeze(self, budget: Budget) -> bool:
        """Try to work off all overload and, if there is a station too many, to empty one."""
        if self.manned > self.most:
            self.layout.room[to_close(self.problem, self.layout.station_of)] = 0
            self.record.cost[0] = self._station_price * (self.manned - 0.5)
        to_beat = self.record.cost[0]
        hot = log_uniform(*PARAMETERS.squeeze_heat)
        nothing = np.zeros(len(self.layout.used))
        for share, work in stages(budget):
            temperature = hot / PARAMETERS.squeeze_cooling**share
            prices = annealing.Prices(
                temperature, 1 / self.capacity, 0.0, nothing, self._station_price, 2 * temperature, 0.0
            )
            self._stage(prices, budget, work)
            if self.record.cost[0] < to_beat:
                return True
        return False

    def polish(self, budget: Budget) -> None:
        problem, heat = self.problem, log_uniform(*PARAMETERS.polish_heat)
        times = problem.arrays.line.times
        per_tick = 100 * float(problem.timing.tick) / problem.reference_makespan
        efficiency = 100 * times.sum(axis=0) / self.capacity / times.shape[1]
        sequencing = PARAMETERS.sequencing if len(problem.models) > 1 else 0.0
        overload, step = PARAMETERS.overload_price, PARAMETERS.price_step
        for share, work in stages(budget):
            temperature = per_tick * self.capacity * heat * (PARAMETERS.polish_cold / heat) ** share
            self.layout.tally[layout.VALID_WORK] = 0
            prices = annealing.Prices(
                temperature,
                overload * per_tick,
                per_tick,
                efficiency,
                self._station_price,
                temperature + 1e-3,
                sequencing,
            )
            work = self._stage(prices, budget, work)
            often_valid = self.layout.tally[layout.VALID_WORK] >= PARAMETERS.valid_share * work
            # One tick more at a station can save at most one tick for each unit, and some efficiency.
            dearest = 100.0 + len(self.record.sequence)
            overload = max(1.0, overload / step) if often_valid else min(dearest, overload * step)

    def _stage(self, prices: annealing.Prices, budget: Budget, work: int) -> int:
        work, trials = annealing.anneal(*self._arguments, prices, self._rng, work)
        budget.spend(work + 300)
        self.trials += trials
        return work


def layout_for(problem: Problem, station_of: Ints, capacity: int, most: int) -> layout.Layout:
    """Room for these stations, and for more up to `most`. A kernel fills it."""
    line, rules = problem.arrays.line, problem.arrays.rules
    tasks, columns = line.times.shape
    sizes = np.bincount(station_of)
    most = max(min(most, tasks), int(np.count_nonzero(sizes)))
    rows = max(len(sizes), most, rules.horizon if rules and problem.max_moves is not None else 0)
    members = _zeros(rows, min(tasks, 2 * int(sizes.max()) + 8))
    copies, tally = np.ones(rows, np.int64), _zeros(5)
    copies[: len(sizes)] = problem.arrays.copies(station_of, capacity).clip(1)
    tally[layout.MOST_MANNED] = most
    made = layout.Layout(
        station_of.copy(), _zeros(tasks), members, _zeros(rows), copies * capacity, _zeros(columns), tally
    )
    return (
        made
        if problem.arrays.longest is None
        else made._replace(copies=copies, needs=problem.arrays.needs(capacity))
    )


def to_close(problem: Problem, station_of: Ints) -> int:
    """Mostly a station that is light or, where moves are limited, has few tasks."""
    weights = None if problem.max_moves is not None else problem.arrays.line.times.sum(axis=1)
    burden = np.bincount(station_of, weights)
    return min(np.unique(station_of).tolist(), key=lambda number: burden[number] * random.uniform(1, 2))


def _zeros(*shape: int) -> Ints:
    return np.zeros(shape, np.int64)


def stages(budget: Budget) -> Iterator[tuple[float, int]]:
    """For each stage: how far the budget has got, from 0 to 1, and the work to do."""
    count = int(np.clip(budget.left // PARAMETERS.work_per_stage, *PARAMETERS.stages))
    work = min(SLICE, 1 + budget.left // count)
    while budget.open:
        yield budget.progress, work
