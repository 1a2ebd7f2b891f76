"""A beam run level by level, so that its width follows its budget and it can stop at any moment."""

from typing import NamedTuple

import numpy as np

from ..kernels import beam
from ..kernels.arrays import Bits, Floats, Ints, Line, Rules, as_bits, members, no_stations, words_for
from ..kernels.nodes import Nodes, narrowed, no_nodes
from ..kernels.pruning import Guide
from .budget import SLICE, Budget
from .recipe import Recipe

_WORK_PER_LEVEL = 400  # what Python adds
_MOST_STORED_WORDS = 25_000_000
_MOST_WORDS_PER_LEVEL = 4_000_000
# An exhaustive search has a few very wide levels. Each may use this much of what is left.
_PART_FOR_A_PROOF = 1 / 3


class Outcome(NamedTuple):
    """The level of each task in the shortest line found.

    If none is `complete`, it is the partial line that got furthest, with all the other tasks in a last level.
    If the search was `exhaustive`, no line within the target is shorter.
    """

    level_of: Ints
    complete: bool
    exhaustive: bool


class Levels:
    """Seeks at most `target` stations, and gives each level its `shares` of the budget that is left."""

    def __init__(
        self,
        line: Line,
        rules: Rules | None,
        guide: Guide,
        recipe: Recipe,
        budget: Budget,
        target: int,
        shares: Floats,
        prove: bool,
    ) -> None:
        tasks, models = line.times.shape
        self._guide, self._recipe, self._budget, self._prove = guide, recipe, budget, prove
        self._shares = shares.tolist()
        self._words = words_for(tasks)
        self._status = np.array([target, -1, 0, 0], np.int64)
        chosen, limit = np.zeros((2, tasks + 1), np.int64)
        sets = np.zeros((tasks + 5, self._words), np.uint64)
        scratch = np.zeros(rules.horizon if rules else 0, np.int64)
        walk = beam.Walk(
            chosen, limit, np.zeros(tasks + 2), sets[3:], sets[0], sets[1], sets[2], scratch, self._status
        )
        self._line, self._rules, self._walk, self._station = line, rules, walk, no_stations(1, line, rules)
        self._roots = as_bits(np.diff(line.before_start) == 0)
        self._work_per_step = 0.8 + self._words * models / 100 + models / 10
        self._work_per_node = min(recipe.steps, 10 * tasks) * self._work_per_step
        self._history: list[tuple[Bits, Ints]] = []  # for each level: its nodes' placed tasks and parents

    def run(self) -> Outcome:
        measures = len(self._guide.limits)
        widest = _MOST_WORDS_PER_LEVEL // (2 * self._words + measures + 16)
        widest = max(1, min(widest, self._budget.left // (20 if self._prove else 2 * len(self._shares))))
        parents, children = (no_nodes(widest, self._words, measures) for _ in range(2))
        parents.size[0], parents.ready[0], parents.left[0] = 1, self._roots, self._guide.weights.sum(axis=0)
        room = _MOST_STORED_WORDS // (self._words + 1)
        winner = None
        while size := int(parents.size[0]):
            self._history.append((parents.placed[:size].copy(), parents.parent[:size].copy()))
            room -= size
            width = max(1, min(widest, int(room * self._part), int(self._share / self._work_per_node)))
            if not self._expand(parents, narrowed(children, width)):
                return Outcome(self._stations(0, 0), complete=False, exhaustive=False)
            if self._status[beam.WINNER] >= 0:
                winner = len(self._history) - 1, int(self._status[beam.WINNER])
                self._status[beam.WINNER] = -1
            parents, children = children, parents
        # After the last exchange, `children` is the last level that had any nodes.
        furthest = len(self._history) - 1, int(children.score[: len(self._history[-1][1])].argmin())
        return Outcome(self._stations(*winner or furthest), winner is not None, not self._status[beam.TRUNCATED])

    @property
    def _proving(self) -> bool:
        return self._prove and not self._status[beam.TRUNCATED]

    @property
    def _part(self) -> float:
        return _PART_FOR_A_PROOF if self._proving else self._shares[min(len(self._history), len(self._shares)) - 1]

    @property
    def _share(self) -> float:
        return max(0, self._budget.left) * self._part

    def _expand(self, parents: Nodes, children: Nodes) -> bool:
        """False if interrupted."""
        if not self._expand_with(self._guide, parents, children):
            return False
        # A walk that was cut short may have met only loads whose betters it never reached.
        if (
            self._status[beam.TRUNCATED]
            and len(self._guide.rivals)
            and not children.size[0]
            and self._status[beam.WINNER] < 0
        ):
            return self._expand_with(self._guide._replace(rivals=self._guide.rivals[:0]), parents, children)
        return True

    def _expand_with(self, guide: Guide, parents: Nodes, children: Nodes) -> bool:
        """Expand the best parents first, until the level has had its share of work."""
        order = np.argsort(parents.score[: parents.size[0]], kind="stable")
        done, work = 0, 0.0
        while done < len(order):
            if self._budget.interrupted():
                return False
            if children.size[0] and work > 2 * self._share:
                self._status[beam.TRUNCATED] = 1
                break
            steps, scatter = int(self._recipe.steps), self._recipe.scatter
            if self._proving:
                steps, scatter = max(steps, min(SLICE, self._budget.left // 50)), 0.0
            stint = max(1, int(min(SLICE, self._share / (20 if self._proving else 0.5)) / self._work_per_step))
            self._status[beam.WORK] = 0
            number = len(self._history) - 1
            setting = (self._line, self._rules, guide, self._walk, self._station)
            done += beam.expand(*setting, number, parents, order[done:], children, steps, scatter, stint)
            work += self._status[beam.WORK] * self._work_per_step
        self._work_per_node += (work / done - self._work_per_node) / 2
        self._budget.spend(int(work) + _WORK_PER_LEVEL)
        return True

    def _stations(self, last: int, node: int) -> Ints:
        station_of = np.full(len(self._guide.worth), last, np.int64)
        for level in range(last, 0, -1):
            placed, parent = self._history[level]
            station_of[members(placed[node] ^ self._history[level - 1][0][parent[node]])] = level - 1
            node = parent[node]
        return station_of
