"""Compiling all the kernels of the moves at once. An easy line needs few, and the first hard one would stall."""

from .brief import Brief
from .budget import Budget
from .carrying import Solution
from .fitting import searched
from .goal import Goal
from .packing import PARAMETERS, packed
from .weighing import full_loads


def rehearse(goal: Goal, start: Solution) -> None:
    """Run them with no work. Every line is polished, which compiles the annealing."""
    target = goal.target(goal.level_of(*start), start.sequence)
    searched(goal, Brief(), Budget(1), target, prove=True)
    full_loads(target, Budget(1))
    packed(target, start.station_of, Budget(1), 0, PARAMETERS.heat)
