"""The move `reshape`: a beam search for another line with as many stations as the best."""

import random
from dataclasses import dataclass

from ..kernels.arrays import Ints
from . import recipe as recipes
from .beam_search import Hints, Target, search
from .brief import Brief
from .budget import Budget
from .carrying import Solution
from .goal import Goal
from .recipe import log_uniform


@dataclass(frozen=True)
class Reshaping:
    skips: float = 0.8  # the chance that a search rewards the stations that a model can pass
    skip_reward: tuple[float, float] = (0.05, 1.0)  # in cycle times
    shakes: float = 0.8  # the chance that it seeks an unusual line, if the line is small enough to allow one
    shake: tuple[float, float] = (0.01, 1.0)  # in cycle times
    shaken_effort: tuple[float, float] = (0.001, 1.0)  # a wide beam would find the same line however it is shaken
    retries_above: float = 0.2  # the share of its work that has to be left for another search


PARAMETERS = Reshaping()


def reshape(goal: Goal, brief: Brief, budget: Budget) -> Solution | None:
    """Annealing seldom frees a whole station of one model's work, which raises η. A beam can aim at that."""
    sequence = goal.sequence_for(brief)
    target = goal.target(brief.best or goal.next_level(None, brief.lower_bound), sequence)
    effort = budget.left
    # A search that runs out of idle time early leaves most of its work to the next.
    while budget.open and budget.left > PARAMETERS.retries_above * effort:
        if (found := _reshaped(target, goal.hints(brief), budget)) is not None:
            return Solution(found, sequence)
    return None


def _reshaped(target: Target, hints: Hints, budget: Budget) -> Ints | None:
    if (target.line.times == 0).any() and random.random() < PARAMETERS.skips:
        hints = hints._replace(skip_reward=log_uniform(*PARAMETERS.skip_reward))
    if len(target.line.times) <= recipes.SMALL and random.random() < PARAMETERS.shakes:
        hints = hints._replace(shake=log_uniform(*PARAMETERS.shake))
        budget = budget.part(budget.left * log_uniform(*PARAMETERS.shaken_effort))
    return search(target, recipes.drawn_for(target.line, target.capacity, target.bounds), budget, hints).station_of
