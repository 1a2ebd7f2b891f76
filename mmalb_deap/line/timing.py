"""Task times as whole ticks, so that plans and kernels agree exactly on what fits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .task import Task

# With a service level the shortest cycle time is no sum of task times, so it is sought in finer steps.
_STEPS_PER_TICK = 100


@dataclass(frozen=True, eq=False)
class Timing:
    """`times[task, model]` in ticks, and `spread`: the squared safety margin of each time, in ticks²."""

    tick: Fraction
    times: NDArray[np.int64]
    spread: NDArray[np.float64]

    @classmethod
    def of(
        cls, tasks: Sequence[Task], cycle_time: Fraction | None, service_level: float | None, units: int
    ) -> "Timing":
        values = {time for task in tasks for time in task.times}
        if service_level and cycle_time:
            values.add(cycle_time)
        scale = math.lcm(*(value.denominator for value in values))
        tick = Fraction(math.gcd(*(int(value * scale) for value in values)), scale)
        if service_level and not cycle_time:
            tick = Fraction(1, scale * _STEPS_PER_TICK)
        ticks = {value: int(value / tick) for value in values}
        rows = [[ticks[time] for time in task.times] for task in tasks]
        if max(sum(map(sum, rows)) * units, *ticks.values()) >= 2**60:
            raise InputError("the times have too many digits to add up exactly. Round them to fewer decimals.")
        times = np.array(rows, dtype=np.int64)
        return cls(tick, times, _spread(tasks, times, tick, service_level))

    def needed(self, tasks: Sequence[int]) -> NDArray[np.int64]:
        """The ticks that each model needs at a station with these tasks, its safety margin included."""
        rows = list(tasks)
        return with_margin(self.times[rows].sum(axis=0), self.spread[rows].sum(axis=0))

    def capacity(self, cycle_time: Fraction) -> int:
        return math.floor(cycle_time / self.tick)


def with_margin(load: NDArray[np.int64], spread: NDArray[np.float64]) -> NDArray[np.int64]:
    return load + np.ceil(np.sqrt(spread)).astype(np.int64)


def _spread(
    tasks: Sequence[Task], times: NDArray[np.int64], tick: Fraction, service_level: float | None
) -> NDArray[np.float64]:
    if service_level is None:
        return np.zeros(times.shape)
    deviations = np.array([task.std_dev or [0] * times.shape[1] for task in tasks], dtype=np.float64)
    spread = (NormalDist().inv_cdf(service_level) * deviations / float(tick)) ** 2 * (times > 0)
    if spread.sum() >= 2.0**110:
        raise InputError("the std devs are too large for times with this many decimals")
    # On a grid of one power of two, sums are exact in any order, so every check gives the same verdict.
    grid = 2.0 ** (math.frexp(spread.sum())[1] - 51)
    return np.ceil(spread / grid) * grid
