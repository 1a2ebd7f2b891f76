"""The flat arrays that the kernels work on.

A kernel's tasks are numbered in topological order, and its stations from 0. Tasks that must share a
station arrive here as one task. Times are whole ticks.
"""

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bits = NDArray[np.uint64]

NEVER = 2**40


class Line(NamedTuple):
    """Task `t` takes `times[t, model]`, and follows `before[before_start[t] : before_start[t + 1]]`."""

    times: Ints
    before_start: Ints
    before: Ints
    after_start: Ints
    after: Ints


class Rules(NamedTuple):
    """What a real line adds. Kernels get None for a line without rules, and are then compiled without them."""

    spread: Floats  # [task, model]: the squared safety margin
    labels: Bits  # [task, word]: the `apart` labels
    zone: Ints  # [task]: its row of `allowed`
    allowed: NDArray[np.bool_]  # [zone, station]; the last column holds for all later stations
    latest: Ints  # [task]: the last station that leaves room for its own zone and its successors'
    home_start: Ints
    homes: Ints  # the current stations of a task's members; none if moves are free
    max_moves: int
    horizon: int  # from this station on, no rule depends on a station's number


class Stations(NamedTuple):
    """What is on some stations, a row each."""

    load: Ints
    spread: Floats
    labels: Bits
    moves: Ints  # one number for the whole line


def no_stations(rows: int, line: Line, rules: Rules | None) -> Stations:
    models = line.times.shape[1]
    return Stations(
        np.zeros((rows, models), np.int64),
        np.zeros((rows, models)),
        np.zeros((rows, 0 if rules is None else rules.labels.shape[1]), np.uint64),
        np.zeros(1, np.int64),
    )


def packed(rows: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """Rows of any length as one array, and before it where each row starts."""
    starts = np.fromiter(accumulate(map(len, rows), initial=0), np.int64)
    return starts, np.fromiter(chain.from_iterable(rows), np.int64)


def words_for(bits: int) -> int:
    return (bits + 63) // 64
