"""One beam search: from a line and a recipe to what the kernel needs, and from its answer back."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..kernels import pruning
from ..kernels.arrays import Bits, Floats, Ints, Line, Rules, backwards, renumbered, words_for
from ..line.arrays import Arrays
from ..line.bounds import Bounds, bounds_at, followers
from ..line.folding import folded
from .budget import Budget
from .levels import End, Levels, Outcome
from .recipe import Recipe, appraise

_MOST_TABLE_WORDS = 100_000
_LIKELY_LENGTH = 1.1  # times the bound: the stations over which a search spreads its work
_FOCUS = 6.0  # times the work of the later levels, for those that a search has been seen to reach
_SIGHT = 3  # levels beyond those, which may be just as hard
# Above this loyalty a search keeps to one end. Two multiply their partial lines, and a proof has to hold them all.
_ONE_END, _ONE_END_TO_PROVE = 50.0, 5.0
_WORK_PER_TASK = 20  # of setting up


class Target(NamedTuple):
    """A line to fit into at most so many stations of this capacity. Parallel stations are folded."""

    line: Line
    rules: Rules | None
    capacity: int
    bounds: Bounds
    stations: int
    extra: int = 0  # these three are as in `Folded`
    exact: bool = True
    since: int = 1
    unfolded: tuple[Line, Rules | None] | None = None

    @classmethod
    def of(cls, arrays: Arrays, sequence: Sequence[int], capacity: int, stations: int) -> "Target":
        """`stations` counts every copy."""
        real = arrays.sequenced(sequence)
        line, rules, extra, exact, since = folded(arrays, capacity)
        line = real if line.pace else line
        return cls(
            line,
            rules,
            capacity,
            bounds_at(arrays, capacity),
            stations - extra,
            extra,
            exact,
            since,
            (real, arrays.rules),
        )

    @property
    def numbered(self) -> bool:
        """Whether a rule depends on the numbers of the stations."""
        return self.rules is not None and self.rules.horizon > 0

    @property
    def conclusive(self) -> bool:
        """Whether a search that finds nothing here proves that there is nothing."""
        return self.exact and (self.line.pace is None or not len(self.line.pace.sequence))

    def least_after(self, found: Ints | None) -> int:
        """The stations that the line needs at least, if this is what an exhaustive search found."""
        return self.extra + (self.stations + 1 if found is None else len(np.unique(found)))


class Hints(NamedTuple):
    """What steers a search beside its recipe."""

    prove: bool = False  # try to drop no partial line at all, for as long as the budget makes that likely
    reached: int = 0  # the levels after which earlier searches ran out of idle time; they get most of the work
    seek_gaps: bool = False  # an empty station scores as well as a full one
    skip_reward: float = 0.0  # in cycle times, for each model that can pass a station
    shake: float = 0.0  # in cycle times: noise on the worth of each task, for an unusual line


_NO_HINTS = Hints()


def search(target: Target, recipe: Recipe, budget: Budget, hints: Hints = _NO_HINTS) -> Outcome:
    """Where a rule speaks of the stations' numbers, the line can grow only from its start."""
    budget.spend(_WORK_PER_TASK * len(target.line.times))
    if target.stations < 1 or target.line.times.max() > target.capacity:
        return Outcome(None, exhaustive=True, reached=0)
    capacity, bounds = target.capacity, target.bounds
    directions = [False] if target.numbered else [recipe.backward, not recipe.backward]
    directions = directions[:1] if recipe.loyalty > (_ONE_END_TO_PROVE if hints.prove else _ONE_END) else directions
    behind = [bounds.ahead if backward else bounds.behind for backward in directions]
    worths, priority = appraise(recipe, target.line, target.rules, capacity, behind, hints.shake)
    tasks = np.argsort(-priority, kind="stable")
    line, rules = renumbered(target.line, target.rules, tasks)
    any_load = bool(hints.skip_reward or hints.shake)
    dominance = rules is None and not any_load and (hints.prove or recipe.dominance)
    guide = partial(
        pruning.Guide,
        capacity,
        np.full(line.times.shape[1], 1.0 - recipe.blend),
        recipe.blend,
        hints.skip_reward * capacity,
        float(capacity * hints.seek_gaps),
        recipe.move_cost * capacity,
        np.random.default_rng(0).integers(0, 2**62 // len(tasks), len(tasks)),
        *_fitting(line, capacity),
        bounds.weights[tasks],
        bounds.limits,
        not any_load,
    )
    ends = []
    for backward, worth, work in zip(directions, worths, behind, strict=True):
        own = backwards(line) if backward else line
        rivals = _rivals(own, np.argsort(tasks if backward else -tasks), dominance)
        ends.append(End(backward, own, guide(worth[tasks], bounds.stations_for(work)[tasks], rivals)))
    # The kernel multiplies the two. No line comes near this many stations of this capacity.
    most = min(target.stations, 2**62 // capacity)
    outcome = Levels(ends, rules, recipe, budget, most, _shares(target, hints.reached), hints.prove).run()
    found = outcome.station_of
    return outcome if found is None else outcome._replace(station_of=found[np.argsort(tasks)])


def _shares(target: Target, reached: int) -> Floats:
    """For each level, the part of the budget then left that it may use."""
    weights = np.ones(min(target.stations, int(_LIKELY_LENGTH * target.bounds.stations) + 1))
    weights[: reached and reached + _SIGHT] = _FOCUS
    return weights / (np.cumsum(weights[::-1])[::-1] + weights[-1])


def _fitting(line: Line, capacity: int) -> tuple[Bits, int]:
    tasks, models = line.times.shape
    words = words_for(tasks)
    shift = max(0, capacity.bit_length() - min(10, max(3, (_MOST_TABLE_WORDS // (models * words)).bit_length())))
    fitting = np.zeros((models, (capacity >> shift) + 1, words), np.uint64)
    task = np.arange(tasks)
    for model, times in enumerate(line.times.T):
        np.bitwise_or.at(fitting[model], (times >> shift, task >> 6), np.uint64(1) << (task & 63).astype(np.uint64))
    return np.bitwise_or.accumulate(fitting, axis=1), shift


def _rivals(line: Line, last_first: Ints, wanted: bool) -> Bits:
    rivals = np.full((len(last_first) * wanted, words_for(len(last_first))), 2**64 - 1, np.uint64)
    if wanted:
        pruning.find_rivals(line, followers(backwards(line), last_first), rivals)
    return rivals
