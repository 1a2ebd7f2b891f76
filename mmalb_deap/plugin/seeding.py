"""The constructive seeding: beam search."""

import random

import numpy as np

from ..heuristics import beam_search, rebuilding
from ..heuristics.budget import Budget
from ..heuristics.experience import Built, Experience, Missed
from ..heuristics.recipe import Recipe, drawn_for_tight_fit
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
    arrays, budget, lead = problem.arrays, Budget(brief.effort, deadline.passed), brief.experience.lead
    experience = brief.experience if learn else Experience()
    if rebuild and lead and _may_rebuild(problem, brief, lead) and random.random() < 0.3:
        recipe = experience.recipe(arrays.line, lead.capacity, trusted=True)
        rebuilt = rebuilding.rebuild(arrays.line, arrays.rules, lead.capacity, lead.station_of, recipe, budget)
        brief.lesson = Built(rebuilt, lead.capacity, None)
        station_of: Ints | None = rebuilt
    else:
        station_of = _from_scratch(problem, brief, experience, budget)
    if station_of is None or len(np.unique(station_of)) > (problem.stations or len(station_of)):
        return None
    return layout.carry(problem, Individual((), level_sequence(problem.mix)), layout.closed_up(problem, station_of))


def _may_rebuild(problem: Problem, brief: Brief, lead: Built) -> bool:
    worthwhile = problem.stations is None or brief.best is None or lead.capacity < brief.best
    return worthwhile and brief.shorten and len(problem.blocks) > SMALL and not problem.arrays.numbered


def _from_scratch(problem: Problem, brief: Brief, experience: Experience, budget: Budget) -> Ints | None:
    arrays = problem.arrays
    capacity = _capacity(problem, brief)
    best = problem.stations or brief.best
    # A strict target prunes, and can lead to a proof. A loose one always gives a line to learn from.
    small = len(problem.blocks) <= SMALL
    close = small or (brief.best or 0) <= brief.lower_bound + (0 if problem.stations else 2)
    loose = (0.1 if small else 0.6) if close else 1.0
    strict = best is not None and (not brief.shorten or arrays.numbered or random.random() >= loose)
    target = best - (brief.shorten and not problem.stations) if best and strict else len(problem.blocks)
    job = beam_search.Job(arrays.line, arrays.rules, capacity, bounds_at(arrays, capacity), target)
    recipe = _recipe(job, brief, experience, strict)
    recipe = recipe._replace(backward=False) if arrays.numbered else recipe
    skips = not brief.shorten and (arrays.line.times == 0).any() and random.random() < 0.8
    shaken = not brief.shorten and small and random.random() < 0.4
    found, exhaustive, unplaced = beam_search.search(
        job,
        recipe,
        # A wide beam on a small line would find the same first line however it is shaken.
        budget.part(budget.left * 10 ** random.uniform(-3, 0)) if shaken else budget,
        prove=brief.shorten and brief.long and close and random.random() < 0.6,
        waste=None if experience.waste is None else experience.waste[int(recipe.backward)],
        idle=experience.lead and experience.lead.idle(arrays.line),
        # Leaving a station empty can save one in a zoned line, but a line without gaps gets the first chance.
        seek_gaps=problem.max_moves is not None or (experience.lead is not None and random.random() < 0.4),
        skip_reward=10 ** random.uniform(-1.3, 0) if skips else 0.0,
        shake=10 ** random.uniform(-2, 0) if shaken else 0.0,
    )
    if exhaustive:
        least = target + 1 if found is None else len(np.unique(found))
        if problem.stations is None or least > problem.stations:
            brief.lower_bound = max(brief.lower_bound, capacity + 1 if problem.stations else least)
    if brief.shorten:
        brief.lesson = Missed(unplaced, recipe) if found is None else Built(found, capacity, recipe)
    return found


def _capacity(problem: Problem, brief: Brief) -> int:
    """The cycle time to aim at. Where the stations are given, it lies between the bound and the best."""
    enough = problem.arrays.capacity
    if problem.stations is None:
        return enough
    if brief.best is None:
        least = lower_bound(problem)
        return enough if brief.long else min(enough, round(least * 2 ** random.random() ** 3))
    if not brief.shorten:
        return brief.best
    gap = max(0, brief.best - 1 - brief.lower_bound)
    return max(brief.lower_bound, brief.best - 1 - round(gap * random.random() ** 2))


def _recipe(job: beam_search.Job, brief: Brief, experience: Experience, strict: bool) -> Recipe:
    """The lines of a small problem are too alike in length to tell which recipe will save one more station."""
    small = len(job.line.times) <= SMALL
    if strict and random.random() < (0.8 if small else 0.5):
        # A search does best from the end where it has fewer choices, the more so the greater the difference.
        first, last = job.bounds.breadth
        backward = random.random() < min(0.8, max(0.2, first**2 / (first**2 + last**2)))
        recipe = experience.recipe_after_misses(backward)
        if recipe and (not small or random.random() < (0.7 if brief.long else 0.45)):
            return recipe
        if small:
            return drawn_for_tight_fit(backward)
    return experience.recipe(job.line, job.capacity, trusted=brief.long)
