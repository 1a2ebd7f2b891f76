"""A beam run level by level, so that its width follows its budget and it can stop at any moment."""

import numpy as np

from ..kernels import beam
from ..kernels.arrays import Bits, Ints, Line, Rules, as_bits, members, no_stations, words_for
from ..kernels.nodes import Nodes, narrowed, no_nodes
from ..kernels.pruning import Guide
from .budget import SLICE, Budget
from .recipe import Recipe

_WORK_PER_LEVEL = 400  # what Python adds
_MOST_STORED_WORDS = 25_000_000
_MOST_WORDS_PER_LEVEL = 4_000_000
# An exhaustive search has a few very wide levels. Each may use one part in this many of what is left.
_PARTS_OF_A_PROOF = 3


class Levels:
    """Seeks at most `target` stations, and shares the budget out as if there were `length` levels."""

    def __init__(
        self,
        line: Line,
        rules: Rules | None,
        guide: Guide,
        recipe: Recipe,
        budget: Budget,
        target: int,
        length: int,
        prove: bool,
    ) -> None:
        tasks, models = line.times.shape
        self._guide, self._recipe, self._budget, self._length, self._prove = guide, recipe, budget, length, prove
        self._words = words_for(tasks)
        self._status = np.array([target, -1, 0, 0], np.int64)
        chosen, limit = np.zeros((2, tasks + 1), np.int64)
        sets = np.zeros((tasks + 5, self._words), np.uint64)
        scratch = np.zeros(rules.horizon if rules else 0, np.int64)
        walk = beam.Walk(
            chosen, limit, np.zeros(tasks + 2), sets[3:], sets[0], sets[1], sets[2], scratch, self._status
        )
        self._arguments = (line, rules, guide, walk, no_stations(1, line, rules))
        self._roots = as_bits(np.diff(line.before_start) == 0)
        self._work_per_step = 0.8 + self._words * models / 100 + models / 10
        self._work_per_node = min(recipe.steps, 10 * tasks) * self._work_per_step
        self._history: list[tuple[Bits, Ints]] = []  # for each level: its nodes' placed tasks and parents

    def run(self) -> tuple[Ints | None, bool]:
        """The station of each task in the shortest line found, and whether no hopeful line was dropped."""
        measures = len(self._guide.limits)
        widest = _MOST_WORDS_PER_LEVEL // (2 * self._words + measures + 16)
        widest = max(1, min(widest, self._budget.left // (20 if self._prove else 5 * self._length)))
        parents, children = (no_nodes(widest, self._words, measures) for _ in range(2))
        parents.size[0], parents.ready[0], parents.left[0] = 1, self._roots, self._guide.weights.sum(axis=0)
        room = _MOST_STORED_WORDS // (self._words + 1)
        winner = None
        while size := int(parents.size[0]):
            self._history.append((parents.placed[:size].copy(), parents.parent[:size].copy()))
            room -= size
            width = max(1, min(widest, room // self._parts, int(self._share / self._work_per_node)))
            if not self._expand(parents, narrowed(children, width)):
                return None, False
            if self._status[beam.WINNER] >= 0:
                winner = len(self._history) - 1, int(self._status[beam.WINNER])
                self._status[beam.WINNER] = -1
            parents, children = children, parents
        return None if winner is None else self._stations(*winner), not self._status[beam.TRUNCATED]

    @property
    def _proving(self) -> bool:
        return self._prove and not self._status[beam.TRUNCATED]

    @property
    def _parts(self) -> int:
        return _PARTS_OF_A_PROOF if self._proving else max(2, self._length + 1 - len(self._history))

    @property
    def _share(self) -> float:
        return max(0, self._budget.left) / self._parts

    def _expand(self, parents: Nodes, children: Nodes) -> bool:
        """Expand the best parents first, until the level has had its share of work. False if interrupted."""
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
            done += beam.expand(*self._arguments, number, parents, order[done:], children, steps, scatter, stint)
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
