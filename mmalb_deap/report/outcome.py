"""A plan with everything that the outputs say about it, each part worked out once."""

from collections import Counter
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..line.plan import Plan, todays_plan
from ..line.task import Task
from ..line.uncertainty import Simulation, overrun_chances, simulate_makespan
from ..search.result import Result


class Change(NamedTuple):
    """A task that moves, or that is new: it then has no station `before`."""

    task: Task
    before: int | None
    after: int


class Background(NamedTuple):
    """What a line does not hold of how it was given.

    `unit` is that of the times, in seconds. `pins` counts the allowed stations that were pins to the search.
    """

    unit: Fraction | None = None
    working_time: Fraction | None = None
    pins: int = 0


class Outcome:
    """`result` is None for a plan that no search made, such as an edited one."""

    def __init__(self, subject: Result | Plan, background: Background | None = None) -> None:
        if not isinstance(subject, Result | Plan):
            raise InputError(f"a Result or a Plan is needed, not {type(subject).__name__}")
        self.result = subject if isinstance(subject, Result) else None
        self.plan = subject.plan if isinstance(subject, Result) else subject
        self.problem = self.plan.problem
        self.background = background or Background()

    @cached_property
    def loads(self) -> NDArray[np.float64]:
        """`[station, model]`, with rows for the stations that are freed at the end of the line."""
        loads = np.zeros((len(self.stations), len(self.problem.models)))
        loads[: len(self.plan.loads)] = [list(row.values()) for row in self.plan.loads]
        return loads

    @cached_property
    def copies(self) -> NDArray[np.int64]:
        """What each station's loads are shared by: its copies, or 1 if it is empty."""
        return np.maximum(1, self._padded(self.plan.copies)).astype(np.int64)

    @cached_property
    def machines(self) -> list[tuple[str, ...]]:
        return [*self.plan.machines, *[()] * (len(self.stations) - len(self.plan.stations))]

    @cached_property
    def worker_loads(self) -> NDArray[np.float64]:
        """`loads` for each copy of a station, which can be read against one cycle time."""
        return self.loads / self.copies[:, None]

    @cached_property
    def worker_needed(self) -> NDArray[np.float64]:
        return self.needed / self.copies[:, None]

    @cached_property
    def mean_loads(self) -> NDArray[np.float64]:
        return self._padded(self.plan.mean_loads)

    @cached_property
    def overloads(self) -> NDArray[np.float64]:
        """The work that each station leaves undone in one pass of a line with a window."""
        drift = self.plan.drift
        return self._padded(drift.times(drift.overload.sum(axis=0)))

    @cached_property
    def stations(self) -> list[list[Task]]:
        """The tasks of each station, up to the last one that is in use today or in the plan."""
        stations = [[self.problem.tasks[task] for task in tasks] for tasks in self.plan.indexes]
        return stations + [[] for _ in range(len(stations), max(self.freed, default=0))]

    @cached_property
    def freed(self) -> frozenset[int]:
        return frozenset(self.plan.freed)

    @cached_property
    def needed(self) -> NDArray[np.float64]:
        """The loads with the safety margin of the service level, if there is one."""
        if not self.problem.service_level:
            return self.loads
        return self._needed_ticks.astype(np.float64) * float(self.problem.timing.tick)

    @cached_property
    def overloaded(self) -> NDArray[np.bool_]:
        """`[station, model]`. On a moving line: the models that run over, where a station cannot make up for it."""
        plan, timing = self.plan, self.problem.timing
        runs_over = -(-self._needed_ticks // self.copies[:, None]) > timing.capacity(plan.exact_cycle_time)
        if self.problem.window:
            return runs_over & (self.overloads > 0)[:, None]
        if self.problem.balance_on:
            pairs = zip(plan.indexes, plan.copies, strict=True)
            too_much = [timing.mean_load(tasks) > copies * plan.exact_cycle_time for tasks, copies in pairs]
            return runs_over & (self._padded(too_much) > 0)[:, None]
        return runs_over

    @cached_property
    def overrun(self) -> NDArray[np.float64] | None:
        if not self.problem.service_level:
            return None
        return np.pad(overrun_chances(self.plan), ((0, len(self.stations) - len(self.plan.stations)), (0, 0)))

    @cached_property
    def simulation(self) -> Simulation | None:
        # One seed for all runs, so that `solve` and `evaluate` give the same figures for the same plan.
        return simulate_makespan(self.plan) if self.problem.service_level else None

    @cached_property
    def today(self) -> "Outcome | None":
        """Today's line, run with this plan's sequence so that the makespans compare."""
        problem = self.problem
        right_mix = Counter(self.plan.sequence) == dict(zip(problem.models, problem.mix, strict=True))
        plan = todays_plan(problem, self.plan.sequence if right_mix else None)
        if plan and problem.stations and plan.station_count > problem.stations:
            # To ask for a shorter line is no fault of today's.
            plan = Plan(problem.replace(stations=None), plan.stations, plan.sequence)
        return Outcome(plan) if plan else None

    @cached_property
    def changes(self) -> list[Change]:
        if self.today is None:
            return []
        return [
            Change(task, task.current_station, number)
            for number, tasks in enumerate(self.stations, 1)
            for task in tasks
            if task.current_station != number
        ]

    def state(self, number: int) -> str:
        """What is special about a station: "freed", "empty", "overloaded" or nothing."""
        if not self.stations[number - 1]:
            return "freed" if number in self.freed else "empty"
        return "overloaded" if self.overloaded[number - 1].any() else ""

    def _padded(self, values: ArrayLike) -> NDArray[np.float64]:
        """A value for each station of the plan, and 0 for those that are freed at the end of the line."""
        return np.pad(np.asarray(values, np.float64), (0, len(self.stations) - len(self.plan.stations)))

    @cached_property
    def _needed_ticks(self) -> NDArray[np.int64]:
        ticks = np.zeros(self.loads.shape, dtype=np.int64)
        ticks[: len(self.plan.indexes)] = [self.problem.timing.needed(tasks) for tasks in self.plan.indexes]
        return ticks
