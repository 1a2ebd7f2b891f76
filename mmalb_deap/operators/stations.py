"""The crossover that inherits whole stations."""

import random
from typing import Annotated

import numpy as np
from pydantic import Field

from ..heuristics.beam_search import Target
from ..heuristics.budget import Budget
from ..heuristics.carrying import Carrier, carried, carry, closed_up
from ..heuristics.goal import goal_of
from ..heuristics.packing import Heat, packed, sizes_of
from ..kernels.arrays import Floats, Ints
from ..line.problem import Problem
from .crossover import cx_splice

# Warm enough to mend a seam, and too cold to melt what was inherited.
_REPAIR_HEAT = Heat((0.0075, 0.015), 0.0011)
# What a station that is cut in two still costs after the repair, in stations.
_SEAM = 0.005


def cx_stations(
    ind1: Carrier, ind2: Carrier, problem: Problem, repair: Annotated[int, Field(ge=1)] = 300
) -> tuple[Carrier, Carrier]:
    """Give each individual the stretch of the other's stations in which that one gains most on it.

    Its own stations keep their other tasks, before or after the stretch. If that makes more stations, they are
    packed anew, with the work `repair` for each task. It takes whole individuals, and the problem. Unless both
    carry their stations, it does what `cx_splice` does. Stations that break a rule, or are more than the line
    may have, are left to the forming.
    """
    parents = [carried(problem, each) for each in (ind1, ind2)]
    if min(map(np.min, parents)) < 0:
        cx_splice(ind1.tasks, ind2.tasks)
        return ind1, ind2
    goal = goal_of(problem)
    level = min(goal.highest, max(map(goal.level_of, parents, (ind1.models, ind2.models))))
    for child, own, other in ((ind1, *parents), (ind2, *parents[::-1])):
        target = goal.target(level, child.models)
        joined = _joined(own, other, *_best_stretch(target, own, other), target.numbered)
        enough = int(problem.arrays.copies(own, target.capacity).sum())
        mended = packed(target, joined, Budget(repair * len(own)), enough, _REPAIR_HEAT)
        valid = mended is not None and goal.level_of(mended, child.models) <= goal.highest
        carry(problem, child, closed_up(problem, mended) if mended is not None and valid else joined)
        if not valid:
            child.station_sizes = None
    return ind1, ind2


def _best_stretch(target: Target, own: Ints, other: Ints) -> tuple[int, int]:
    """The slice of the other's stations whose tasks cost the most less there, or else one with clean cuts."""
    sizes = sizes_of(target.line, target.capacity)
    total = np.concatenate(([0.0], np.cumsum(np.bincount(other, _costs(sizes, own) - _costs(sizes, other)))))
    torn = _torn(own, other)
    starts, stops = total + _SEAM * torn, total - _SEAM * torn
    stop = int((stops - np.minimum.accumulate(starts)).argmax())
    start = int(starts[: stop + 1].argmin())
    if 0 < stop - start < len(total) - 1:
        return start, stop
    start, stop = sorted(
        sorted(range(len(total)), key=lambda cut: random.expovariate(1) * (1 + torn[cut]) ** 2)[:2]
    )
    return start, stop


def _torn(own: Ints, other: Ints) -> Ints:
    """For each cut between the other's stations, how many of its own have tasks on both sides."""
    first, last = np.full(own.max() + 1, other.max()), np.zeros(own.max() + 1, np.int64)
    np.minimum.at(first, own, other)
    np.maximum.at(last, own, other)
    spans = first < last
    ends = [np.bincount(each[spans] + 1, minlength=other.max() + 2) for each in (first, last)]
    return np.cumsum(ends[0] - ends[1])


def _costs(sizes: Floats, station_of: Ints) -> Floats:
    """Each task's share of what its station costs in packing."""
    fill = np.bincount(station_of, sizes + 1e-9)[station_of]
    return (1 - fill**2 / 2) * (sizes + 1e-9) / fill


def _joined(own: Ints, other: Ints, start: int, stop: int, numbered: bool) -> Ints:
    """No task before the stretch needs one in it, or one after it.

    Any part of a valid station is valid, unless it has lost its copies. Packing then cuts it in two.
    """
    if numbered:
        return np.select([other < start, other >= stop], [np.minimum(own, start - 1), np.maximum(own, stop)], other)
    span = max(own.max(), other.max()) + 1
    return np.select([other < start, other >= stop], [own, 2 * span + own], span + other)
