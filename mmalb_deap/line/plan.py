"""A plan for a line: the tasks of each station, the launch sequence, and what follows from them."""

import math
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from . import pace
from .copies import copies_for, shortest_cycle
from .mix import level_sequence
from .numbers import at_least, plain
from .problem import Problem
from .rules import machines_of
from .task import Id
from .violations import violations_of

FORMAT = 1


class Move(NamedTuple):
    """A task that leaves its current station. Stations count from 1."""

    task: str
    before: int
    after: int


def epms(makespan: float, reference: float) -> float:
    """The excess percentage of makespan: equation 5 of the paper."""
    return makespan / reference * 100 - 100


@dataclass(frozen=True, init=False)
class Plan:
    """Task ids per station in working order, and model names in launch order.

    `stations[0]` is station 1. A station is empty only where rules fix the numbers of later ones; it
    needs no worker and `station_count` leaves it out. A plan may break rules: `violations` lists them.
    Without a `sequence`, the models are launched evenly spread.
    """

    problem: Problem = field(repr=False)
    stations: tuple[tuple[str, ...], ...]
    sequence: tuple[str, ...]

    def __init__(
        self, problem: Problem, stations: Iterable[Iterable[Id]], sequence: Iterable[str] | None = None
    ) -> None:
        if sequence is None:
            sequence = [problem.models[model] for model in level_sequence(problem.mix)]
        vars(self).update(
            problem=problem,
            stations=tuple(tuple(map(str, station)) for station in stations),
            sequence=tuple(map(str, sequence)),
        )
        if not any(self.indexes):
            raise InputError("the plan holds no task of this line")

    @cached_property
    def indexes(self) -> tuple[tuple[int, ...], ...]:
        """`stations` by task index, without ids that the line does not know."""
        index = self.problem.index
        return tuple(tuple(index[task] for task in station if task in index) for station in self.stations)

    @cached_property
    def station_of(self) -> dict[str, int]:
        """From a task's id to its station, counted from 1."""
        return {task: number for number, station in enumerate(self.stations, 1) for task in station}

    @property
    def station_count(self) -> int:
        """The stations that have tasks."""
        return sum(map(bool, self.stations))

    @cached_property
    def copies(self) -> tuple[int, ...]:
        """How often each station is built, each time with one worker. An empty one is not built."""
        if not self.problem.parallel_stations:
            return tuple(int(bool(tasks)) for tasks in self.stations)
        return self._copies_at(self.problem.timing.capacity(self.exact_cycle_time))

    @property
    def headcount(self) -> int:
        """The workers: one for each copy of a station."""
        return sum(self.copies)

    @cached_property
    def machines(self) -> tuple[tuple[str, ...], ...]:
        """The kinds of machine at each station."""
        return tuple(machines_of(self.problem, tasks) for tasks in self.indexes)

    @cached_property
    def machine_totals(self) -> dict[str, int]:
        """How many machines of each kind the line needs, the most first. Every copy of a station has its own."""
        pairs = zip(self.machines, self.copies, strict=True)
        return dict(Counter(kind for kinds, copies in pairs for kind in kinds * copies).most_common())

    @cached_property
    def exact_cycle_time(self) -> Fraction:
        """The line's cycle time or, where it has none, the shortest that this plan can keep."""
        problem, timing = self.problem, self.problem.timing
        if problem.cycle_time:
            return problem.cycle_time
        if problem.parallel_stations:
            return self._shortest_with_copies() * timing.tick
        if problem.window:
            return pace.shortest_cycle_time(self._unit_loads, timing.tick, problem.window)
        if problem.balance_on:
            return max(timing.tick, *map(timing.mean_load, self.indexes))
        return max(1, *(int(timing.needed(tasks).max()) for tasks in self.indexes)) * timing.tick

    @property
    def cycle_time(self) -> float:
        return plain(self.exact_cycle_time)

    @cached_property
    def loads(self) -> tuple[dict[str, float], ...]:
        """For each station, the time that each model spends there."""
        return tuple(
            {model: self._time(ticks) for model, ticks in zip(self.problem.models, row, strict=True)}
            for row in self._ticks
        )

    @cached_property
    def mean_loads(self) -> tuple[float, ...]:
        """For each station, its load averaged over the demand."""
        shares, tick = self.problem.shares, self.problem.timing.tick
        return tuple(plain(sum(map(mul, shares, row)) * tick) for row in self._ticks.tolist())

    @cached_property
    def weighted_efficiency(self) -> float:
        """The share of the workers' time that is work, in percent, with the models weighted by their demand."""
        return 100 * math.fsum(self.mean_loads) / (self.headcount * self.cycle_time)

    @property
    def balance_delay(self) -> float:
        """The share of their time that is idle, in percent."""
        return 100 - self.weighted_efficiency

    @cached_property
    def smoothness_index(self) -> float:
        """The root of the summed squares by which the workers' mean loads fall short of the highest."""
        pairs = zip(self.mean_loads, self.copies, strict=True)
        loads = [load / copies for load, copies in pairs for _ in range(copies)]
        return math.dist(loads, [max(loads)] * len(loads))

    @property
    def window(self) -> float | None:
        """The line's window as a time, if it has one."""
        return None if self._window is None else plain(self._window)

    @cached_property
    def drift(self) -> pace.Drift:
        """How late each worker starts and ends each unit, if the line moves."""
        tick = self.problem.timing.tick
        return pace.drift_of(self._unit_loads, tick, self.exact_cycle_time, self._window, self.copies)

    @property
    def overload(self) -> float | None:
        """The work left undone in one pass of the sequence, over all stations. None without a window."""
        return None if self._window is None else plain(self.drift.total_overload)

    @cached_property
    def windows_needed(self) -> tuple[float | None, ...]:
        """For each station, the shortest window with no overload. None where the sequence brings too much work."""
        tick, cycle_time = self.problem.timing.tick, self.exact_cycle_time
        if int(self._ticks.max()) * tick <= cycle_time:
            return (self.cycle_time,) * len(self.stations)
        windows = pace.windows_needed(self._unit_loads, tick, cycle_time, self.copies)
        return tuple(None if window is None else at_least(window) for window in windows)

    @property
    def window_needed(self) -> float | None:
        """The shortest window at which this plan has no overload, or None if none would do."""
        return None if None in self.windows_needed else max(filter(None, self.windows_needed))

    @cached_property
    def efficiency(self) -> dict[str, float]:
        """η of each model in percent, over every copy of the stations where that model has work."""
        cycle = self.exact_cycle_time / self.problem.timing.tick
        return {
            model: float(100 * int(ticks.sum()) / (cycle * max(1, int(np.dot(self.copies, ticks > 0)))))
            for model, ticks in zip(self.problem.models, self._ticks.T, strict=True)
        }

    @property
    def eta_avg(self) -> float:
        return sum(self.efficiency.values()) / len(self.efficiency)

    @cached_property
    def makespan(self) -> float:
        """When the last unit leaves the line: a flow shop with unlimited buffers, whose copies take turns."""
        left = finishes((self._ticks[:, model] for model in self._launches), self.copies)
        return self._time(max((finish[-1] for finish in left), default=np.int64()))

    @property
    def epms(self) -> float:
        """The excess of the makespan over the problem's reference makespan, in percent."""
        return epms(self.makespan, self.problem.reference_makespan)

    @property
    def fitness(self) -> float:
        return self.eta_avg - self.epms

    @cached_property
    def violations(self) -> tuple[str, ...]:
        """One sentence for each broken rule. A valid plan has none."""
        return tuple(violations_of(self))

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        """The tasks that this plan takes from their current station."""
        return tuple(
            Move(task.id, task.current_station, self.station_of[task.id])
            for task in self.problem.tasks
            if task.current_station and self.station_of.get(task.id) not in (None, task.current_station)
        )

    @cached_property
    def freed(self) -> tuple[int, ...]:
        """The stations that have tasks today and none in this plan."""
        today = {task.current_station for task in self.problem.tasks if task.current_station}
        return tuple(sorted(today.difference(self.station_of.values())))

    def schedule(self, units: int | None = None) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The start and the finish of every unit (or the first `units`) at every station, as `[unit, station]`."""
        loads = self._ticks.T[self._launches[:units]]
        finish = np.array(list(finishes(loads, self.copies)), np.int64).reshape(loads.shape)
        tick = float(self.problem.timing.tick)
        return (finish - loads) * tick, finish.astype(np.float64) * tick

    def to_dict(self) -> dict[str, Any]:
        """The plan and its figures, ready for JSON."""
        rebalanced = {"moves": [move._asdict() for move in self.moves], "freed": list(self.freed)}
        machines = {
            "machines": [list(kinds) for kinds in self.machines],
            "machine_totals": dict(self.machine_totals),
        }
        return {
            "format": FORMAT,
            "cycle_time": self.cycle_time,
            "stations": [list(station) for station in self.stations],
            "sequence": list(self.sequence),
            "station_count": self.station_count,
            "copies": list(self.copies),
            "headcount": self.headcount,
            "loads": [dict(loads) for loads in self.loads],
            "efficiency": dict(self.efficiency),
            "eta_avg": self.eta_avg,
            "makespan": self.makespan,
            "reference_makespan": self.problem.reference_makespan,
            "epms": self.epms,
            "fitness": self.fitness,
            "mean_loads": list(self.mean_loads),
            "weighted_efficiency": self.weighted_efficiency,
            "balance_delay": self.balance_delay,
            "smoothness_index": self.smoothness_index,
            "window_needed": self.window_needed,
            **({"window": self.window, "overload": self.overload} if self.problem.window else {}),
            **(machines if self.machine_totals else {}),
            **(rebalanced if any(task.current_station for task in self.problem.tasks) else {}),
        }

    def _repr_html_(self) -> str:
        # Looked up late: reports are built on plans, not plans on reports.
        return str(import_module("..report.notebook", __package__).plan_html(self))

    @cached_property
    def _ticks(self) -> NDArray[np.int64]:
        return np.array([self.problem.timing.times[list(tasks)].sum(axis=0) for tasks in self.indexes])

    @cached_property
    def _launches(self) -> list[int]:
        index = {model: m for m, model in enumerate(self.problem.models)}
        return [index[model] for model in self.sequence if model in index]

    @property
    def _unit_loads(self) -> NDArray[np.int64]:
        return self._ticks.T[self._launches]

    @property
    def _window(self) -> Fraction | None:
        return self.problem.window.at(self.exact_cycle_time) if self.problem.window else None

    @cached_property
    def _longest(self) -> NDArray[np.int64]:
        return np.array([self.problem.timing.longest_of(tasks) for tasks in self.indexes])

    def _copies_at(self, capacity: int) -> tuple[int, ...]:
        return tuple((copies_for(self._longest, capacity) * list(map(bool, self.stations))).tolist())

    def _shortest_with_copies(self) -> int:
        """In ticks, for the given workers or else for one at each station."""
        problem, timing, window = self.problem, self.problem.timing, self.problem.window
        if problem.balance_on:
            loads = np.array([int(timing.mean_load(tasks) / timing.tick) for tasks in self.indexes])
        else:
            loads = np.array([timing.needed(tasks).max() for tasks in self.indexes])
        enough = max(1, int(loads.max()))
        if window and not window.relative:
            enough = min(enough, timing.capacity(window.size))

        def keeps(capacity: int) -> bool:
            copies, cycle_time = self._copies_at(capacity), capacity * timing.tick
            if not window:
                return bool((loads <= np.multiply(copies, capacity)).all())
            drift = pace.drift_of(self._unit_loads, timing.tick, cycle_time, window.at(cycle_time), copies)
            return not drift.overload.any()

        manned = self._longest[list(map(bool, self.stations))]
        return shortest_cycle(manned, max(problem.stations or 0, len(manned)), enough, keeps)

    def _time(self, ticks: np.int64) -> float:
        return plain(int(ticks) * self.problem.timing.tick)


def finishes(units: Iterable[NDArray[Any]], copies: Sequence[int]) -> Iterator[NDArray[Any]]:
    """From each unit's loads at the stations (the last axis) to when it leaves them.

    A unit waits for the one that was at its copy before it. An empty station has no copy, and holds none up.
    """
    earlier: deque[NDArray[Any]] = deque(maxlen=max(copies))
    alike = {count: np.equal(copies, count) for count in set(copies) - {0}}
    for loads in units:
        free_at = sum(earlier[-count] * those for count, those in alike.items() if count <= len(earlier))
        worked = np.cumsum(loads, axis=-1)
        earlier.append(worked + np.maximum.accumulate(free_at - worked + loads, axis=-1))
        yield earlier[-1]


def todays_plan(problem: Problem, sequence: Iterable[str] | None = None) -> Plan | None:
    """The line of the `current station` column, valid or not, or None if there is no such column."""
    length = max(task.current_station or 0 for task in problem.tasks)
    stations: list[list[str]] = [[] for _ in range(length)]
    for block in problem.blocks:
        for task in (problem.tasks[index] for index in block.tasks):
            if task.current_station:
                stations[task.current_station - 1].append(task.id)
    return Plan(problem, stations, sequence) if stations else None
