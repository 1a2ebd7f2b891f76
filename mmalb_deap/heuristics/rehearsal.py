"""Compiling all the kernels of the moves at once. An easy line needs few, and the first hard one would stall."""

from .brief import Brief
from .budget import Budget
from .carrying import Solution
from .fitting import searched
from .goal import Goal
from .packing import PARAMETERS, packed


def rehearse(goal: Goal, start: Solution) -> None:
    """Run the beam and the packing with no work. Every line is polished, which compiles the rest."""
    target = goal.target(goal.level_of(*start), start.sequence)
    searched(goal, Brief(), Budget(1), target, prove=True)
    packed(target, start.station_of, Budget(1), 0, PARAMETERS.heat)
