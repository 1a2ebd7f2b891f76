"""The built-in seeding: the moves that construct a line, as an operator."""

from ..heuristics.brief import Brief
from ..heuristics.budget import Budget
from ..heuristics.carrying import carry, closed_up
from ..heuristics.fitting import fit
from ..heuristics.goal import goal_of
from ..heuristics.moves import moves_for
from ..heuristics.reshaping import reshape
from ..line.bounds import lower_bound
from ..line.problem import Problem
from . import deadline
from .individual import Individual


def beam(problem: Problem, brief: Brief, learn: bool = True, rebuild: bool = True) -> Individual | None:
    """Build a line station by station, keeping the most promising partial lines.

    A search that had to drop none of them raises the brief's lower bound. `learn` and `rebuild` have no effect.
    """
    goal, asked = goal_of(problem), moves_for(problem).get(brief.move)
    brief.lower_bound = max(brief.lower_bound, lower_bound(problem))
    construct = (asked and asked.construct) or (fit if brief.shorten else reshape)
    found = construct(goal, brief, Budget(brief.effort, deadline.passed))
    if found is None or goal.level_of(*found) > goal.highest:
        return None
    return carry(problem, Individual((), found.sequence), closed_up(problem, found.station_of))
