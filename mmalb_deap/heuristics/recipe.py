"""How one beam search ranks its partial lines. No recipe suits all lines, so each search draws its own."""

import math
import random
from typing import NamedTuple

import numpy as np

from ..kernels.arrays import Floats, Ints, Line, Rules, filling
from ..line.bounds import Bounds

# Tasks. A smaller line is won by the luck of many searches, and a larger one by the width of a few.
SMALL = 400


class Recipe(NamedTuple):
    backward: bool  # start from the end of the line
    dominance: bool  # use Jackson's rule
    size: float  # the bonus for placing long tasks, which are hard to fit later
    peak: float  # how far a task's length is that of its longest model, and not the mean
    tail: float  # the bonus for tasks with much work behind them
    thrift: float  # the charge for using up a short task, which could fill a gap later
    blend: float  # how far the work left is that of the busiest model, and not that of all at their prices
    noise: float
    steps: float  # of the walk over one node's loads
    scatter: float  # the share of its steps that a branch of the walk leaves to the later ones
    loyalty: float  # the other end gets a station if it offers this many times fewer loads
    move_cost: float  # in cycle times


# The range of each number. Those that start above 0 are drawn on a logarithmic scale.
_RANGES = {
    "size": (0.002, 8.0),
    "peak": (0.0, 1.0),
    "tail": (0.001, 4.0),
    "thrift": (0.0001, 0.2),
    "blend": (0.0, 1.0),
    "noise": (0.0005, 0.2),
    "steps": (20.0, 12000.0),
    "scatter": (0.0, 0.7),
    "loyalty": (1.0, 100.0),
    "move_cost": (0.02, 2.0),
}
# Narrower ranges for a small line. With hardly any idle time to spend, an eye on the awkward tasks does best.
_SMALL_RANGES = {"size": (0.016, 8.0), "tail": (0.005, 1.0), "thrift": (0.002, 0.2), "steps": (180.0, 5000.0)}
_SPREAD = 0.06  # around the typical numbers of a large line: a deviation, as a share of each range
_LEAST_CHANCE = 0.2  # of either end
_AWKWARD = 0.1  # in cycle times: the bonus for placing a task that a rule makes hard to place later
_URGENT_FIRST = 0.7  # the chance that a walk tries tasks in the order of their zones


def drawn_for(line: Line, capacity: int, bounds: Bounds) -> Recipe:
    """A search does best from the end where it has fewer choices, the more so the greater the difference."""
    first, last = bounds.breadth
    backward = random.random() < min(1 - _LEAST_CHANCE, max(_LEAST_CHANCE, first**2 / (first**2 + last**2)))
    numbers = {name: _drawn(*ends) for name, ends in (_RANGES | _SMALL_RANGES).items()}
    if len(line.times) <= SMALL:
        return Recipe(backward, True, **numbers)
    numbers |= {name: _near(value, *_RANGES[name]) for name, value in _typical(line, capacity).items()}
    return Recipe(backward, random.random() < 0.5, **numbers)


def _typical(line: Line, capacity: int) -> dict[str, float]:
    """The longer the tasks, the more it pays to be rid of awkward ones, and the fewer loads there are to try."""
    length = min(0.5, max(0.1, float(filling(line).mean()) / capacity))
    by_length = {"size": 30 * length**4, "tail": 1.2 * length**3, "steps": 7 / length**3, "scatter": 0.65 - length}
    return by_length | {"thrift": 0.002, "blend": 0.05, "noise": 0.03, "loyalty": 1.0}


def log_uniform(low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def _drawn(low: float, high: float) -> float:
    return log_uniform(low, high) if low else random.uniform(0, high)


def _near(value: float, low: float, high: float) -> float:
    step = random.gauss(0, _SPREAD)
    return min(high, max(low, value * (high / low) ** step if low else value + high * step))


def appraise(
    recipe: Recipe, line: Line, rules: Rules | None, capacity: int, behind: list[Ints], shake: float
) -> tuple[Floats, Floats]:
    """The bonus for having placed each task from each end, in ticks, and the priority with which it is tried.

    `behind` gives, for each end, the work that a task holds up. `shake` is noise on the bonus, in cycle times.
    """
    rng = np.random.default_rng(random.getrandbits(64))
    times = filling(line) / capacity
    mean = times.mean(axis=1)
    bonus = recipe.size * ((1 - recipe.peak) * (times * times).mean(axis=1) + recipe.peak * times.max(axis=1) ** 2)
    bonus -= recipe.thrift * (1 - np.minimum(1, mean)) ** 4
    if rules is not None:
        bonus += np.sqrt(rules.spread).mean(axis=1) / capacity / 2 + _AWKWARD * rules.labels.any(axis=1)
        bonus += random.random() * np.maximum(0, 1 - rules.latest / max(1, rules.horizon)) * (_AWKWARD + mean)
    tails = np.array([work[:, : times.shape[1]].sum(axis=1) for work in behind], np.float64)
    bonus = bonus + recipe.tail * tails / tails.max(axis=1, keepdims=True).clip(1)
    bonus *= 1 + recipe.noise * rng.standard_normal(len(mean))
    priority = (mean + bonus[0]) * (1 + recipe.noise * rng.standard_normal(len(mean)))
    if rules is not None and rules.horizon:
        priority = np.argsort(np.lexsort((priority, -_urgency(rules)))).astype(np.float64)
    return capacity * (bonus + shake * rng.standard_normal(len(mean))), priority


def _urgency(rules: Rules) -> Floats:
    """Today's station, or the last one allowed: a short walk has to meet the loads that keep the rules."""
    if not len(rules.homes):
        return np.minimum(rules.latest, rules.horizon) * float(random.random() < _URGENT_FIRST)
    has_home = np.diff(rules.home_start) > 0
    home = rules.homes[np.minimum(rules.home_start[:-1], len(rules.homes) - 1)]
    return np.minimum(np.where(has_home, home, 0), rules.latest).astype(np.float64)
