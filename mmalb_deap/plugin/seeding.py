"""The constructive seeding: beam search."""

import random

import numpy as np

from ..heuristics import beam_search, rebuilding
from ..heuristics.beam_search import Hints, Job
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
    searches found out about the line. With `rebuild`, some searches redo only a part of an earlier line.
    """
    budget, lead = Budget(brief.effort, deadline.passed), brief.experience.lead
    experience = brief.experience if learn else Experience()
    # A part of a line is solved as a line of its own, whose stations have other numbers.
    rebuild = rebuild and brief.shorten and not problem.arrays.numbered
    station_of: Ints | None
    if rebuild and lead and _worth_rebuilding(problem, brief, lead) and random.random() < 0.3:
        job = _job(problem, lead.capacity, len(problem.blocks))
        recipe = experience.recipe(job.line, job.capacity, trusted=True)
        station_of = rebuilding.rebuild(job, lead.station_of, recipe, budget)
        brief.lesson = Built(station_of, lead.capacity, None)
    else:
        job = _job(problem, _capacity(problem, brief), _target(problem, brief))
        station_of = _build(problem, job, brief, experience, budget, resumes=rebuild and not problem.stations)
    if station_of is None or len(np.unique(station_of)) > (problem.stations or len(station_of)):
        return None
    return layout.carry(problem, Individual((), level_sequence(problem.mix)), layout.closed_up(problem, station_of))


def _job(problem: Problem, capacity: int, target: int) -> Job:
    arrays = problem.arrays
    # The kernel multiplies the two. No line comes near this many stations of this capacity.
    return Job(arrays.line, arrays.rules, capacity, bounds_at(arrays, capacity), min(target, 2**62 // capacity))


def _worth_rebuilding(problem: Problem, brief: Brief, lead: Built) -> bool:
    would_be_better = problem.stations is None or brief.best is None or lead.capacity < brief.best
    return would_be_better and len(problem.blocks) > SMALL


def _build(
    problem: Problem, job: Job, brief: Brief, experience: Experience, budget: Budget, resumes: bool
) -> Ints | None:
    """A search that runs out of idle time early leaves most of its budget to the next."""
    # A search does best from the end where it has fewer choices, the more so the greater the difference.
    first, last = job.bounds.breadth
    backward = random.random() < min(0.8, max(0.2, first**2 / (first**2 + last**2)))
    prove = brief.shorten and brief.long and _within_reach(problem, brief) and random.random() < 0.5
    strict = job.target < len(problem.blocks)
    furthest = brief.experience.furthest_going(backward) if resumes and strict else None
    misses: list[Missed] = []
    while not misses or (budget.left > brief.effort / 3 and budget.open and len(misses) < _MOST_TRIES):
        recipe = _recipe(job, brief, experience, backward)
        if furthest and not prove and random.random() < 0.4:
            recipe = recipe._replace(backward=backward)
            outcome = rebuilding.resume(
                job, furthest.level_of, recipe, budget.part(min(budget.left, brief.effort / 2))
            )
        else:
            recipe = recipe._replace(backward=False) if problem.arrays.numbered else recipe
            hints = _hints(problem, brief, experience, recipe)._replace(prove=prove)
            # A wide beam on a small line would find the same first line however it is shaken.
            share = budget.part(budget.left * 10 ** random.uniform(-3, 0)) if hints.shake else budget
            outcome = beam_search.search(job, recipe, share, hints)
        found, prove = beam_search.stations_of(outcome, recipe), False
        if outcome.exhaustive:
            _raise_bound(problem, job, brief, found)
        if found is not None or outcome.exhaustive:
            brief.lesson = Built(found, job.capacity, recipe) if brief.shorten and found is not None else None
            return found
        misses.append(Missed(outcome.level_of, recipe))
        if furthest and recipe.backward == backward:
            furthest = min(misses[-1], furthest, key=lambda miss: miss.unplaced(job.line))
    brief.lesson = min(misses, key=lambda miss: miss.unplaced(job.line)) if brief.shorten else None
    return None


def _raise_bound(problem: Problem, job: Job, brief: Brief, found: Ints | None) -> None:
    least = job.target + 1 if found is None else len(np.unique(found))
    if problem.stations is None:
        brief.lower_bound = max(brief.lower_bound, least)
    elif least > problem.stations:
        brief.lower_bound = max(brief.lower_bound, job.capacity + 1)


def _hints(problem: Problem, brief: Brief, experience: Experience, recipe: Recipe) -> Hints:
    line = problem.arrays.line
    skips = not brief.shorten and (line.times == 0).any() and random.random() < 0.8
    shaken = not brief.shorten and len(problem.blocks) <= SMALL and random.random() < 0.4
    return Hints(
        waste=None if experience.waste is None else experience.waste[int(recipe.backward)],
        idle=experience.lead and experience.lead.idle(line),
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
