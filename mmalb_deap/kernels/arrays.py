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


class Pace(NamedTuple):
    """What a window adds. The line's first column is the mean time, and column `1 + m` is that of model `m`.

    A model's column holds its times × `up` ÷ `down`, which is so little that the capacity alone never refuses
    what the window allows. At the capacity `c`, the window is `window + c × above ÷ below`.
    """

    sequence: Ints  # if it is empty, only what holds for every sequence is checked
    streak: Ints  # [model]: so many of its units follow one another somewhere in every sequence
    up: int
    down: int
    window: int
    above: int
    below: int


class Line(NamedTuple):
    """Task `t` takes `times[t, column]`, and follows `before[before_start[t] : before_start[t + 1]]`.

    A station's sum of each column has to fit the capacity. A column is a model or, on a moving line, their mean.
    """

    times: Ints
    before_start: Ints
    before: Ints
    after_start: Ints
    after: Ints
    pace: Pace | None = None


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
    machines: (
        Ints  # [task, slot]: its kinds of machine, counted from 1, and then 0s. No slots if there is no limit.
    )
    max_machines: int
    longest: Ints | None  # [task]: its station has a copy for each cycle time, whole or begun, in this time


class Stations(NamedTuple):
    """What is on some stations, a row each."""

    load: Ints
    spread: Floats
    labels: Bits
    moves: Ints  # one number for the whole line
    machines: Ints  # [row, kind]: the tasks that need it. Column 0 counts the kinds.
    longest: Ints | None  # of the tasks that have joined. Whoever takes that task away has to set it anew.


def no_stations(rows: int, line: Line, rules: Rules | None) -> Stations:
    models = line.times.shape[1]
    return Stations(
        np.zeros((rows, models), np.int64),
        np.zeros((rows, models)),
        np.zeros((rows, 0 if rules is None else rules.labels.shape[1]), np.uint64),
        np.zeros(1, np.int64),
        np.zeros((rows, 0 if rules is None else rules.machines.max(initial=0) + 1), np.int64),
        None if rules is None or rules.longest is None else np.zeros(rows, np.int64),
    )


def packed(rows: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """Rows of any length as one array, and before it where each row starts."""
    starts = np.fromiter(accumulate(map(len, rows), initial=0), np.int64)
    return starts, np.fromiter(chain.from_iterable(rows), np.int64)


def words_for(bits: int) -> int:
    return (bits + 63) // 64


def filling(line: Line) -> Ints:
    """The columns in which a good line leaves no room. With a window, that is only the mean."""
    return line.times if line.pace is None else line.times[:, :1]


def backwards(line: Line) -> Line:
    """The line with every arc turned round. Its tasks are numbered against the topological order."""
    return Line(line.times, line.after_start, line.after, line.before_start, line.before, line.pace)


def renumbered(line: Line, rules: Rules | None, tasks: Ints) -> tuple[Line, Rules | None]:
    """The line whose task `i` is `tasks[i]`."""
    number = np.argsort(tasks)
    before, after = (
        _rows(line.before_start, number[line.before], tasks),
        _rows(line.after_start, number[line.after], tasks),
    )
    line = Line(line.times[tasks], *before, *after, line.pace)
    if rules is None:
        return line, None
    home_start, homes = _rows(rules.home_start, rules.homes, tasks)
    by_task = {name: getattr(rules, name) for name in ("spread", "labels", "zone", "latest", "longest", "machines")}
    own = {name: array[tasks] for name, array in by_task.items() if array is not None}
    return line, rules._replace(home_start=home_start, homes=homes, **own)


def _rows(starts: Ints, entries: Ints, rows: Ints) -> tuple[Ints, Ints]:
    lengths = starts[rows + 1] - starts[rows]
    new_starts = np.concatenate(([0], np.cumsum(lengths)))
    return new_starts, entries[np.repeat(starts[rows] - new_starts[:-1], lengths) + np.arange(new_starts[-1])]


def members(words: Bits) -> Ints:
    return np.flatnonzero(np.unpackbits(words.astype("<u8").view(np.uint8), bitorder="little"))
