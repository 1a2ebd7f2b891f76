"""Solving a part of a line anew, while the rest stays as it is."""

import random

import numpy as np

from ..kernels.arrays import Ints
from .beam_search import Job, search, stations_of
from .budget import Budget
from .levels import Outcome
from .recipe import Recipe, varied

_SHORTEST_STRETCH, _LONGEST_STRETCH = 120, 450  # tasks
_LEAST_WORK_PER_TASK = 1_500
_WORK_FOR_BOUNDS = 60_000


def rebuild(job: Job, station_of: Ints, recipe: Recipe, budget: Budget) -> Ints:
    """Shorten a long line, stretch by stretch.

    Each stretch starts at the lightest station and is built away from it, which gathers its idle time at the far
    end. The lightest station so travels along the line, and empties on the way.
    """
    station_of = station_of.copy()
    work = job.line.times.sum(axis=1)
    while budget.open:
        loads = np.bincount(station_of, work)
        light = int(loads.argmin())
        span = 2 + random.randint(_SHORTEST_STRETCH, _LONGEST_STRETCH) * len(loads) // len(station_of)
        first, last = max(0, light - span), min(len(loads) - 1, light + span)
        backward = random.uniform(first, last) < light
        first, last = (first, light) if backward else (light, last)
        tasks = np.flatnonzero((first <= station_of) & (station_of <= last))
        own = _for_part(varied(recipe, 0.15), job, tasks)._replace(backward=backward)
        budget.spend(_WORK_FOR_BOUNDS)
        share = budget.part(max(_LEAST_WORK_PER_TASK * len(tasks), budget.left / 3))
        found = stations_of(search(job.part(tasks, last - first + 1), own, share), own)
        if found is None:
            continue
        saved = last - first - int(found.max())
        if saved or np.bincount(found, work[tasks]).min() <= loads[light]:
            station_of[station_of > last] -= saved
            station_of[tasks] = first + found
    return station_of


def resume(job: Job, level_of: Ints, recipe: Recipe, budget: Budget) -> Outcome:
    """Go on from the first stations of a partial line. It may have passed a bottleneck that few searches do."""
    kept = min(int(level_of.max() * random.uniform(0.2, 0.95)), job.target - 1)
    tasks = np.flatnonzero(level_of >= kept)
    budget.spend(_WORK_FOR_BOUNDS)
    # What is hard about the rest may lie at its far end, and is then best met first.
    turned = random.random() < 0.3
    recipe = _for_part(recipe, job, tasks)._replace(backward=recipe.backward != turned)
    outcome = search(job.part(tasks, job.target - kept), recipe, budget)
    level_of = level_of.copy()
    level_of[tasks] = kept + (
        (outcome.level_of.max() - outcome.level_of) * outcome.complete if turned else outcome.level_of
    )
    return Outcome(level_of, outcome.complete, exhaustive=False)


def _for_part(recipe: Recipe, job: Job, tasks: Ints) -> Recipe:
    """The bonus for tails is relative to the longest, which is shorter in a part."""
    return recipe._replace(tail=recipe.tail * len(tasks) / len(job.line.times))
