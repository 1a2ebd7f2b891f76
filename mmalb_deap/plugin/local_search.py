"""The built-in local search: the moves that improve a line, as an operator."""

import math
from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace

from ..heuristics import annealing, levelling, packing
from ..heuristics.brief import Brief
from ..heuristics.budget import Budget
from ..heuristics.carrying import Solution, carried, carry, closed_up
from ..heuristics.climbing import Verdict, climb
from ..heuristics.goal import goal_of
from ..heuristics.moves import MOVES, SHORTENING, Improve, moves_for
from ..heuristics.neighbours import Arrangement, Neighbours
from ..line.bounds import lower_bound
from ..line.problem import Problem
from . import deadline
from .fitness import EVEN
from .individual import Individual

# Of the work, at most this much goes into a lower level if F is to be raised as well.
_FOR_THE_LEVEL = 0.7
# Of the rest, this much goes into fewer copied stations, if there may be fewer.
_FOR_FEWER_COPIED = 0.3
# This much goes to the kernels if the objective is not theirs. It often goes along with theirs for a while.
_FOR_THE_KERNELS = 0.15


def anneal(problem: Problem, individual: Individual, brief: Brief, squeeze: bool = True) -> tuple[Individual]:
    """Shift and swap tasks between stations and move units in the sequence, for a higher F.

    On a moving line it seeks a shorter window instead, and under an objective for even loads it seeks those.
    With `squeeze`, first try to do with fewer stations (or a shorter cycle time), if the brief asks for that or
    the individual is behind the best. `individual` must carry its stations, and is changed in place. If the
    brief has a judge, the search is for what that prefers.
    """
    if brief.judge:
        return (_for_the_judge(problem, individual, brief, squeeze, brief.judge),)
    goal, budget = goal_of(problem), Budget(brief.effort, deadline.passed)
    line = Solution(carried(problem, individual), list(individual.models))
    best = brief.best or goal.level_of(*line)
    moves = moves_for(problem)
    asked = moves.get(brief.move)
    own = replace(brief, lower_bound=max(brief.lower_bound, lower_bound(problem)) if brief.shorten else best)
    if squeeze:
        usual = moves["squeeze" if problem.arrays.numbered or problem.stations else "pack"].improve
        assert usual
        if brief.shorten and asked and asked.improve:
            line = asked.improve(goal, own, budget, line)
        else:
            line = usual(goal, own, budget.part(_FOR_THE_LEVEL * budget.left), line)
    level, refine = goal.level_of(*line), _refinement(problem, individual)
    telling = len(line.sequence) > 1 or refine is levelling.even
    if level < best or (level == best and (not asked or (telling and not brief.shorten))):
        line = packing.gather(goal, budget.part(_FOR_FEWER_COPIED * budget.left), line)
        line = refine(goal, own, budget.part(max(budget.left, brief.effort / 30)), line)
    brief.evaluations, individual.models = own.evaluations, line.sequence
    return (carry(problem, individual, closed_up(problem, line.station_of)),)


def _for_the_judge(
    problem: Problem,
    individual: Individual,
    brief: Brief,
    squeeze: bool,
    judge: Callable[[Individual], Verdict | None],
) -> Individual:
    usual = replace(brief, effort=round(_FOR_THE_KERNELS * brief.effort), judge=None)
    (annealed,) = anneal(problem, deepcopy(individual), usual, squeeze)
    neighbours = Neighbours(problem)

    def verdict(arrangement: Arrangement) -> Verdict | None:
        neighbours.give(individual, arrangement)
        return judge(individual)

    # A move that is out for a lower level stays below the best one, however the judge likes the way up.
    highest = brief.best - 1 if brief.best and MOVES.get(brief.move) in SHORTENING else math.inf
    starts = dict.fromkeys(map(neighbours.of, (individual, annealed)))
    best, trials = climb(neighbours, verdict, Budget(brief.effort - usual.effort, deadline.passed), starts, highest)
    brief.evaluations = usual.evaluations + trials
    neighbours.give(individual, best)
    return individual


def _refinement(problem: Problem, individual: Individual) -> Improve:
    """What improves a line without changing its level."""
    if getattr(individual.fitness, "objective", None) in EVEN:
        return levelling.even
    return levelling.steady if problem.moving else annealing.polish
