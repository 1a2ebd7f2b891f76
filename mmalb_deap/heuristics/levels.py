"""A beam run level by level, so that its width follows its budget and it can stop at any moment."""

from typing import NamedTuple

import numpy as np

from ..kernels import beam
from ..kernels.arrays import Bits, Floats, Ints, Line, Rules, members, no_stations, words_for
from ..kernels.nodes import Nodes, narrowed, no_nodes
from ..kernels.pruning import Guide
from .budget import SLICE, Budget
from .recipe import Recipe

_WORK_PER_LEVEL = 400  # what Python adds
_MOST_STORED_WORDS = 25_000_000
_MOST_WORDS_PER_LEVEL = 4_000_000
# An exhaustive search has a few very wide levels. Each may use this much of what is left.
_PART_FOR_A_PROOF = 1 / 3
# Where a level has few nodes, their walks grow until they may use this much of its share.
_FOR_LONGER_WALKS = 0.25
# The idle time to come is foreseen from that so far, as if the line had begun with this much on so many stations.
_FIRST_IDLE, _FIRST_STATIONS = 0.15, 5
_LEAST_SLACK = 0.05  # cycle times, so that no price is infinite


class Outcome(NamedTuple):
    """The shortest line found. If the search was `exhaustive`, no line within the target is shorter."""

    station_of: Ints | None
    exhaustive: bool
    reached: int  # levels


class End(NamedTuple):
    """The line as one of its ends sees it."""

    backward: bool
    line: Line
    guide: Guide


class Levels:
    """Seeks at most `target` stations, and gives each level its `shares` of the budget that is left.

    Each level adds a station at the end that last offered fewer loads. The stations with little choice then get
    the tasks that they need, and the line is closed where there is most to choose from.
    """

    def __init__(
        self,
        ends: list[End],
        rules: Rules | None,
        recipe: Recipe,
        budget: Budget,
        target: int,
        shares: Floats,
        prove: bool,
    ) -> None:
        _, self._line, self._guide = ends[0]
        tasks, models = self._line.times.shape
        self._ends, self._rules, self._recipe, self._budget = ends, rules, recipe, budget
        self._shares, self._prove = shares.tolist(), prove
        self._words = words_for(tasks)
        self._status = np.array([target, -1, 0, 0, 0, 0], np.int64)
        chosen, limit = np.zeros((2, tasks + 1), np.int64)
        sets = np.zeros((tasks + 5, self._words), np.uint64)
        scratch = np.zeros(rules.horizon if rules else 0, np.int64)
        self._walk = beam.Walk(
            chosen, limit, np.zeros(tasks + 2), sets[3:], sets[0], sets[1], sets[2], scratch, self._status
        )
        self._station = no_stations(1, self._line, rules)
        self._least_stations = self._line.times.sum(axis=0).max() / self._guide.capacity
        self._work_per_step = 0.8 + self._words * models / 100 + models / 10
        self._work_per_node = min(recipe.steps, 10 * tasks) * self._work_per_step
        self._choice = [0.0] * len(ends)  # the work of a node when each end was last expanded
        self._taken: list[int] = []  # for each level: its end
        self._history: list[tuple[Bits, Ints]] = []  # for each level: its nodes' placed tasks and parents

    def run(self) -> Outcome:
        measures = len(self._guide.limits)
        widest = _MOST_WORDS_PER_LEVEL // (2 * self._words + measures + 16)
        widest = max(1, min(widest, self._budget.left // (20 if self._prove else 2 * len(self._shares))))
        parents, children = (no_nodes(widest, self._words, measures) for _ in range(2))
        parents.size[0], parents.left[0] = 1, self._guide.weights.sum(axis=0)
        room = _MOST_STORED_WORDS // (self._words + 1)
        found = None
        while size := int(parents.size[0]):
            self._history.append((parents.placed[:size].copy(), parents.parent[:size].copy()))
            room -= size
            self._choose_end()
            self._set_prices(parents)
            width = max(1, min(widest, int(room * self._part), int(self._share / self._work_per_node)))
            if not self._expand(parents, narrowed(children, width)):
                return Outcome(found, False, len(self._history))
            if self._status[beam.WINNER] >= 0:
                found, self._status[beam.WINNER] = self._stations(int(self._status[beam.WINNER])), -1
            parents, children = children, parents
        return Outcome(found, not self._status[beam.TRUNCATED], len(self._history))

    @property
    def _proving(self) -> bool:
        return self._prove and not self._status[beam.TRUNCATED]

    @property
    def _part(self) -> float:
        """Of the budget that is left, for the level at hand."""
        return _PART_FOR_A_PROOF if self._proving else self._shares[min(len(self._history), len(self._shares)) - 1]

    @property
    def _share(self) -> float:
        return max(0, self._budget.left) * self._part

    def _choose_end(self) -> None:
        end = int(self._choice[-1] * self._recipe.loyalty < self._choice[0])
        self._status[beam.TURNED] = self._taken[-1:] != [end]
        self._status[beam.BEYOND] = self._taken.count(1 - end)
        self._taken.append(end)
        _, self._line, self._guide = self._ends[end]

    def _set_prices(self, parents: Nodes) -> None:
        """A model's idle time costs the more, the less of it the model can afford.

        The loads that stay within given idle times are about as many as the product of those times. So the
        search has the most choice later on if each price is the inverse of the model's slack.
        """
        if len(prices := self._guide.prices) > 1:
            best = parents.score[: parents.size[0]].argmin()
            left = parents.left[best, : len(prices)] / self._guide.capacity
            busiest, manned = left.max(), parents.manned[best]
            idle_rate = (manned + busiest - self._least_stations + _FIRST_IDLE) / (manned + _FIRST_STATIONS)
            slack = min(self._status[beam.TARGET] - manned, (1 + idle_rate) * busiest) - left
            prices[:] = 1 / (slack.clip(0) + _LEAST_SLACK)
            prices *= (1 - self._recipe.blend) / prices.sum()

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
            longer = min(SLICE, _FOR_LONGER_WALKS * self._share / len(order)) / self._work_per_step
            steps, scatter = int(max(self._recipe.steps, longer)), self._recipe.scatter
            if self._proving:
                steps, scatter = max(steps, min(SLICE, self._budget.left // 50)), 0.0
            stint = max(1, int(min(SLICE, self._share / (20 if self._proving else 0.5)) / self._work_per_step))
            self._status[beam.WORK] = 0
            number = len(self._history) - 1
            setting = (self._line, self._rules, guide, self._walk, self._station)
            done += beam.expand(*setting, number, parents, order[done:], children, steps, scatter, stint)
            work += self._status[beam.WORK] * self._work_per_step
        self._work_per_node += (work / done - self._work_per_node) / 2
        self._choice[self._taken[-1]] = work / done
        self._budget.spend(int(work) + _WORK_PER_LEVEL)
        return True

    def _stations(self, node: int) -> Ints:
        """The line that the level at hand completes from this parent."""
        last = len(self._history) - 1
        level_of = np.full(len(self._guide.worth), last, np.int64)
        for level in range(last, 0, -1):
            placed, parent = self._history[level]
            level_of[members(placed[node] ^ self._history[level - 1][0][parent[node]])] = level - 1
            node = parent[node]
        backward = np.array([self._ends[end].backward for end in self._taken])
        return np.where(backward, last + 1 - backward.cumsum(), (~backward).cumsum() - 1)[level_of]
