"""The local search on balance and sequence together: simulated annealing."""

import random

import numpy as np

from ..heuristics.annealer import Annealer
from ..heuristics.budget import Budget
from ..kernels.arrays import Ints
from ..line.bounds import lower_bound
from ..line.problem import Problem
from ..line.timing import with_margin
from . import deadline, layout
from .brief import Brief
from .individual import Individual


def anneal(problem: Problem, individual: Individual, brief: Brief, squeeze: bool = True) -> tuple[Individual]:
    """Shift and swap tasks between stations and move units in the sequence, for a higher F.

    With `squeeze`, first try to do with one station less (or a shorter cycle time), if the brief asks for that
    or the individual is behind the best. `individual` must carry its stations, and is changed in place.
    """
    budget = Budget(brief.effort, deadline.passed)
    station_of = layout.carried(problem, individual)
    best = brief.best or _level(problem, station_of)
    bound = brief.lower_bound if brief.best else lower_bound(problem)
    while squeeze and budget.open and _level(problem, station_of) > (bound if brief.shorten else best):
        if problem.stations:
            # A line that is far from the bound can lose more than one tick at a time.
            level = _level(problem, station_of)
            capacity = min(level - 1 - (level - bound) // 8, best - 1) if brief.shorten else best
            annealer, closed = Annealer(problem, station_of, [0], max(bound, capacity)), None
        else:
            closed = _to_close(problem, station_of)
            annealer = Annealer(problem, station_of, [0], problem.arrays.capacity)
        squeezed = annealer.squeeze(budget.part(0.7 * budget.left), closed)
        brief.evaluations += annealer.trials
        if not squeezed:
            break
        station_of = layout.closed_up(problem, annealer.record.station_of)
    level = _level(problem, station_of)
    # With a single unit every balance has the same F. A second one makes the search even out the loads.
    single = len(individual.models) == 1
    if level < best or (level == best and (brief.best is None or not single)):
        sequence = [0, 0] if single and problem.max_moves is None else individual.models
        annealer = Annealer(problem, station_of, sequence, level if problem.stations else problem.arrays.capacity)
        annealer.polish(budget.part(max(budget.left, brief.effort / 4)), heat=10 ** random.uniform(-1.7, -0.5))
        brief.evaluations += annealer.trials
        station_of = layout.closed_up(problem, annealer.record.station_of)
        individual.models = annealer.record.sequence[: len(individual.models)].tolist()
    return (layout.carry(problem, individual, station_of),)


def _to_close(problem: Problem, station_of: Ints) -> int:
    """A station that is light or, where moves are limited, has few tasks."""
    weights = None if problem.max_moves is not None else problem.arrays.line.times.sum(axis=1)
    numbers = np.unique(station_of)
    burden = np.bincount(station_of, weights)[numbers]
    return int(min(zip(burden * [random.uniform(1, 2) for _ in numbers], numbers, strict=True))[1])


def _level(problem: Problem, station_of: Ints) -> int:
    if problem.stations is None:
        return len(np.unique(station_of))
    line, rules = problem.arrays.line, problem.arrays.rules
    load = np.zeros((station_of.max() + 1, len(problem.models)), np.int64)
    spread = np.zeros(load.shape)
    np.add.at(load, station_of, line.times)
    if rules is not None:
        np.add.at(spread, station_of, rules.spread)
    return int(with_margin(load, spread).max())
