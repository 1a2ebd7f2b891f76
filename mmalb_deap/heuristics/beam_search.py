"""One beam search, run level by level, so that its width follows its budget and it can stop at any moment."""

from typing import NamedTuple

import numpy as np

from ..kernels import beam, pruning
from ..kernels.arrays import (
    Bits,
    Floats,
    Ints,
    Line,
    Rules,
    as_bits,
    backwards,
    members,
    no_stations,
    renumbered,
    words_for,
)
from ..kernels.nodes import Nodes, narrowed, no_nodes
from ..line.bounds import Bounds, followers
from .budget import SLICE, Budget
from .recipe import Recipe, appraise

_WORK_PER_LEVEL = 400  # what Python adds
_MOST_STORED_WORDS = 25_000_000
_MOST_WORDS_PER_LEVEL = 4_000_000
_MOST_TABLE_WORDS = 100_000


class Job(NamedTuple):
    """A line to fit into at most `target` stations of this capacity."""

    line: Line
    rules: Rules | None
    capacity: int
    bounds: Bounds
    target: int


class Outcome(NamedTuple):
    """If the search was `exhaustive`, no line within the target has fewer stations than `station_of`."""

    station_of: Ints | None
    exhaustive: bool


def search(
    job: Job,
    recipe: Recipe,
    budget: Budget,
    *,
    prove: bool = False,
    waste: Floats | None = None,
    skip_reward: float = 0.0,
) -> Outcome:
    """With `prove`, try to drop no partial line at all, for as long as the budget makes that likely.

    A `skip_reward`, in cycle times, seeks stations that some model can pass, and makes no proof.
    """
    worth, priority = appraise(recipe, job.line, job.rules, job.capacity, job.bounds, waste)
    tasks = np.argsort(-priority, kind="stable")
    line, rules = renumbered(backwards(job.line) if recipe.backward else job.line, job.rules, tasks)
    dominance = rules is None and not skip_reward and (prove or recipe.dominance)
    guide = pruning.Guide(
        job.capacity,
        worth[tasks],
        recipe.blend,
        skip_reward * job.capacity,
        float(job.capacity),
        recipe.move_cost * job.capacity,
        np.random.default_rng(0).integers(0, 2**62 // len(tasks), len(tasks)),
        *_fitting(line, job.capacity),
        job.bounds.weights[tasks],
        job.bounds.limits,
        job.bounds.stations_for(job.bounds.ahead if recipe.backward else job.bounds.behind)[tasks],
        _rivals(line, np.argsort(tasks if recipe.backward else -tasks), dominance),
        not skip_reward,
    )
    levels = min(job.target, int(1.1 * job.bounds.stations) + 1)
    ranked, exhaustive = _Beam(line, rules, guide, job.target, budget).run(levels, int(recipe.steps), prove)
    if ranked is None:
        return Outcome(None, exhaustive)
    station_of = np.empty_like(ranked)
    station_of[tasks] = ranked.max() - ranked if recipe.backward else ranked
    return Outcome(station_of, exhaustive)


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


class _Beam:
    def __init__(self, line: Line, rules: Rules | None, guide: pruning.Guide, target: int, budget: Budget) -> None:
        tasks, models = line.times.shape
        self.words = words_for(tasks)
        self.guide = guide
        self.budget = budget
        self.status = np.array([target, -1, 0, 0], np.int64)
        sets = np.zeros((tasks + 5, self.words), np.uint64)
        scratch = np.zeros(rules.horizon if rules else 0, np.int64)
        walk = beam.Walk(
            np.zeros(tasks + 1, np.int64), np.zeros(tasks + 2), sets[3:], *sets[:3], scratch, self.status
        )
        self.arguments = (line, rules, guide, walk, no_stations(1, line, rules))
        self.roots = as_bits(np.diff(line.before_start) == 0)
        self.work_per_step = 0.6 + self.words * models / 100 + models / 10
        self.work_per_node = 0.0
        self.history: list[tuple[Bits, Ints]] = []

    def run(self, levels: int, steps: int, prove: bool) -> tuple[Ints | None, bool]:
        """The stations of the shortest line found, and whether nothing was dropped."""
        measures = len(self.guide.limits)
        widest = _MOST_WORDS_PER_LEVEL // (2 * self.words + measures + 16)
        widest = max(1, min(widest, self.budget.left // (20 if prove else 5 * levels)))
        parents, children = (no_nodes(widest, self.words, measures) for _ in range(2))
        parents.size[0], parents.ready[0], parents.left[0] = 1, self.roots, self.guide.weights.sum(axis=0)
        self.work_per_node = steps * self.work_per_step
        room = _MOST_STORED_WORDS // (self.words + 1)
        winner = None
        while size := int(parents.size[0]):
            number = len(self.history)
            self.history.append((parents.placed[:size].copy(), parents.parent[:size].copy()))
            room -= size
            proving = prove and not self.status[beam.TRUNCATED]
            parts = 3 if proving else max(1, levels - number)
            width = max(1, min(widest, room // parts, int(self.budget.left / parts / self.work_per_node)))
            order = np.argsort(parents.score[:size], kind="stable")
            most_steps = max(steps, min(SLICE, self.budget.left // 50)) if proving else steps
            if not self._expand(parents, order, narrowed(children, width), most_steps, self.budget.left / parts):
                return None, False
            if self.status[beam.WINNER] >= 0:
                winner = number, int(self.status[beam.WINNER])
                self.status[beam.WINNER] = -1
            parents, children = children, parents
        return None if winner is None else self._stations(*winner), not self.status[beam.TRUNCATED]

    def _expand(self, parents: Nodes, order: Ints, children: Nodes, steps: int, share: float) -> bool:
        """Expand the best parents first, until the level has had its share of work. False if interrupted."""
        number = len(self.history) - 1
        whole = not self.status[beam.TRUNCATED]
        done, work = 0, 0.0
        while done < len(order):
            if self.budget.interrupted():
                return False
            if (
                done
                and children.size[0]
                and (
                    work > 2 * share
                    or (whole and self.status[beam.TRUNCATED] and work > share / 8 and steps > 5000)
                )
            ):
                self.status[beam.TRUNCATED] = 1
                break
            self.status[beam.WORK] = 0
            stint = max(1, int(min(SLICE, share / 2) / self.work_per_step))
            done += beam.expand(*self.arguments, number, parents, order[done:], children, steps, stint)
            work += self.status[beam.WORK] * self.work_per_step
        self.work_per_node += (work / done - self.work_per_node) / 2
        self.budget.spend(int(work) + _WORK_PER_LEVEL)
        return True

    def _stations(self, last: int, node: int) -> Ints:
        station_of = np.full(len(self.guide.worth), last, np.int64)
        for level in range(last, 0, -1):
            placed, parent = self.history[level]
            station_of[members(placed[node] ^ self.history[level - 1][0][parent[node]])] = level - 1
            node = parent[node]
        return station_of
