"""The constructive seeding: beam search."""

import random

import numpy as np

from ..heuristics import beam_search, rebuilding
from ..heuristics.budget import Budget
from ..heuristics.experience import Lesson
from ..kernels.arrays import Ints
from ..line.bounds import bounds_at, lower_bound
from ..line.plan import level_sequence
from ..line.problem import Problem
from . import deadline, layout
from .brief import Brief
from .individual import Individual

# Beyond this many tasks, only a search whose target is close to the bound can hope to be exhaustive.
_PROVABLE_TASKS = 300


def beam(problem: Problem, brief: Brief, learn: bool = True, rebuild: bool = True) -> Individual | None:
    """Build a line station by station, keeping the most promising partial lines.

    A search that had to drop none of them raises the brief's lower bound. With `learn`, it draws on what earlier
    searches found out about the line. With `rebuild`, some searches of a long line redo stretches of the best.
    """
    budget = Budget(brief.effort, deadline.passed)
    lead = brief.experience.lead
    long_line = len(problem.blocks) > 2 * rebuilding.SHORTEST_STRETCH and not problem.arrays.numbered
    if (
        rebuild
        and long_line
        and brief.shorten
        and lead
        and _in_play(problem, brief, lead)
        and random.random() < 0.35
    ):
        arrays, recipe = problem.arrays, brief.experience.recipe(trusted=True)
        station_of = rebuilding.rebuild(arrays.line, arrays.rules, lead.capacity, lead.station_of, recipe, budget)
        brief.lesson = Lesson(station_of, lead.capacity, None)
    else:
        station_of = _from_scratch(problem, brief, budget, learn)
    if station_of is None or len(np.unique(station_of)) > (problem.stations or len(station_of)):
        return None
    return layout.carry(problem, Individual((), level_sequence(problem.mix)), station_of)


def _in_play(problem: Problem, brief: Brief, lead: Lesson) -> bool:
    return problem.stations is None or brief.best is None or lead.capacity < brief.best


def _from_scratch(problem: Problem, brief: Brief, budget: Budget, learn: bool) -> Ints | None:
    arrays = problem.arrays
    experience = brief.experience if learn else type(brief.experience)()
    recipe = experience.recipe(trusted=brief.long)
    if arrays.numbered:
        recipe = recipe._replace(backward=False)
    elif brief.long and len(problem.blocks) <= _PROVABLE_TASKS:
        recipe = recipe._replace(backward=random.random() < 0.5)
    capacity, target = _aim(problem, brief)
    job = beam_search.Job(arrays.line, arrays.rules, capacity, bounds_at(arrays, capacity), target)
    level = capacity if problem.stations else target
    near = level <= brief.lower_bound + 1 or len(problem.blocks) <= _PROVABLE_TASKS
    skips = not brief.shorten and (arrays.line.times == 0).any() and random.random() < 0.8
    found, exhaustive = beam_search.search(
        job,
        recipe,
        budget,
        prove=brief.shorten and brief.long and near,
        waste=None if experience.waste is None else experience.waste[int(recipe.backward)],
        skip_reward=10 ** random.uniform(-1.3, 0) if skips else 0.0,
    )
    if exhaustive:
        least = target + 1 if found is None else len(np.unique(found))
        if problem.stations is None:
            brief.lower_bound = max(brief.lower_bound, least)
        elif least > problem.stations:
            brief.lower_bound = max(brief.lower_bound, capacity + 1)
    if found is not None and brief.shorten:
        brief.lesson = Lesson(found, capacity, recipe)
    return found


def _aim(problem: Problem, brief: Brief) -> tuple[int, int]:
    """A capacity, and the most stations. A strict target prunes; a loose one gives a line to learn from."""
    tasks, best = len(problem.blocks), brief.best
    strict = not brief.shorten or problem.arrays.numbered or random.random() < (0.9 if brief.long else 0.4)
    if problem.stations is None:
        if best is None or not strict:
            return problem.arrays.capacity, tasks
        return problem.arrays.capacity, max(1, best - brief.shorten)
    if best is None:
        least = max(brief.lower_bound, lower_bound(problem))
        capacity = problem.arrays.capacity if brief.long else round(least * 2 ** random.random() ** 3)
    elif brief.shorten:
        gap = max(0, best - 1 - brief.lower_bound)
        capacity = max(brief.lower_bound, best - 1 - round(gap * random.random() ** 2))
    else:
        capacity = best
    return min(capacity, problem.arrays.capacity), problem.stations if strict else tasks
