from itertools import permutations

import pytest

import mmalb_deap as mm

TABLE_19 = [[1, 2], [4, 3], [6, 5, 8], [9, 7], [10]]
BEST = [[1, 2], [3, 4], [5, 6, 7], [8, 9], [10]]


def test_table_19(paper):
    plan = mm.Plan(paper, TABLE_19)
    idle = [(20 - loads["A"], 20 - loads["B"]) for loads in plan.loads]
    assert idle == [(1, 10), (3, 3), (15, 5), (10, 0), (8, 6)]
    assert (plan.efficiency, plan.eta_avg, plan.violations) == ({"A": 63, "B": 76}, 69.5, ())


def test_the_makespans_of_tables_12_and_13(paper):
    assert mm.Plan(paper, TABLE_19, "ABABBBABA").makespan == 218
    assert mm.Plan(paper, TABLE_19, "BBAABBBAA").makespan == 208
    every = [mm.Plan(paper, TABLE_19, sequence).makespan for sequence in set(permutations("AAAABBBBB"))]
    assert (len(every), min(every)) == (126, 202)


def test_a_model_counts_only_its_own_stations(paper):
    plan = mm.Plan(paper, BEST, "BBBBBAAAA")
    assert (plan.efficiency["A"], plan.eta_avg, plan.makespan) == (78.75, 77.375, 196)


def test_the_reference_makespan_is_that_of_an_ideal_line(paper):
    average_unit = (4 * 63 + 5 * 76) / 9
    assert paper.reference_makespan == pytest.approx(average_unit + 8 * average_unit / 4)


@pytest.mark.parametrize(
    ("stations", "sequence", "message"),
    [
        ([[2, 1], *BEST[1:]], None, "task '2' at station 1 comes before its predecessor '1' at station 1"),
        ([[1, 2, 3], [4], *BEST[2:]], None, "station 1 is overloaded: model 'A' needs 24"),
        (BEST[:-1], None, "task '10' has no station"),
        ([*BEST, [10]], None, "task '10' is placed 2 times"),
        ([*BEST, [11]], None, "task '11' at station 6 is not a task of this line"),
        (BEST, "AB", "the sequence holds A=1, B=1, but the mix is A=4, B=5"),
    ],
)
def test_a_broken_rule_is_named(paper, stations, sequence, message):
    assert message in mm.Plan(paper, stations, sequence).violations[0]
