"""The moves of the default search, and how much of a generation's work each one gets.

A move constructs a line or starts from parents, and then improves what it has. Its functions say why it exists.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..line.folding import folded
from ..line.problem import Problem
from .annealing import polish, squeeze
from .brief import Brief
from .budget import Budget
from .carrying import Solution
from .fitting import fit
from .goal import Goal
from .levelling import ease
from .packing import pack
from .recipe import SMALL
from .relaxing import relax
from .reshaping import reshape
from .weighing import weigh

Construct = Callable[[Goal, Brief, Budget], Solution | None]
Improve = Callable[[Goal, Brief, Budget, Solution], Solution]


class Shares(NamedTuple):
    """A move's share of the work on each kind of line, in any unit."""

    small: float = 0  # a beam can cover much of it, or all
    small_mixed: float = 0  # with several models, no load is full in all of them, and a beam sees less
    large: float = 0
    long_tasks: float = 0  # large, with few tasks a station: nearly a matter of pairing them
    zoned: float = 0  # a beam can start at one end only, and no part is a line of its own
    rebalanced: float = 0  # the same, and packing would use up the moves at random
    small_long: float = 0  # small, with few tasks a station and several models, or with parallel stations
    copied: float = 0  # with parallel stations whose spare time a beam sees only in part, so that it proves nothing


@dataclass(frozen=True)
class Move:
    name: str
    shares: Shares
    construct: Construct | None = None
    improve: Improve | None = None
    long: bool = False  # it gains more from one long run than from many short ones


SHORTENING = (
    Move("fit", Shares(15, 8, 1, 0, 8, 11, 5, 0), construct=fit, long=True),
    Move("pack", Shares(2, 4, 0, 1, 4, 0, 8, 9), improve=pack, long=True),
    Move("squeeze", Shares(rebalanced=15), improve=squeeze),
)
REFINING = (
    Move("reshape", Shares(2, 2, 2, 0, 2, 2, 2, 0), construct=reshape),
    Move("polish", Shares(3, 3, 3, 3, 3, 3, 3, 3), improve=polish),
)
# It gives the same answer to the same question, so it has no share, and is made when the question is new.
WEIGH = Move("weigh", Shares(), construct=weigh)
MOVES = {move.name: move for move in (*SHORTENING, *REFINING, WEIGH)}
# With a window the sequence decides what a station holds, so these two do not keep to a single one.
_WITH_A_WINDOW = MOVES | {
    "fit": replace(MOVES["fit"], construct=relax),
    "squeeze": replace(MOVES["squeeze"], improve=ease),
}

_LONG_TASKS = 3  # a station, at most


def moves_for(problem: Problem) -> dict[str, Move]:
    return _WITH_A_WINDOW if problem.window else MOVES


def kind_of(problem: Problem, stations: int, capacity: int) -> str:
    """The field of `Shares` for a line that needs about so many stations of this capacity."""
    tasks, columns = problem.arrays.line.times.shape
    if problem.arrays.numbered:
        return "zoned" if problem.max_moves is None else "rebalanced"
    _, _, extra, exact, _ = folded(problem.arrays, capacity)
    if not exact:
        return "copied"
    long_tasks = tasks <= _LONG_TASKS * stations
    if tasks > SMALL:
        return "long_tasks" if long_tasks else "large"
    if extra or (long_tasks and columns > 1):
        return "small_long"
    return "small" if columns == 1 else "small_mixed"
