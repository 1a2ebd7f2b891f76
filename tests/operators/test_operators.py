import random
from array import array

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmalb_deap as mm
from mmalb_deap.operators import cx_cyclic, cx_forward, cx_reflection, cx_reverse, cx_splice, mut_swap, sel_diverse
from mmalb_deap.operators.crossover import reflect

TABLE_1 = [6, 1, 2, 10, 4, 9, 8, 3, 7, 5]
TABLE_2 = [4, 2, 5, 7, 1, 10, 9, 6, 3, 8]
TASK_CROSSOVERS = [cx_cyclic, cx_forward, cx_reverse, cx_splice]
seeds = st.integers(0, 2**32)


@pytest.mark.parametrize("kind", [list, np.array, lambda genes: array("i", genes)])
@pytest.mark.parametrize(
    ("crossover", "first", "second"),
    [
        (cx_cyclic, [8, 3, 5, 7, 1, 10, 9, 6, 2, 4], [1, 6, 3, 10, 4, 9, 8, 2, 5, 7]),
        (cx_forward, [6, 2, 4, 7, 1, 10, 9, 8, 3, 5], [2, 5, 7, 10, 4, 9, 8, 1, 6, 3]),
        (cx_reverse, [5, 3, 8, 7, 1, 10, 9, 4, 2, 6], [3, 6, 1, 10, 4, 9, 8, 7, 5, 2]),
    ],
)
def test_tables_6_to_11(crossover, first, second, kind):
    parents = kind(TABLE_1), kind(TABLE_2)
    offspring = crossover(*parents, cut=(3, 7))
    assert [list(child) for child in offspring] == [first, second]
    assert offspring[0] is parents[0] and offspring[1] is parents[1]


def test_figure_4():
    draws = iter([7, 4, 2, 6, 5])

    def draw(free):
        position = next(draws) - 1
        assert position in free
        return position

    offspring = reflect([1, 2, 1, 2, 2, 2, 1, 2, 1], [2, 2, 1, 1, 2, 2, 2, 1, 1], 5 - 1, draw)
    assert offspring == [2, 1, 2, 2, 2, 1, 1, 2, 1]


@pytest.mark.parametrize("crossover", TASK_CROSSOVERS)
@given(size=st.integers(1, 30), seed=seeds)
def test_a_task_crossover_keeps_permutations(crossover, size, seed):
    random.seed(seed)
    for child in crossover(random.sample(range(size), size), random.sample(range(size), size)):
        assert sorted(child) == list(range(size))


@given(genes=st.lists(st.integers(0, 3), min_size=1, max_size=30), seed=seeds)
def test_reflection_and_swap_keep_the_mix(genes, seed):
    random.seed(seed)
    for child in (*cx_reflection(list(genes), random.sample(genes, len(genes))), *mut_swap(list(genes))):
        assert sorted(child) == sorted(genes)


@given(size=st.integers(2, 30), seed=seeds)
def test_a_swap_changes_exactly_two_genes(size, seed):
    random.seed(seed)
    (mutant,) = mut_swap(list(range(size)))
    assert sum(gene != position for position, gene in enumerate(mutant)) == 2


def test_every_cut_can_be_drawn():
    random.seed(1)
    drawn = {tuple(cx_forward(TABLE_1[:], TABLE_2[:])[0]) for _ in range(2000)}
    cuts = [(start, stop) for stop in range(11) for start in range(stop)]
    assert drawn == {tuple(cx_forward(TABLE_1[:], TABLE_2[:], cut)[0]) for cut in cuts}


@given(seed=seeds)
def test_splicing_keeps_the_precedence(paper, seed):
    random.seed(seed)
    for child in cx_splice(*(paper.ordered_vector(random.sample(range(10), 10)) for _ in range(2))):
        assert paper.ordered_vector(child) == child


@pytest.mark.parametrize(
    "call",
    [
        lambda: cx_cyclic([0, 0, 1], [0, 1, 0]),
        lambda: cx_forward([0, 1], [0, 1, 2]),
        lambda: cx_reverse([0, 1], [1, 0], cut=(1, 3)),
        lambda: cx_reflection([0, 0, 1], [0, 1, 1]),
    ],
)
def test_unfit_parents_are_refused(call):
    with pytest.raises(mm.InputError):
        call()


def test_a_near_copy_gives_way_to_a_weaker_stranger():
    def individual(tasks, stations):
        made = mm.Individual(tasks, [0], [2, 2, 2])
        made.fitness.values = (stations, 0)
        return made

    best, copy = individual([0, 1, 2, 3, 4, 5], 3), individual([1, 0, 2, 3, 4, 5], 4)
    stranger = individual([0, 2, 1, 4, 3, 5], 5)
    assert sel_diverse([stranger, copy, best], 2) == [best, stranger]
    assert sel_diverse([stranger, copy, best], 3) == [best, stranger, copy]
