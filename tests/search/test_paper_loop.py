import random

import pytest
from deap import base, tools

import mmalb_deap as mm

LINE = mm.generate(30, mix=(4, 6), cycle_time=75)


@pytest.fixture
def toolbox():
    random.seed(1)
    return mm.register(base.Toolbox(), LINE, "algs1")


def test_the_top_sixteen_are_paired_by_rank_and_replaced(toolbox):
    population, _ = mm.ea_paper(toolbox.population(50), toolbox, 0)
    least = min(individual.figures.makespan for individual in population)
    ranked = sorted(population, key=lambda each: 100 * (each.figures.makespan / least - 1) - each.figures.eta_avg)
    pairs, mate = [], toolbox.mate
    toolbox.register("mate", lambda *parents: pairs.extend(map(toolbox.clone, parents)) or mate(*parents))
    _, logbook = mm.ea_paper(population, toolbox, 1)
    assert pairs == ranked[:16]
    assert [any(each is old for each in population) for old in ranked] == [False] * 16 + [True] * 34
    assert logbook.select("nevals") == [0, 16]


def test_selection_sees_epms_against_the_populations_least_makespan(toolbox):
    def select(individuals, k):
        excess = [each.figures.eta_avg - each.fitness.values[0] for each in individuals]
        assert min(excess) == pytest.approx(0) and max(excess) > 0
        seen.append(k)
        return tools.selBest(individuals, k)

    seen = []
    toolbox.register("select", select)
    mm.ea_paper(toolbox.population(50), toolbox, 3)
    assert seen == [16] * 3


def test_each_chromosome_mutates_by_itself(toolbox):
    changes = []
    for _ in range(2000):
        before = toolbox.individual()
        (after,) = toolbox.mutate(toolbox.clone(before), chance=0.3)
        changes.append((after.tasks != before.tasks, after.models != before.models))
    # A swap changes the mix 4:6 only where it meets two different models.
    differ = 4 * 6 / 45
    shares = [sum(map(test, changes)) / 2000 for test in (lambda c: c[0], lambda c: c[1], all)]
    assert shares == pytest.approx([0.3, 0.3 * differ, 0.09 * differ], abs=0.025)


def test_a_decorator_does_not_change_the_mutation(toolbox):
    def evolved():
        random.seed(1)
        return mm.ea_paper(toolbox.population(20), toolbox, 3)[0]

    plain = evolved()
    toolbox.decorate("mutate", tools.History().decorator)
    assert evolved() == plain


def test_a_researchers_own_mutate_and_evaluate_are_used(toolbox):
    toolbox.register("mutate", lambda individual: (individual.tasks.sort() or individual,))
    toolbox.register("evaluate", lambda individual: (-individual.tasks.index(0),))
    population, _ = mm.ea_paper(toolbox.population(10), toolbox, 1, share=1, mutpb=1)
    assert {individual.fitness.values for individual in population} == {(0,)}


@pytest.mark.parametrize("preset", ["algs1", "algs2", "algs3", "algs4"])
def test_a_preset_takes_370_evaluations_and_reports_the_papers_f(preset):
    result = mm.solve(LINE, preset, seed=1)
    assert (result.evaluations, result.generations, result.stopped) == (370, 20, "generations")
    assert result.epms >= 0
    assert result.fitness == pytest.approx(
        result.plan.eta_avg - 100 * (result.plan.makespan / result.least_makespan - 1)
    )


def test_the_best_line_is_kept_though_the_loop_loses_it():
    runs = [
        mm.solve(LINE, "algs1", seed=2, generations=count, overrides={"loop.share": 1.0}) for count in range(12)
    ]
    assert [run.plan.fitness for run in runs] == sorted(run.plan.fitness for run in runs)
