"""The ordered vector of a task chromosome (section 4.3 of the paper)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Bits, Ints, Line
from .bits import bit, flip, lowest
from .compiling import inline, step


class Ordering(NamedTuple):
    rank: Ints  # [task]: its first position in the chromosome
    ranked: Ints  # [position]: the task there
    waiting: Ints  # [task]: its predecessors that are not placed yet
    ready: Bits  # the positions of the tasks that wait for none
    ready_words: Bits  # the words of `ready` that are not 0
    order: Ints  # the result


@step
def rank_tasks(chromosome: NDArray[np.int32], task_of_gene: Ints, work: Ordering) -> bool:
    """Fill `rank` and `ranked`. False if the chromosome is no permutation."""
    genes = len(task_of_gene)
    for gene in range(genes):
        work.ranked[gene] = -1
    for position in range(genes):
        gene = chromosome[position]
        if gene < 0 or gene >= genes or work.ranked[gene] >= 0:
            return False
        work.ranked[gene] = position
    for position in range(genes - 1, -1, -1):
        task = task_of_gene[chromosome[position]]
        work.ranked[position] = task
        work.rank[task] = position
    return True


@step
def order_tasks(line: Line, work: Ordering) -> None:
    """Again and again, take the leftmost task whose predecessors are all placed."""
    for task in range(len(work.order)):
        work.waiting[task] = line.before_start[task + 1] - line.before_start[task]
        _mark(work, task)
    for place in range(len(work.order)):
        task = work.ranked[_take_leftmost(work)]
        work.order[place] = task
        for arc in range(line.after_start[task], line.after_start[task + 1]):
            after = line.after[arc]
            work.waiting[after] -= 1
            _mark(work, after)


@inline
def _mark(work: Ordering, task: int) -> None:
    """Make the task ready if it waits for none. A branch here would be mispredicted half of the time."""
    position, free = work.rank[task], np.uint64(work.waiting[task] == 0)
    work.ready[position >> 6] |= bit(position) * free
    work.ready_words[position >> 12] |= bit(position >> 6) * free


@inline
def _take_leftmost(work: Ordering) -> int:
    top = 0
    while work.ready_words[top] == 0:
        top += 1
    word = 64 * top + lowest(work.ready_words[top])
    position = 64 * word + lowest(work.ready[word])
    flip(work.ready, position)
    work.ready_words[top] ^= bit(word) * np.uint64(work.ready[word] == 0)
    return position
