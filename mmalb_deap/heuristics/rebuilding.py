"""Shortening a long line by solving stretches of it anew.

Each stretch starts at the lightest station and is built away from it, which gathers its idle time at the far
end. The lightest station so travels along the line and empties on the way.
"""

import random

import numpy as np

from ..kernels.arrays import Ints, Line, Rules, renumbered
from ..line.bounds import Bounds
from . import beam_search
from .budget import Budget
from .recipe import Recipe, varied

_SHORTEST_STRETCH, _LONGEST_STRETCH = 120, 450  # tasks
_WORK_PER_TASK = 1_500


def rebuild(
    line: Line, rules: Rules | None, capacity: int, station_of: Ints, recipe: Recipe, budget: Budget
) -> Ints:
    station_of = station_of.copy()
    work = line.times.sum(axis=1)
    while budget.open:
        loads = np.bincount(station_of, work)
        light = int(loads.argmin())
        span = 2 + random.randint(_SHORTEST_STRETCH, _LONGEST_STRETCH) * len(loads) // len(station_of)
        backward = random.random() * min(light + min(span, len(loads) - 1 - light), 2 * span) < min(span, light)
        first, last = (max(0, light - span), light) if backward else (light, min(len(loads) - 1, light + span))
        tasks = np.flatnonzero((first <= station_of) & (station_of <= last))
        part, part_rules = renumbered(line, rules, tasks)
        job = beam_search.Job(part, part_rules, capacity, Bounds.of(part, part_rules, capacity), last - first + 1)
        budget.spend(100_000)
        own = varied(recipe, 0.15)._replace(backward=backward)
        own = own._replace(tail=own.tail * len(tasks) / len(station_of))
        found = beam_search.search(
            job, own, budget.part(max(_WORK_PER_TASK * len(tasks), budget.left / 3))
        ).station_of
        if found is None:
            continue
        saved = last - first - int(found.max())
        if saved or np.bincount(found, work[tasks]).min() <= loads[light]:
            station_of[station_of > last] -= saved
            station_of[tasks] = first + found
    return station_of
