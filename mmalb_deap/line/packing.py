"""Bin-packing bounds, as dual feasible functions.

Each function gives the tasks new weights and the station a new limit, such that whatever fitted a station
still does. Total weight over limit then bounds the stations, also for any part of the tasks.
"""

from collections.abc import Iterator

import numpy as np

from ..kernels.arrays import Floats, Ints, Rules, members

_FINEST_STEPS = 20
_MOST_THRESHOLDS = 40
_MOST_MEASURES = 4


def measures(times: Ints, rules: Rules | None, capacity: int) -> tuple[Ints, Ints]:
    """`weights[task, measure]` and `limits[measure]`: each model's times, then the strongest functions."""
    tasks, models = times.shape
    # The search over functions is for lines of ordinary size: a huge one has to start at once.
    thresholds = max(1, min(_MOST_THRESHOLDS, 100_000 // (tasks * models)))
    busiest = np.argsort(-times.sum(axis=0), kind="stable")[:8]
    found = [] if rules is None else list(_largest_label(rules))
    for model in busiest:
        sizes = times[:, model]
        if rules is not None and rules.spread[:, model].any():
            sizes = sizes + _least_margins(sizes, rules.spread[:, model], capacity)
            found.append((sizes, capacity))
        found += _strongest(sizes, capacity, thresholds)
    found.sort(key=lambda each: -int(each[0].sum()) / each[1])
    # A function that is far behind plain work never bounds a part of the line either.
    plain = int(times.sum(axis=0).max()) / capacity
    kept = [each for each in found[:_MOST_MEASURES] if int(each[0].sum()) / each[1] > 0.9 * plain]
    weights = np.column_stack([times, *(weights for weights, _ in kept)])
    return np.ascontiguousarray(weights), np.array([capacity] * models + [limit for _, limit in kept], np.int64)


def _largest_label(rules: Rules) -> Iterator[tuple[Ints, int]]:
    """Tasks that are kept apart need a station each."""
    labels = [members(row) for row in rules.labels]
    if any(map(len, labels)):
        largest = np.bincount(np.concatenate(labels)).argmax()
        yield np.array([largest in own for own in labels], np.int64), 1


def _least_margins(times: Ints, spread: Floats, capacity: int) -> Ints:
    """A share of the safety margin for each task, such that the shares never exceed a station's margin.

    That margin is √v, and √v ≥ v / √most where no station holds more spread than `most`. The tasks with
    the most spread per time, taken until they overflow a station, give such a `most`.
    """
    order = np.argsort(-spread / np.maximum(times, 1), kind="stable")
    gathered = np.cumsum(spread[order])
    overflows = np.searchsorted(np.cumsum(times[order]) + np.sqrt(gathered), capacity + 1)
    most = gathered[min(int(overflows), len(gathered) - 1)]
    return np.floor(spread / np.sqrt(most) * (1 - 1e-12)).astype(np.int64)


def _strongest(times: Ints, capacity: int, most_thresholds: int) -> Iterator[tuple[Ints, int]]:
    """For each number of steps, the function with the best threshold."""
    if capacity * (_FINEST_STEPS + 1) * len(times) >= 2**62:
        return
    sizes, which, counts = np.unique(times, return_inverse=True, return_counts=True)
    small = np.union1d(sizes[(sizes > 0) & (2 * sizes <= capacity)], [1, (capacity + 1) // 2])
    thresholds = small[np.unique(np.linspace(0, len(small) - 1, most_thresholds + 1).astype(int))][:, None]
    # Martello and Toth: a task that leaves less than the threshold fills its station, and smaller ones vanish.
    rounded = np.where(sizes > capacity - thresholds, capacity, np.where(sizes < thresholds, 0, sizes))
    yield _best(rounded[1:] if len(rounded) > 1 else rounded, counts)[which], capacity
    for steps in range(1, _FINEST_STEPS + 1):
        # Fekete and Schepers: times are rounded down to a number of steps, of which a station holds `steps`.
        whole, rest = np.divmod(rounded * (steps + 1), capacity)
        yield _best(np.where(rest == 0, whole * steps, whole * (steps + 1)), counts)[which], steps * (steps + 1)


def _best(candidates: Ints, counts: Ints) -> Ints:
    return candidates[np.argmax(candidates @ counts)]
