"""The constructive seeding: beam search."""

import random

import numpy as np

from ..heuristics import beam_search, rebuilding
from ..heuristics.budget import Budget
from ..heuristics.experience import Lesson
from ..heuristics.recipe import drawn_for_tight_fit
from ..kernels.arrays import Ints
from ..line.bounds import bounds_at, lower_bound
from ..line.plan import level_sequence
from ..line.problem import Problem
from . import deadline, layout
from .brief import SMALL, Brief
from .individual import Individual


def beam(problem: Problem, brief: Brief, learn: bool = True, rebuild: bool = True) -> Individual | None:
    """Build a line station by station, keeping the most promising partial lines.

    A search that had to drop none of them raises the brief's lower bound. With `learn`, it draws on what earlier
    searches found out about the line. With `rebuild`, some searches of a long line redo stretches of the best.
    """
    budget = Budget(brief.effort, deadline.passed)
    lead = brief.experience.lead
    long_line = len(problem.blocks) > SMALL and not problem.arrays.numbered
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
    small = len(problem.blocks) <= SMALL
    experience = brief.experience if learn else type(brief.experience)()
    recipe = experience.recipe(trusted=brief.long)
    capacity, target = _aim(problem, brief)
    job = beam_search.Job(arrays.line, arrays.rules, capacity, bounds_at(arrays, capacity), target)
    # The lines of a small problem are too much alike in length to tell which recipe will save one more station.
    if small and target < len(problem.blocks) and random.random() < 0.65:
        recipe = drawn_for_tight_fit(backward=job.bounds.narrower_at_end == (random.random() < 0.8))
    if arrays.numbered:
        recipe = recipe._replace(backward=False)
    level = capacity if problem.stations else target
    near = level <= brief.lower_bound + 1 or small
    skips = not brief.shorten and (arrays.line.times == 0).any() and random.random() < 0.8
    found, exhaustive = beam_search.search(
        job,
        recipe,
        budget,
        prove=brief.shorten and brief.long and near and random.random() < 0.6,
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
    loose = (0.05 if brief.long else 0.2) if tasks <= SMALL else (0.5 if brief.long else 0.8)
    strict = not brief.shorten or problem.arrays.numbered or random.random() >= loose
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
