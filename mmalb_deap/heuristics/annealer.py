"""Two uses of the annealing kernel: to squeeze a line into less room, and to polish its F."""

import random
from collections.abc import Iterator, Sequence

import numpy as np

from ..kernels import annealing, layout
from ..kernels.arrays import Ints, no_stations
from ..kernels.flow import Flow
from ..line.problem import Problem
from .budget import SLICE, Budget

_LEAST_STAGES, _MOST_STAGES, _WORK_PER_STAGE = 10, 100, 5_000
_STATION_PRICE = 1e4
_VALID_SHARE = 0.1  # of the work should be spent on lines without overload


class Annealer:
    """Anneals a line whose tasks keep every rule but, perhaps, the capacity. `record` holds the best found."""

    def __init__(self, problem: Problem, station_of: Ints, sequence: Sequence[int], capacity: int) -> None:
        self.problem = problem
        self.capacity = capacity
        self.trials = 0
        line, rules = problem.arrays.line, problem.arrays.rules
        tasks, models = line.times.shape
        sizes = np.bincount(station_of)
        self.manned = int(np.count_nonzero(sizes))
        most = min(problem.stations, tasks) if problem.stations else self.manned
        rows = max(len(sizes), most, rules.horizon if rules and problem.max_moves is not None else 0)

        def zeros(*shape: int) -> Ints:
            return np.zeros(shape, np.int64)

        members = zeros(rows, min(tasks, 2 * int(sizes.max()) + 8))
        room = np.full(rows, capacity, np.int64)
        self.layout = layout.Layout(
            station_of.copy(), zeros(tasks), members, zeros(rows), room, zeros(models), zeros(5)
        )
        self.layout.tally[layout.MOST_MANNED] = most
        units = np.array(sequence, np.int64)
        flow = Flow(units, zeros(rows + 1, len(units)), zeros(rows, models))
        self.record = annealing.Record(station_of.copy(), units.copy(), np.array([np.inf]))
        self._arguments = (line, rules, self.layout, no_stations(rows, line, rules), flow, self.record)
        self._rng = np.array([random.getrandbits(64)], np.uint64)
        self._station_price = 0.0 if problem.stations else _STATION_PRICE

    def squeeze(self, budget: Budget, closed: int | None = None) -> bool:
        """Try to work off all overload, and to empty the station `closed`."""
        if closed is not None:
            self.layout.room[closed] = 0
            self.record.cost[0] = _STATION_PRICE * (self.manned - 0.5)
        to_beat = self.record.cost[0]
        hot = 10 ** random.uniform(-2.2, -1.3)
        nothing = np.zeros(len(self.layout.used))
        for share, work in _stages(budget):
            temperature = hot * 0.1**share
            prices = annealing.Prices(
                temperature, 1 / self.capacity, 0.0, nothing, self._station_price, 2 * temperature, 0.0
            )
            self._stage(prices, budget, work)
            if self.record.cost[0] < to_beat:
                return True
        return False

    def polish(self, budget: Budget, heat: float) -> None:
        """Raise F. `heat` is the first temperature, as a share of what one more cycle of makespan costs."""
        problem = self.problem
        times = problem.arrays.line.times
        per_tick = 100 * float(problem.timing.tick) / problem.reference_makespan
        efficiency = 100 * times.sum(axis=0) / self.capacity / times.shape[1]
        sequencing = 0.03 if len(problem.models) > 1 else 0.0
        overload = 8.0
        for share, work in _stages(budget):
            temperature = per_tick * self.capacity * heat * (min(heat, 0.02) / heat / 4) ** share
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
            often_valid = self.layout.tally[layout.VALID_WORK] >= _VALID_SHARE * work
            # One tick more at a station can save at most one tick for each unit, and some efficiency.
            dearest = 100.0 + len(self.record.sequence)
            overload = max(1.0, overload / 1.15) if often_valid else min(dearest, overload * 1.15)

    def _stage(self, prices: annealing.Prices, budget: Budget, work: int) -> int:
        work, trials = annealing.anneal(*self._arguments, prices, self._rng, work)
        budget.spend(work + 300)
        self.trials += trials
        return work


def _stages(budget: Budget) -> Iterator[tuple[float, int]]:
    """For each stage: how far the budget has got, from 0 to 1, and the work to do."""
    total = budget.left
    work = min(SLICE, 1 + total // min(_MOST_STAGES, max(_LEAST_STAGES, total // _WORK_PER_STAGE)))
    while budget.open:
        yield 1 - budget.left / total, work
