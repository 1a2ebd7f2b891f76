"""The launch sequence during a local search: its makespan, its critical path, and changes to it."""

from typing import NamedTuple

from .arrays import Ints
from .compiling import inline, step


class Flow(NamedTuple):
    sequence: Ints
    finish: Ints  # [station + 1, unit]; row 0 stays 0
    critical: Ints  # [station, model]: the units of that model that the longest path waits for there


@step
def simulate(flow: Flow, load: Ints) -> int:
    """Fill `finish`, and return the makespan."""
    left = 0
    for station in range(len(load)):
        left = 0
        for unit in range(len(flow.sequence)):
            left = max(left, flow.finish[station, unit]) + load[station, flow.sequence[unit]]
            flow.finish[station + 1, unit] = left
    return left


@step
def trace(flow: Flow) -> None:
    """Fill `critical` from `finish`. Under any other loads, the length of that path bounds the makespan."""
    unit = len(flow.sequence) - 1
    for station in range(len(flow.critical) - 1, -1, -1):
        for model in range(flow.critical.shape[1]):
            flow.critical[station, model] = 0
        flow.critical[station, flow.sequence[unit]] = 1
        while unit > 0 and flow.finish[station + 1, unit - 1] >= flow.finish[station, unit]:
            unit -= 1
            flow.critical[station, flow.sequence[unit]] += 1


@step
def rotate(sequence: Ints, start: int, middle: int, stop: int) -> None:
    """Exchange the neighbouring runs `start:middle` and `middle:stop`."""
    _reverse(sequence, start, middle)
    _reverse(sequence, middle, stop)
    _reverse(sequence, start, stop)


@inline
def _reverse(sequence: Ints, start: int, stop: int) -> None:
    for offset in range((stop - start) // 2):
        first, last = start + offset, stop - 1 - offset
        sequence[first], sequence[last] = sequence[last], sequence[first]
