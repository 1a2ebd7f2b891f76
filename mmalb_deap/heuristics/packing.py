"""The move `pack`: anneal a valid line so that its full stations get fuller and its light ones drain away."""

import math
import random
from dataclasses import dataclass

import numpy as np

from ..kernels import packing
from ..kernels.arrays import Floats, Ints, Line, filling, no_stations
from ..line.copies import copies_for
from .beam_search import Target
from .brief import Brief
from .budget import Budget
from .carrying import Solution
from .goal import Goal
from .recipe import SMALL


@dataclass(frozen=True)
class Heat:
    """The temperatures of a round, over the root of the line's idle share."""

    first: tuple[float, float]
    last: float


@dataclass(frozen=True)
class Packing:
    heat: Heat = Heat((0.05, 0.1), 0.0075)
    small_heat: Heat = Heat((0.05, 0.3), 0.0075)  # a small line soon settles, and has to be shaken out of its rut
    plain_heat: Heat = Heat((0.013, 0.027), 0.002)  # with one model and no rule, tasks still move in the cold
    copied_heat: Heat = Heat((0.125, 0.25), 0.019)  # a line with copies freezes at a higher temperature
    gathering_heat: Heat = Heat((0.025, 0.05), 0.004)  # `gather` must not lose a worker
    round_per_task: int = 10_000  # work. Several rounds from the tightest line so far do as well as one long one.
    stage_per_task: int = 100  # trials at one temperature, after which the tasks are ranked anew
    least_stage: int = 5_000
    work_per_trial: int = 4
    reach: int = 200  # tasks; further off, precedence refuses nearly every partner
    scan: int = 24  # partners in a trial; nearly all are refused by a glance at two loads
    drifts: float = 0.08
    openings: float = 0.04
    shifts: float = 0.4
    peak: float = 0.5  # how far a task's size is that of its longest model, and not the mean
    # In cycle times, on top of a task that is longer than half of one. No two such tasks share a station, so it
    # is the stations without any that have to drain.
    bulk: float = 0.6
    bulk_from: float = 0.3  # the mean task, in cycle times. With shorter ones, it is idle time that counts.
    copied_price: float = 0.3  # while `gather` seeks fewer copied stations; a worker costs 1


PARAMETERS = Packing()


def pack(goal: Goal, brief: Brief, budget: Budget, start: Solution) -> Solution:
    """Where stations hold few tasks, a beam cannot see what a choice costs far down the line. Annealing can."""
    best = start.station_of
    while budget.open and (level := goal.level_of(best, start.sequence)) > brief.lower_bound:
        target = goal.target(goal.next_level(level, brief.lower_bound), start.sequence)
        share = budget.part(min(budget.left, PARAMETERS.round_per_task * len(best)))
        found = packed(target, best, share, goal.room(brief.lower_bound)[1], _heat_for(target))
        brief.evaluations += share.spent // PARAMETERS.work_per_trial
        # A round that cannot start costs next to no work, so trying on would outlast any budget.
        if found is None:
            break
        best = min(
            found,
            best,
            key=lambda each: (goal.level_of(each, start.sequence), looseness(target.line, target.capacity, each)),
        )
    return start._replace(station_of=best)


def _heat_for(target: Target) -> Heat:
    tasks, columns = target.line.times.shape
    if target.extra:
        return PARAMETERS.copied_heat
    if columns == 1 and target.rules is None and target.line.pace is None:
        return PARAMETERS.plain_heat
    return PARAMETERS.small_heat if tasks <= SMALL else PARAMETERS.heat


def gather(goal: Goal, budget: Budget, start: Solution) -> Solution:
    """Tasks that are long on different models can share their copies, which leaves fewer stations to copy."""
    arrays = goal.problem.arrays
    if arrays.longest is None:
        return start

    def rank(station_of: Ints) -> tuple[int, int]:
        level = goal.level_of(station_of, start.sequence)
        return level, int((arrays.copies(station_of, goal.room(level)[0]) > 1).sum())

    level, copied = rank(start.station_of)
    if copied < 2 or (target := goal.target(level, start.sequence)).exact:
        return start
    found = packed(target, start.station_of, budget, 0, PARAMETERS.gathering_heat, PARAMETERS.copied_price)
    return start if found is None or rank(found) >= (level, copied) else start._replace(station_of=found)


def packed(
    target: Target, station_of: Ints, budget: Budget, enough: int, heat: Heat, copied_price: float = 0.0
) -> Ints | None:
    """The tightest line of one round of cooling, which ends early at `enough` workers.

    A station that is too full for the target is cut in two. Where stations cannot float, that gives None.
    """
    (line, rules), tasks = target.unfolded or (target.line, target.rules), len(station_of)
    sizes = sizes_of(line, target.capacity)
    floating = not target.numbered
    rows = tasks + 1 if floating else max(station_of.max() + 1, rules.horizon if rules else 0)
    following, first = np.zeros(tasks, np.int64), np.zeros(rows, np.int64)
    ranked = np.argsort(station_of, kind="stable")
    state = packing.Packing(ranked, station_of.copy(), sizes, following, first, np.zeros(rows), np.zeros(rows))
    stations, rng = no_stations(rows, line, rules), np.array([random.getrandbits(64)], np.uint64)
    copies, of_row, manned, extra = None, np.ones(rows, np.int64), len(np.unique(station_of)), 0
    if rules is not None and rules.longest is not None:
        needs = copies_for(rules.longest, target.capacity)
        copies, extra = packing.Copies(needs, needs.copy(), of_row, copied_price), target.extra
    idle = min(1.0, max(0.0, 1 - (sizes.sum() - extra) / manned))
    hot = random.uniform(*heat.first)
    shares = PARAMETERS.drifts, PARAMETERS.openings, PARAMETERS.shifts
    reach = min(PARAMETERS.reach, tasks // 2)
    stage = max(PARAMETERS.least_stage, PARAMETERS.stage_per_task * tasks)
    best, record = None, (math.inf, math.inf, math.inf)
    while budget.open and record[0] > enough:
        temperature = math.sqrt(idle) * hot * (heat.last / hot) ** budget.progress
        trials = packing.Trials(target.capacity, floating, temperature, reach, PARAMETERS.scan, *shares)
        # The first call only lays the line out, and it may be short enough as it is.
        count = 0 if best is None else min(stage, 1 + budget.left // PARAMETERS.work_per_trial)
        done = packing.pack(line, rules, state, copies, stations, trials, rng, count)
        budget.spend((max(0, done) + tasks) * PARAMETERS.work_per_trial)
        if done < 0:
            return None
        ranked[:] = np.lexsort((state.row_of, state.place[state.row_of]))
        tightness = float(np.square((state.fill - (of_row - 1)).clip(0)).sum())
        if (
            now := (int(of_row[first >= 0].sum()), copied_price * np.count_nonzero(of_row > 1), -tightness)
        ) < record:
            best, record = state.row_of.copy(), now
            if floating:
                best[ranked] = np.cumsum(np.diff(best[ranked], prepend=best[ranked[0]]) != 0)
    return best


def sizes_of(line: Line, capacity: int) -> Floats:
    """Each task's time as one number, in cycle times. One model that is long makes a task hard to place."""
    mean = filling(line).mean(axis=1)
    sizes = PARAMETERS.peak * filling(line).max(axis=1) + (1 - PARAMETERS.peak) * mean
    if mean.mean() >= PARAMETERS.bulk_from * capacity:
        sizes += PARAMETERS.bulk * capacity * (2 * filling(line) > capacity).mean(axis=1)
    return sizes * (mean.sum() / max(1.0, sizes.sum()) / capacity)


def looseness(line: Line, capacity: int, station_of: Ints) -> float:
    """Of two lines with equally many stations, the one with less of this is nearer to losing one."""
    return -float(np.square(np.bincount(station_of, sizes_of(line, capacity))).sum())
