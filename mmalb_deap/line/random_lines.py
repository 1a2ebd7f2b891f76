"""Seeded random lines.

Every draw comes from `Random.random`, the one method whose stream Python promises to keep. A set of tasks is
an int with a bit for each, and a task's predecessors always have lower numbers.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from random import Random

from ..errors import InputError
from .limits import MOST_MODELS, MOST_TASKS, MOST_UNITS
from .numbers import Number, exact, positive, show, whole
from .problem import Problem
from .task import Task

_LONGEST_TIME = 10**9
_BISECTIONS = 32


def random_line(
    tasks: int,
    models: int = 2,
    *,
    order_strength: float = 0.5,
    time_range: Sequence[int] = (5, 50),
    skip: float = 0.2,
    mix: Iterable[int] | None = None,
    cycle_time: Number | None = None,
    seed: int = 1,
) -> Problem:
    """A random line, the same for the same arguments on any machine. Its models are called A, B and so on.

    `order_strength` is the share of all pairs of tasks that the precedence orders, directly or not. It is
    met to the nearest pair. Times are whole numbers, drawn evenly from `time_range` (both ends included)
    for each task and model. Each model skips the share `skip` of the tasks, but no task is skipped by all,
    so a single model skips none. `mix` gives each model's units in the sequence, such as (4, 6).
    """
    tasks = whole(tasks, "the number of tasks", 1, MOST_TASKS)
    models = whole(models, "the number of models", 1, MOST_MODELS)
    seed = whole(seed, "the seed", 0, 10**15 - 1)
    strength = exact(order_strength, "the order strength")
    if strength > 1:
        raise InputError(f"the order strength is a share from 0 to 1, not {show(strength)}")
    shortest, longest = _checked_range(time_range, cycle_time)
    units = None if mix is None else _checked_mix(mix, models)
    # A stream for each part, so that another order strength keeps the times, and more models keep the graph.
    for_graph, for_times, for_skips = (Random(3 * seed + part) for part in range(3))
    skipped = _skipped(tasks, models, _checked_skip(skip, models), for_skips)
    times = [[shortest + _below(longest - shortest + 1, for_times) for _ in range(tasks)] for _ in range(models)]
    ancestors = _ordering(tasks, round(strength * math.comb(tasks, 2)), for_graph)
    return Problem(
        (
            Task(
                task + 1,
                [0 if task in skipped[model] else times[model][task] for model in range(models)],
                [before + 1 for before in _direct(ancestors, task)],
            )
            for task in range(tasks)
        ),
        cycle_time=cycle_time,
        demand=units,
        units=sum(units) if units else None,
        name=f"random line of {tasks} tasks, seed {seed}",
    )


def _ordering(tasks: int, pairs: int, random: Random) -> list[int]:
    """The ancestors of each task, in a graph that orders exactly `pairs` pairs.

    Each task draws one predecessor and one successor among the tasks within some reach of it. A reach of 1
    gives a chain and an endless one gives no arcs, so bisection comes close, with few arcs a task as on
    real lines. Single arcs then make up the rest.
    """
    draws = [(random.random(), random.random()) for _ in range(tasks)]
    if pairs == math.comb(tasks, 2):
        return _within_reach(draws, 1.0)
    ancestors, ordered = [0] * tasks, 0
    near, far = 1.0, float(tasks * tasks)
    for _ in range(_BISECTIONS):
        reach = math.sqrt(near * far)
        trial = _within_reach(draws, reach)
        count = sum(map(int.bit_count, trial))
        near, far = (reach, far) if count > pairs else (near, reach)
        if ordered < count <= pairs:
            ancestors, ordered = trial, count
    while ordered < pairs:
        ordered += _add_arc(ancestors, pairs - ordered, random)
    return ancestors


def _within_reach(draws: list[tuple[float, float]], reach: float) -> list[int]:
    ancestors = [0] * len(draws)
    for task, (back, ahead) in enumerate(draws):
        if (before := task - 1 - int(back * reach)) >= 0:
            ancestors[task] |= ancestors[before] | 1 << before
        if (after := task + 1 + int(ahead * reach)) < len(draws):
            ancestors[after] |= ancestors[task] | 1 << task
    return ancestors


def _add_arc(ancestors: list[int], most: int, random: Random) -> int:
    """Add a random arc that orders 1 to `most` new pairs, and return how many."""
    after = _pick([task for task, known in enumerate(ancestors) if known.bit_count() < task], random)
    before = _pick(_members((1 << after) - 1 & ~ancestors[after]), random)
    behind: Sequence[int] = range(after + 1, len(ancestors))
    while True:
        gained = ancestors[before] | 1 << before
        behind = [task for task in behind if ancestors[task] >> after & 1 and not ancestors[task] >> before & 1]
        count = sum((gained & ~ancestors[task]).bit_count() for task in (after, *behind))
        if count <= most:
            for task in (after, *behind):
                ancestors[task] |= gained
            return count
        # An arc from an ancestor or to a descendant orders fewer pairs, and in the end only its own.
        ahead = _members(ancestors[before] & ~ancestors[after])
        moved = _pick([*ahead, *behind], random)
        before, after = (moved, after) if moved < before else (before, moved)


def _direct(ancestors: list[int], task: int) -> list[int]:
    """The predecessors that no other predecessor implies."""
    direct, left = [], ancestors[task]
    while left:
        direct.append(left.bit_length() - 1)
        left &= ~(ancestors[direct[-1]] | 1 << direct[-1])
    return direct[::-1]


def _skipped(tasks: int, models: int, share: Fraction, random: Random) -> list[set[int]]:
    """The tasks that each model skips. Tasks are first dealt out to the models, which keep those."""
    deck = _shuffled(range(tasks), random)
    skipped = []
    for model in range(models):
        kept = set(deck[model % tasks :: models])
        free = _shuffled((task for task in range(tasks) if task not in kept), random)
        skipped.append(set(free[: round(share * tasks)]))
    return skipped


def _members(tasks: int) -> list[int]:
    return [task for task, bit in enumerate(f"{tasks:b}"[::-1]) if bit == "1"]


def _below(count: int, random: Random) -> int:
    return int(random.random() * count)


def _pick(items: Sequence[int], random: Random) -> int:
    return items[_below(len(items), random)]


def _shuffled(items: Iterable[int], random: Random) -> list[int]:
    return sorted(items, key=lambda item: random.random())


def _checked_range(time_range: Sequence[int], cycle_time: Number | None) -> tuple[int, int]:
    if isinstance(time_range, str) or not isinstance(time_range, Sequence) or len(time_range) != 2:
        raise InputError(f"the time range is the shortest and the longest time, not {time_range!r}")
    shortest = whole(time_range[0], "the shortest time", 1, _LONGEST_TIME)
    longest = whole(time_range[1], "the longest time", shortest, _LONGEST_TIME)
    if cycle_time is not None and (cycle := positive(cycle_time, "the cycle time")) < longest:
        raise InputError(f"the time range ends at {longest}, which does not fit the cycle time {show(cycle)}")
    return shortest, longest


def _checked_skip(skip: float, models: int) -> Fraction:
    share = exact(skip, "the share of skipped tasks")
    most = Fraction(models - 1, models) if models > 1 else 1
    if share > most:
        raise InputError(
            f"the share of skipped tasks can be at most {float(most):.4g} with {models} model(s), "
            f"since every task needs a model, not {show(share)}"
        )
    return share


def _checked_mix(mix: Iterable[int], models: int) -> list[int]:
    counts = list(mix) if isinstance(mix, Iterable) and not isinstance(mix, str | Mapping) else []
    if len(counts) != models:
        raise InputError(f"the mix needs a number of units for each of the {models} model(s), not {mix!r}")
    return [whole(count, "a model's units in the mix", 1, MOST_UNITS) for count in counts]


# The public name.
generate = random_line
