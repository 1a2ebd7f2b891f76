"""Crossovers for task chromosomes (permutations) and for model chromosomes (repeated model indexes)."""

import random
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, MutableSequence, Sequence
from typing import Any, TypeVar

from ..errors import InputError

Genes = TypeVar("Genes", bound=MutableSequence[Any])
Cut = tuple[int, int]


def cx_cyclic(ind1: Genes, ind2: Genes, cut: Cut | None = None) -> tuple[Genes, Genes]:
    """Exchange the genes in `cut`, and write the others in their own order from its end, wrapping around.

    `cut` is a half-open slice, drawn at random if not given. Sivasankaran and Shahabudeen (2016), 4.1.1.
    """
    return _exchange(ind1, ind2, cut, lambda rest, start: rest[len(rest) - start :] + rest[: len(rest) - start])


def cx_forward(ind1: Genes, ind2: Genes, cut: Cut | None = None) -> tuple[Genes, Genes]:
    """As `cx_cyclic`, but the other genes are written from left to right (section 4.1.2)."""
    return _exchange(ind1, ind2, cut, lambda rest, start: rest)


def cx_reverse(ind1: Genes, ind2: Genes, cut: Cut | None = None) -> tuple[Genes, Genes]:
    """As `cx_cyclic`, but the other genes are written from right to left (section 4.1.3)."""
    return _exchange(ind1, ind2, cut, lambda rest, start: rest[::-1])


def cx_splice(ind1: Genes, ind2: Genes, cut: Cut | None = None) -> tuple[Genes, Genes]:
    """Put the genes in `cut` into the order that they have in the other parent.

    Not in the paper. Two orders that keep the precedence give two such orders, and the stations outside the
    cut keep their tasks, so it suits parents that are already good.
    """
    start, stop = _checked_cut(ind1, ind2, cut)
    first, second = list(ind1), list(ind2)
    for child, own, other in ((ind1, first, second), (ind2, second, first)):
        inside = set(own[start:stop])
        _write(child, own[:start] + [gene for gene in other if gene in inside] + own[stop:])
    return ind1, ind2


def cx_reflection(ind1: Genes, ind2: Genes) -> tuple[Genes, Genes]:
    """Reorder each model chromosome by bouncing between it and the other one (section 4.2).

    Both parents must hold the same genes equally often, and so do the offspring.
    """
    first, second = list(ind1), list(ind2)
    if Counter(first) != Counter(second):
        raise InputError("the reflection crossover needs two parents with the same mix")
    if first:
        _write(ind1, reflect(first, second, random.randrange(len(first)), random.choice))
        _write(ind2, reflect(second, first, random.randrange(len(first)), random.choice))
    return ind1, ind2


def reflect(own: Sequence[Any], other: Sequence[Any], start: int, draw: Callable[[list[int]], int]) -> list[Any]:
    """One offspring of the reflection crossover. `draw` picks among the positions that are still free."""
    free = defaultdict(list)
    for position, gene in enumerate(other):
        free[gene].append(position)
    path = [start]
    while (position := draw(free[own[path[-1]]])) != start:
        positions = free[other[position]]
        del positions[bisect_left(positions, position)]
        path.append(position)
    visited = set(path)
    return [own[position] for position in path] + [gene for at, gene in enumerate(own) if at not in visited]


def _exchange(
    ind1: Genes, ind2: Genes, cut: Cut | None, arrange: Callable[[list[Any], int], list[Any]]
) -> tuple[Genes, Genes]:
    start, stop = _checked_cut(ind1, ind2, cut)
    first, second = list(ind1), list(ind2)
    for child, own, other in ((ind1, first, second), (ind2, second, first)):
        taken = set(other[start:stop])
        rest = arrange([gene for gene in own if gene not in taken], start)
        _write(child, rest[:start] + other[start:stop] + rest[start:])
    return ind1, ind2


def _checked_cut(ind1: Genes, ind2: Genes, cut: Cut | None) -> Cut:
    genes = set(ind1)
    if not len(genes) == len(ind1) == len(ind2) or genes != set(ind2):
        raise InputError("a task crossover needs two permutations of the same genes")
    if cut is None:
        start, stop = sorted(random.sample(range(len(ind1) + 1), 2)) if genes else (0, 0)
        return start, stop
    if len(cut) != 2 or not 0 <= cut[0] <= cut[1] <= len(ind1):
        raise InputError(f"the cut {cut} is no slice of a chromosome with {len(ind1)} genes")
    return cut


def _write(child: MutableSequence[Any], genes: list[Any]) -> None:
    # Gene by gene: not every sequence takes a list in a slice.
    for position, gene in enumerate(genes):
        child[position] = gene
