"""One level of the beam: partial lines with equally many stations, of which only the best are kept."""

from typing import NamedTuple

import numpy as np

from .arrays import Bits, Floats, Ints
from .compiling import inline, step


class Nodes(NamedTuple):
    placed: Bits  # [node, word]
    ready: Bits  # [node, word]: the tasks that are not placed, but whose predecessors are
    left: Ints  # [node, measure]: the weight of the tasks that are not placed
    worth: Floats  # their worth, less any reward on the way
    score: Floats  # lower is better
    key: Ints  # a hash of `placed`, `manned` and `moves`
    parent: Ints
    manned: Ints
    moves: Ints
    heap: Ints  # the nodes in use, the worst on top
    table: Ints  # by hash: the node that was last given it
    size: Ints  # one number: the nodes in use


def no_nodes(width: int, words: int, measures: int) -> Nodes:
    sets = np.zeros((2, width, words), np.uint64)
    key, parent, manned, moves, heap = np.zeros((5, width), np.int64)
    worth, score = np.zeros((2, width))
    table = np.zeros(4 << width.bit_length(), np.int64)
    left = np.zeros((width, measures), np.int64)
    return Nodes(
        sets[0], sets[1], left, worth, score, key, parent, manned, moves, heap, table, np.zeros(1, np.int64)
    )


def narrowed(nodes: Nodes, width: int) -> Nodes:
    """The same arrays as an empty level of at most `width` nodes."""
    nodes.size[0] = 0
    return nodes._replace(heap=nodes.heap[:width], table=nodes.table[: 4 << width.bit_length()])


@inline
def is_full(nodes: Nodes) -> bool:
    return nodes.size[0] == len(nodes.heap)


@inline
def worst_score(nodes: Nodes) -> float:
    return nodes.score[nodes.heap[0]] if is_full(nodes) else np.inf


@inline
def twin_of(nodes: Nodes, key: int, placed: Bits, manned: int, moves: int) -> int:
    """A node with the same tasks, stations and moves, or -1. Missing one costs room, but loses nothing."""
    node = nodes.table[key & (len(nodes.table) - 1)]
    if (
        node >= nodes.size[0]
        or nodes.key[node] != key
        or nodes.manned[node] != manned
        or nodes.moves[node] != moves
    ):
        return -1
    for word in range(len(placed)):
        if nodes.placed[node, word] != placed[word]:
            return -1
    return node


@step
def make_room(nodes: Nodes, key: int, score: float) -> int:
    """Enter a node with this score, in place of the worst if the level is full, and return it."""
    heap = nodes.heap
    if is_full(nodes):
        node, at = heap[0], 0
        while 2 * at + 1 < len(heap):
            child = 2 * at + 1
            if child + 1 < len(heap) and nodes.score[heap[child + 1]] > nodes.score[heap[child]]:
                child += 1
            if nodes.score[heap[child]] <= score:
                break
            heap[at] = heap[child]
            at = child
    else:
        node = at = nodes.size[0]
        nodes.size[0] += 1
        while at > 0 and nodes.score[heap[(at - 1) // 2]] < score:
            heap[at] = heap[(at - 1) // 2]
            at = (at - 1) // 2
    heap[at] = node
    nodes.score[node] = score
    nodes.key[node] = key
    nodes.table[key & (len(nodes.table) - 1)] = node
    return node
