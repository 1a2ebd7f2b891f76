"""A line to balance and sequence."""

import math
import pickle
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from ..errors import InputError, refuse
from . import checks, graph
from .arrays import Arrays
from .limits import MOST_STATIONS, MOST_UNITS
from .mix import mix_of
from .numbers import Number, positive, show, whole
from .pace import Window
from .rules import Block, blocks_of, contradictions
from .task import Task
from .timing import Timing


@dataclass(frozen=True, init=False, repr=False)
class Problem:
    """The tasks, the models and their mix, and what the line is given. Checked when built.

    Give `cycle_time` (or `shift_time`, which is divided by the total demand) to ask for the fewest
    stations, or `stations` to ask for the shortest cycle time. `mix` holds each model's units in one
    sequence, and `notes` says what was assumed or rounded.

    Every model's load has to fit the cycle time, unless the line moves: `balance_on="mean"` asks that only of the
    load averaged over the demand, and `window` (a time, or text such as "120%") asks for no overload.

    With `parallel_stations`, a station is built as often as its longest task needs, and `stations` counts every
    copy. `max_machines` limits the kinds of machine at one station.
    """

    tasks: tuple[Task, ...]
    models: tuple[str, ...]
    cycle_time: Fraction | None
    stations: int | None
    demand: tuple[Fraction, ...] | None
    units: int | None
    service_level: float | None
    max_moves: int | None
    name: str = field(compare=False)
    mix: tuple[int, ...] = field(compare=False)
    notes: tuple[str, ...] = field(compare=False)
    timing: Timing = field(compare=False)
    # These have defaults, which also serve a pickle that lacks them.
    balance_on: str | None = None
    window: Window | None = None
    parallel_stations: bool = False
    max_machines: int | None = None

    def __init__(
        self,
        tasks: Iterable[Task],
        models: Iterable[str] | None = None,
        *,
        cycle_time: Number | None = None,
        shift_time: Number | None = None,
        stations: int | None = None,
        demand: Mapping[str, Number] | Iterable[Number] | None = None,
        units: int | None = None,
        service_level: float | None = None,
        max_moves: int | None = None,
        balance_on: str | None = None,
        window: Number | Window | None = None,
        parallel_stations: bool | None = False,
        max_machines: int | None = None,
        name: str = "",
    ) -> None:
        tasks = tuple(tasks)
        models = checks.checked_models(tasks, models)
        volumes = checks.checked_demand(demand, models)
        if sum(given is not None for given in (cycle_time, shift_time, stations)) > 1:
            raise InputError("give only one of a cycle time, a shift time and a number of stations")
        if shift_time is not None:
            if volumes is None:
                raise InputError("a shift time needs the demand per shift, such as --demand A=240,B=96")
            cycle_time = positive(shift_time, "the shift time") / sum(volumes)
        cycle_time = None if cycle_time is None else positive(cycle_time, "the cycle time")
        units = None if units is None else whole(units, "the number of units", 1, MOST_UNITS)
        mix, rounded = mix_of(volumes or [Fraction(1)] * len(models), units)
        assumed = "No demand is given, so the mix is even." if volumes is None and len(models) > 1 else ""
        vars(self).update(
            tasks=tasks,
            models=models,
            cycle_time=cycle_time,
            stations=None if stations is None else whole(stations, "the number of stations", 1, MOST_STATIONS),
            demand=volumes,
            units=units,
            service_level=None if service_level is None else checks.checked_service_level(service_level, tasks),
            max_moves=None if max_moves is None else checks.checked_max_moves(max_moves, tasks),
            balance_on=checks.checked_balance_on(balance_on, window, service_level),
            window=None if window is None else Window.of(window, cycle_time),
            parallel_stations=checks.checked_switch(parallel_stations, "parallel_stations"),
            max_machines=None if max_machines is None else checks.checked_max_machines(max_machines, tasks),
            name=name,
            mix=mix,
            notes=tuple(filter(None, (assumed, rounded))),
        )
        refuse([*checks.id_faults(self), *checks.time_faults(self)])
        refuse(checks.loop_faults(self))
        vars(self).update(timing=Timing.of(self))
        refuse(contradictions(self))

    def replace(self, **changes: Any) -> "Problem":
        """A copy with some arguments changed.

        A new cycle time, shift time or station count ends the old one, and so does a new window or `balance_on`.
        """
        kept = {item.name: getattr(self, item.name) for item in fields(self) if item.compare}
        if any(changes.get(key) is not None for key in ("cycle_time", "shift_time", "stations")):
            kept.update(cycle_time=None, stations=None)
        if any(changes.get(key) is not None for key in ("balance_on", "window")):
            kept.update(balance_on=None, window=None)
        return Problem(**{**kept, "name": self.name, **changes})

    def ordered_vector(self, chromosome: Sequence[int]) -> list[int]:
        """A task chromosome in working order: always the leftmost task whose predecessors are placed."""
        if sorted(chromosome) != list(range(len(self.tasks))):
            raise InputError(f"a task chromosome must hold each of 0 to {len(self.tasks) - 1} once")
        rank = {task: position for position, task in enumerate(chromosome)}
        by_rank = [[rank[before] for before in self.predecessors[task]] for task in chromosome]
        return [int(chromosome[position]) for position in graph.topological_order(by_rank)]

    @property
    def moving(self) -> bool:
        """Whether a heavy unit may run over the cycle time."""
        return bool(self.balance_on or self.window)

    @property
    def counted(self) -> str:
        """What `stations` and a lower bound count, as a noun for messages."""
        return "worker" if self.parallel_stations else "station"

    @cached_property
    def shares(self) -> tuple[Fraction, ...]:
        """Each model's share of the demand, also where the mix rounds it."""
        volumes = self.demand or [Fraction(1)] * len(self.models)
        return tuple(volume / sum(volumes) for volume in volumes)

    @cached_property
    def mean_time(self) -> Fraction:
        """The work in one unit, averaged over the demand."""
        return sum((share * work for share, work in zip(self.shares, self.total_time, strict=True)), Fraction())

    def in_working_order(self, chromosome: Sequence[int]) -> bool:
        """Whether each task of a task chromosome comes after its predecessors."""
        placed: set[int] = set()
        for task in chromosome:
            if not placed.issuperset(self.predecessors[task]):
                return False
            placed.add(task)
        return True

    @cached_property
    def index(self) -> dict[str, int]:
        """From a task's id to its place in `tasks`, which is its gene in a task chromosome."""
        return {task.id: place for place, task in enumerate(self.tasks)}

    @cached_property
    def predecessors(self) -> tuple[tuple[int, ...], ...]:
        """The direct predecessors of each task, by index."""
        return tuple(tuple(self.index[before] for before in task.predecessors) for task in self.tasks)

    @cached_property
    def total_time(self) -> tuple[Fraction, ...]:
        """The work in one unit of each model."""
        return tuple(int(ticks) * self.timing.tick for ticks in self.timing.times.sum(axis=0))

    @property
    def least_stations(self) -> int | None:
        """How many stations the work alone needs, if there is a cycle time."""
        work = self.timing.mean_load(range(len(self.tasks))) if self.moving else max(self.total_time)
        return max(1, math.ceil(work / self.cycle_time)) if self.cycle_time else None

    @cached_property
    def reference_makespan(self) -> float:
        """What EPMS is measured against outside the paper's loop: the makespan of an ideal line.

        That line has as few stations as the work allows (or the given number), and each of them takes
        an equal share of the mix's average unit.
        """
        units = sum(self.mix)
        average = sum(count * work for count, work in zip(self.mix, self.total_time, strict=True)) / units
        stations = self.least_stations or self.stations
        most = math.inf if self.parallel_stations else len(self.tasks)
        return float(average + (units - 1) * average / min(stations or len(self.tasks), most))

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        return blocks_of(self)

    @cached_property
    def arrays(self) -> Arrays:
        return Arrays.of(self)

    def __reduce__(self) -> tuple[Any, ...]:
        # A plain `futures.map` sends the problem with every evaluation. This way it is unpacked only once.
        return _unpickled, (self._pickled,)

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps({item.name: getattr(self, item.name) for item in fields(self)})

    def __repr__(self) -> str:
        given = f"stations={self.stations}" if self.stations else "no cycle time"
        given = f"cycle_time={show(self.cycle_time)}" if self.cycle_time else given
        given += f", window={self.window}" if self.window else ", balance_on=mean" if self.balance_on else ""
        given += ", parallel_stations" * self.parallel_stations
        given += f", max_machines={self.max_machines}" if self.max_machines else ""
        return f"<Problem: {len(self.tasks)} tasks, mix {dict(zip(self.models, self.mix, strict=True))}, {given}>"


@lru_cache(maxsize=8)
def _unpickled(content: bytes) -> Problem:
    problem = object.__new__(Problem)
    vars(problem).update(pickle.loads(content))
    return problem
