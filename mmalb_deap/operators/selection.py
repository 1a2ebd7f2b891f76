"""Survivor selection that keeps a population diverse."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import numpy as np


def sel_diverse(individuals: Sequence[Any], k: int, distance: float = 0.2) -> list[Any]:
    """The `k` fittest paired individuals, with near copies of fitter ones last in line.

    Two individuals are near if less than the share `distance` of the tasks has another neighbour. The
    neighbours of a task are the tasks of its station, or the next gene if the individual carries no stations.
    """
    chosen: list[Any] = []
    near: list[Any] = []
    signatures: list[np.ndarray] = []
    for individual in sorted(individuals, key=attrgetter("fitness"), reverse=True):
        if len(chosen) == k:
            break
        signature = _neighbours(individual)
        if signatures and (np.array(signatures) != signature).mean(axis=1).min() < distance:
            near.append(individual)
        else:
            chosen.append(individual)
            signatures.append(signature)
    return (chosen + near)[:k]


def _neighbours(individual: Any) -> np.ndarray:
    """For each task, a number that stands for its neighbours."""
    tasks = np.array(individual.tasks)
    signature = np.empty_like(tasks)
    if individual.station_sizes is None:
        signature[tasks] = np.roll(tasks, -1)
    else:
        sizes = np.array([size for size in individual.station_sizes if size])
        signature[tasks] = np.repeat(np.add.reduceat((tasks + 1) ** 3, np.cumsum(sizes) - sizes), sizes)
    return signature
