"""The move `fit`: beam searches that drop whatever cannot beat the best line."""

import math

from .beam_search import Target, search
from .brief import Brief
from .budget import Budget
from .carrying import Solution
from .goal import Goal
from .levels import Outcome
from .recipe import drawn_for, log_uniform

# The work of a short search, as a share of the move's. Luck counts as much as width.
_EFFORT = (0.1, 1.0)
# Where several cycle times are open, most aims are too low or gain little, so each search gets less.
_AMONG_MANY_AIMS = 0.2
# A level that was hoped for and missed is raised by this factor.
_SETBACK = 1.03


def fit(goal: Goal, brief: Brief, budget: Budget) -> Solution | None:
    """The last station is won by a search that knows how little idle time it may spend.

    In a long piece, each line to beat first gets one search that is as wide as the budget allows, and that raises
    the bound if it can be exhaustive. Shorter ones use up what that leaves.
    """
    sequence, effort = goal.sequence_for(brief), budget.left
    best, level, hope, reached = None, brief.best, goal.highest, 0
    wide = brief.long and level is not None
    while budget.open and brief.lower_bound < (level or goal.highest + 1):
        bound = brief.lower_bound
        target = goal.target(max(bound, min(hope, goal.next_level(level, bound))), sequence)
        one_aim = level is None or goal.room(bound)[0] == goal.room(level - 1)[0]
        work = effort * (1 if wide else log_uniform(*_EFFORT)) * (1 if one_aim else _AMONG_MANY_AIMS)
        share = budget.part(min(budget.left, work))
        found, exhaustive, levels = searched(goal, brief, share, target, wide, reached)
        if found is not None:
            best, level = Solution(found, sequence), goal.level_of(found, sequence)
            wide, hope, reached = brief.long, goal.hope(target, found), 0
        elif exhaustive and brief.lower_bound == bound:
            break
        else:
            wide, hope, reached = False, min(goal.highest, math.ceil(_SETBACK * hope)), max(reached, levels)
    return best


def searched(goal: Goal, brief: Brief, budget: Budget, target: Target, prove: bool, reached: int = 0) -> Outcome:
    """One beam search, after others have `reached` so many levels. An exhaustive one raises the bound."""
    recipe = drawn_for(target.line, target.capacity, target.bounds)
    outcome = search(target, recipe, budget, goal.hints(brief)._replace(prove=prove, reached=reached))
    if outcome.exhaustive and target.conclusive:
        brief.lower_bound = goal.raised(brief.lower_bound, target, target.least_after(outcome.station_of))
    return outcome
