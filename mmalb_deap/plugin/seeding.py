"""The constructive seeding: beam search."""

import random

import numpy as np

from ..heuristics import beam_search, rebuilding
from ..heuristics.beam_search import Job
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

_MOST_TRIES = 10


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
    job = Job(arrays.line, arrays.rules, capacity, bounds_at(arrays, capacity), _target(problem, brief))
    # A search does best from the end where it has fewer choices, the more so the greater the difference.
    first, last = job.bounds.breadth
    backward = random.random() < min(0.8, max(0.2, first**2 / (first**2 + last**2)))
    prove = brief.shorten and brief.long and _within_reach(problem, brief) and random.random() < 0.5
    misses: list[Missed] = []
    # A search that runs out of idle time early leaves most of its budget to another.
    while not misses or (budget.left > brief.effort / 3 and budget.open and len(misses) < _MOST_TRIES):
        recipe = _recipe(job, brief, experience, backward)
        recipe = recipe._replace(backward=False) if arrays.numbered else recipe
        outcome = _search(problem, job, recipe, brief, experience, budget, prove and not misses)
        found = outcome.station_of
        if outcome.exhaustive:
            least = job.target + 1 if found is None else len(np.unique(found))
            if problem.stations is None or least > problem.stations:
                brief.lower_bound = max(brief.lower_bound, capacity + 1 if problem.stations else least)
        misses.append(Missed(outcome.unplaced, recipe))
        if brief.shorten:
            brief.lesson = min(misses) if found is None else Built(found, capacity, recipe)
        if found is not None or outcome.exhaustive:
            return found
    return None


def _search(
    problem: Problem, job: Job, recipe: Recipe, brief: Brief, experience: Experience, budget: Budget, prove: bool
) -> beam_search.Outcome:
    skips = not brief.shorten and (job.line.times == 0).any() and random.random() < 0.8
    shaken = not brief.shorten and len(problem.blocks) <= SMALL and random.random() < 0.4
    return beam_search.search(
        job,
        recipe,
        # A wide beam on a small line would find the same first line however it is shaken.
        budget.part(budget.left * 10 ** random.uniform(-3, 0)) if shaken else budget,
        prove=prove,
        waste=None if experience.waste is None else experience.waste[int(recipe.backward)],
        idle=experience.lead and experience.lead.idle(job.line),
        # Leaving a station empty can save one in a zoned line, but a line without gaps gets the first chance.
        seek_gaps=problem.max_moves is not None or (experience.lead is not None and random.random() < 0.4),
        skip_reward=10 ** random.uniform(-1.3, 0) if skips else 0.0,
        shake=10 ** random.uniform(-2, 0) if shaken else 0.0,
    )


def _within_reach(problem: Problem, brief: Brief) -> bool:
    """Whether a bound can prune enough to matter."""
    return len(problem.blocks) <= SMALL or (brief.best or 0) <= brief.lower_bound + (0 if problem.stations else 2)


def _target(problem: Problem, brief: Brief) -> int:
    """A strict target prunes, and can lead to a proof. A loose one always gives a line to learn from."""
    tasks, best = len(problem.blocks), problem.stations or brief.best
    loose = (0.1 if tasks <= SMALL else 0.6) if _within_reach(problem, brief) else 1.0
    if best is None or (brief.shorten and not problem.arrays.numbered and random.random() < loose):
        return tasks
    return max(1, min(tasks, best - (brief.shorten and not problem.stations)))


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


def _recipe(job: Job, brief: Brief, experience: Experience, backward: bool) -> Recipe:
    """The lines of a small problem are too alike in length to tell which recipe will save one more station."""
    tasks = len(job.line.times)
    if job.target < tasks and random.random() < (0.9 if tasks <= SMALL else 0.5):
        recipe = experience.recipe_after_misses(backward)
        if recipe and (tasks > SMALL or random.random() < 0.4):
            return recipe
        if tasks <= SMALL:
            return drawn_for_tight_fit(backward)
    return experience.recipe(job.line, job.capacity, trusted=brief.long)
