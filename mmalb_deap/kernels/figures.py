"""Efficiency and makespan from the loads of the stations (sections 4.4 and 4.5 of the paper)."""

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints
from .compiling import step


@step
def average_efficiency(load: Ints, length: int, cycle: float) -> float:
    """η_avg in percent. A model counts only the stations where it has work."""
    total = 0.0
    for model in range(load.shape[1]):
        work = used = 0
        for station in range(length):
            work += load[station, model]
            used += load[station, model] > 0
        total += 100.0 * work / (used * cycle)
    return total / load.shape[1]


@step
def makespan(load: Ints, length: int, sequence: NDArray[np.int32], free_at: Ints) -> int:
    """When the last unit leaves a flow shop with unlimited buffers."""
    for station in range(length):
        free_at[station] = 0
    for model in sequence:
        arrives = 0
        for station in range(length):
            arrives = max(arrives, free_at[station]) + load[station, model]
            free_at[station] = arrives
    return free_at[length - 1]
