"""The move `relax`, for a line with a window: first what any sequence might allow, and then a sequence for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ..line.mix import count_of_orders
from .brief import Brief
from .budget import Budget
from .carrying import Solution
from .fitting import fit, searched
from .goal import Goal
from .levelling import eased


@dataclass(frozen=True)
class Relaxing:
    for_the_relaxation: float = 0.5  # of the work, at most
    for_easing: float = 0.6  # of the rest
    most_orders: int = 5_000  # of the units, before turns and mirror images are dropped; more are never all tried
    most_units: int = 24


PARAMETERS = Relaxing()


def relax(goal: Goal, brief: Brief, budget: Budget) -> Solution | None:
    """Only a search that no single sequence confines can raise the bound, or find a line that needs an odd one."""
    level = goal.next_level(brief.best, brief.lower_bound)
    target = goal.target(level, ())
    if target.line.pace is None:
        # The line is folded, and has no window.
        return fit(goal, brief, budget)
    share = budget.part(PARAMETERS.for_the_relaxation * budget.left)
    found = searched(goal, brief, share, target, prove=True).station_of
    if found is None:
        return fit(goal, brief, budget)
    start = Solution(found, goal.sequence_for(brief))
    if settled := eased(goal, brief, budget.part(PARAMETERS.for_easing * budget.left), start, level):
        return settled
    for sequence in (rings := _rings(goal.problem.mix)):
        found, exhaustive, _ = searched(goal, brief, budget, goal.target(level, sequence), prove=True)
        if found is not None or not exhaustive:
            return None if found is None else Solution(found, list(sequence))
    if rings:
        brief.lower_bound = goal.raised(brief.lower_bound, target, target.least_after(None))
    return fit(goal, brief, budget)


@lru_cache(maxsize=4)
def _rings(mix: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Every sequence that allows other stations than the rest, or none if they are too many.

    What a station can hold depends only on the runs of units, and those are the same forwards and backwards.
    """
    if sum(mix) > PARAMETERS.most_units or count_of_orders(mix) > PARAMETERS.most_orders:
        return []
    turns = range(sum(mix))
    return sorted({min(way[n:] + way[:n] for way in (order, order[::-1]) for n in turns) for order in _orders(mix)})


def _orders(left: Sequence[int]) -> Iterator[tuple[int, ...]]:
    if not any(left):
        yield ()
    for model, count in enumerate(left):
        if count:
            yield from ((model, *rest) for rest in _orders([*left[:model], count - 1, *left[model + 1 :]]))
