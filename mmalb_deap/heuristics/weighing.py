"""The move `weigh`: a bound from every load that a station could have.

If the tasks get weights such that no load weighs more than 1, their total bounds the stations. The best weights
are the dual of the linear program that covers the tasks with the fewest loads (Gilmore and Gomory).
"""

import random
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ..kernels import loads as listing
from ..kernels.arrays import NEVER, Floats, Ints, no_stations
from ..line.bounds import followers
from .beam_search import Target
from .brief import Brief
from .budget import SLICE, Budget
from .carrying import Solution
from .fitting import searched
from .goal import Goal


@dataclass(frozen=True)
class Weighing:
    most_loads: int = 2_000_000  # some 100 MB
    work_per_load: int = 20  # a list is of use only if the work suffices to go through it about 30 times
    steps_per_work: int = 8  # of listing or adding up
    rounds: int = 25  # each looks at all the loads once
    iterations: int = 100  # in a round
    steps_per_iteration: int = 3_000  # what Python adds
    nearly_full: float = 0.98  # a lighter load that the cover does not use is set aside again
    tolerance: float = 0.02  # in stations: the weights are good enough if their total is so near to the cover
    for_the_beam: int = 1_000_000  # work. It is exhaustive soon or never.


PARAMETERS = Weighing()
# Weights are rounded down to whole parts of this, so that the bound is exact.
LIMIT = 2**20


def weigh(goal: Goal, brief: Brief, budget: Budget) -> Solution | None:
    """Where stations hold few tasks, this proves what no beam could, and the work then goes to F or is saved.

    If the weights leave less than a station to spare, a beam that knows them has few loads to choose from.
    """
    target = goal.target(max(brief.lower_bound, brief.best - 1) if brief.best else goal.highest, ())
    if not target.conclusive or (loads := full_loads(target, budget)) is None:
        return None
    weights = weights_for(loads, len(target.line.times), target.stations, budget)
    least = -(-int(weights.sum()) // LIMIT)
    brief.lower_bound = goal.raised(brief.lower_bound, target, target.extra + least)
    if least != target.stations or not budget.open:
        return None
    target = target._replace(bounds=target.bounds.with_measure(target.line, weights, LIMIT))
    found = searched(goal, brief, budget.part(min(budget.left, PARAMETERS.for_the_beam)), target, True).station_of
    return None if found is None else Solution(found, goal.sequence_for(brief))


def full_loads(target: Target, budget: Budget) -> Ints | None:
    """`[place, load]`: loads of which any station's is a part, or None if they are too many.

    Short ones are padded with a task past the last.
    """
    line, rules, tasks = target.line, target.rules, len(target.line.times)
    if rules is not None:
        rules = rules._replace(allowed=np.ones_like(rules.allowed), max_moves=NEVER)
    room = 2 * tasks + min(PARAMETERS.most_loads, budget.left // PARAMETERS.work_per_load)
    task, parent = np.zeros((2, room), np.int64)
    tree = listing.Loads(task, parent, np.zeros(room, bool), np.full(tasks, listing.NO_LOAD))
    task[:tasks], parent[:tasks] = np.arange(tasks), listing.NO_LOAD
    setting = line, rules, followers(line, np.arange(tasks)), no_stations(1, line, rules), target.capacity, tree
    done, count = 0, tasks
    while done < count:
        done, count, steps = listing.extend(*setting, done, count, SLICE * PARAMETERS.steps_per_work)
        budget.spend(steps // PARAMETERS.steps_per_work)
        if count > room - tasks or not budget.open:
            return None
    full = ~tree.gap[:count]
    full[parent[tasks:count][full[tasks:]]] = False
    at, places = np.flatnonzero(full), []
    while (there := at != listing.NO_LOAD).any():
        places.append(np.where(there, task[at], tasks).astype(np.int32))
        at = np.where(there, parent[at], at)
        budget.spend(len(at))
        if not budget.open:
            return None
    return np.array(places)


def weights_for(loads: Ints, tasks: int, stations: int, budget: Budget) -> Ints:
    """The heaviest weights found under which no load weighs more than `LIMIT`, or any that refute `stations`.

    A few of the loads are in use at a time, and each round brings in some that weigh too much.
    """
    rng = np.random.default_rng(random.getrandbits(64))
    best, weights = np.zeros(tasks + 1), np.append(np.full(tasks, 0.5), 0.0)
    used, shares, cover = loads[:, :0], np.zeros(0), float(tasks)
    for _ in range(PARAMETERS.rounds):
        totals: Floats = reduce(np.add, map(weights.take, loads))
        over = np.flatnonzero(totals > 1)
        heaviest = np.ones(tasks + 1)
        for place in loads:
            np.maximum.at(heaviest, place[over], totals[over])
        best = max(best, weights / heaviest, key=np.sum)
        if not budget.open or best.sum() > min(stations + PARAMETERS.tolerance, cover - PARAMETERS.tolerance):
            break
        # The heaviest would all hold the same few tasks, so they are drawn.
        luck = rng.exponential(size=len(over)) / (totals[over] - 1)
        new = over[np.argpartition(luck, tasks)[:tasks]] if len(over) > tasks else over
        kept = (shares > 0) | (weights[used].sum(axis=0) > PARAMETERS.nearly_full)
        used, shares = np.hstack([used[:, kept], loads[:, new]]), np.append(shares[kept], np.zeros(len(new)))
        weights, shares, cover = _settled(used, weights, shares)
        steps = loads.size + PARAMETERS.iterations * (used.size + PARAMETERS.steps_per_iteration)
        budget.spend(steps // PARAMETERS.steps_per_work)
    return (LIMIT * best[:tasks]).astype(np.int64)


def _settled(loads: Ints, weights: Floats, shares: Floats) -> tuple[Floats, Floats, float]:
    """Better weights, better shares of the loads in the cover, and the stations that this cover takes.

    It is the primal-dual method of Chambolle and Pock, with their diagonal steps, and restarts from its mean. A
    task may also be covered alone, which holds its weight to 1.
    """
    real = loads < len(weights) - 1
    task, load = loads[real], real.nonzero()[1]
    load_step, task_step = 1 / real.sum(axis=0), 1 / np.bincount(task, minlength=len(weights)).clip(1)
    task_step[-1] = 0
    mean_weights, mean_shares = np.zeros_like(weights), np.zeros_like(shares)
    for _ in range(PARAMETERS.iterations):
        before, shares = shares, np.maximum(0, shares + load_step * (np.bincount(load, weights[task]) - 1))
        lacking = 1 - np.bincount(task, (2 * shares - before)[load], len(weights))
        weights = np.minimum(1, np.maximum(0, weights + task_step * lacking))
        mean_weights += weights / PARAMETERS.iterations
        mean_shares += shares / PARAMETERS.iterations
    lacking = 1 - np.bincount(task, mean_shares[load], len(weights))[:-1]
    return mean_weights, mean_shares, mean_shares.sum() + lacking.clip(0).sum()
