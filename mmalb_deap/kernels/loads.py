"""Every load that one station could have, wherever it stands on the line."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Bits, Ints, Line, Rules, Stations
from .bits import has
from .compiling import inline, kernel
from .joining import clear, join, may_join

NO_LOAD = -1
# A load has a gap if it lacks a task that comes between two of its own. It may yet close in a larger load.
_NO_GAP, _GAP, _LASTING_GAP = range(3)


class Loads(NamedTuple):
    """A tree, level by level: each load is its `parent` and a later `task`. The first are the single tasks."""

    task: Ints
    parent: Ints
    gap: NDArray[np.bool_]  # no station has such a load; it only offers its task to the children of its siblings
    offered_to: Ints  # [task]: the last load of which it has made a child


@kernel
def extend(
    line: Line,
    rules: Rules | None,
    followers: Bits,
    station: Stations,
    capacity: int,
    loads: Loads,
    done: int,
    count: int,
    stint: int,
) -> tuple[int, int, int]:
    """Add to the `count` loads the children of those from `done` on. Return both anew, and the steps taken.

    It stops after about `stint` steps, or when the arrays might not hold a load's children.
    """
    steps = 0
    while done < count <= len(loads.task) - len(line.times) and steps < stint:
        if not loads.gap[done]:
            clear(rules, station, 0)
            load, sibling = done, done + 1
            while load != NO_LOAD:
                join(line, rules, station, 0, 0, loads.task[load])
                load, steps = loads.parent[load], steps + 2
            # Only a task that could join the parent can join this load.
            while sibling < count and loads.parent[sibling] == loads.parent[done]:
                task = loads.task[sibling]
                if may_join(line, rules, station, 0, 0, task, capacity):
                    gap, steps = _gap(line, followers, loads, done, task), steps + 8
                    if gap != _LASTING_GAP:
                        loads.task[count], loads.parent[count], loads.gap[count] = task, done, gap == _GAP
                        loads.offered_to[task], count = done, count + 1
                sibling, steps = sibling + 1, steps + 1
        done += 1
    return done, count, steps


@inline
def _gap(line: Line, followers: Bits, loads: Loads, load: int, task: int) -> int:
    """What it does to a load without a gap, if the task joins it."""
    gap = _NO_GAP
    for arc in range(line.before_start[task], line.before_start[task + 1]):
        before, member, inside, follows = line.before[arc], load, False, False
        while member != NO_LOAD:
            inside |= loads.task[member] == before
            follows |= has(followers[loads.task[member]], before)
            member = loads.parent[member]
        if follows and not inside:
            gap = max(gap, _GAP if loads.offered_to[before] == load else _LASTING_GAP)
    return gap
