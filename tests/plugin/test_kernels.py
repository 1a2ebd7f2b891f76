"""The compiled evaluation against the paper's own steps."""

import random

import pytest
import transcription
from deap import base
from hypothesis import given
from hypothesis import strategies as st

import mmalb_deap as mm


def toolbox_for(problem, config):
    return mm.register(base.Toolbox(), problem, config)


def test_tables_18_and_19(paper):
    toolbox = toolbox_for(paper, "algs1")
    individual = mm.Individual([gene - 1 for gene in (6, 1, 2, 10, 4, 9, 8, 3, 7, 5)], [0, 1, 0, 1, 1, 1, 0, 1, 0])
    assert [task + 1 for task in paper.ordered_vector(individual.tasks)] == [1, 2, 4, 3, 6, 5, 8, 9, 7, 10]
    assert toolbox.decode(individual).stations == (("1", "2"), ("4", "3"), ("6", "5", "8"), ("9", "7"), ("10",))
    assert toolbox.evaluate(individual).figures == (5, 20, 69.5, 218, 0, 0)
    individual.models = [1, 1, 0, 0, 1, 1, 1, 0, 0]
    assert toolbox.evaluate(individual).figures.makespan == 208


@st.composite
def lines(draw):
    rng = random.Random(draw(st.integers(0, 2**32)))
    count, models = draw(st.sampled_from([1, 2, 3, 8, 20, 64, 65, 130])), draw(st.integers(1, 4))
    genes, density = rng.sample(range(count), count), rng.choice([0, 1, 4]) / count
    tasks = {}
    for place, gene in enumerate(genes):
        times = [rng.randint(place == 0, 9) * (place == 0 or rng.random() > 0.2) for _ in range(models)]
        tasks[gene] = mm.Task(gene, times, [before for before in genes[:place] if rng.random() < density])
    demand = [rng.randint(1, 4) for _ in range(models)]
    return mm.Problem(map(tasks.get, range(count)), cycle_time=rng.choice([9, 12.5, 30]), demand=demand)


@pytest.mark.parametrize("config", ["algs1", "algs4"])
@given(problem=lines(), seed=st.integers(0, 2**32))
def test_the_kernels_agree_with_the_transcription(config, problem, seed):
    random.seed(seed)
    toolbox = toolbox_for(problem, config)
    population = toolbox.population(3)
    times = [[int(time) for time in task.times] for task in problem.tasks]
    for individual, values in zip(population, toolbox.evaluate_batch(population), strict=True):
        stations, eta_avg, makespan = transcription.evaluate(
            individual.tasks, individual.models, times, problem.predecessors, problem.cycle_time, config == "algs4"
        )
        plan = toolbox.decode(individual)
        assert [list(station) for station in plan.indexes] == stations
        assert values == toolbox.evaluate(individual)
        assert values.figures == pytest.approx((len(stations), problem.cycle_time, eta_avg, makespan, 0, 0))
        assert (plan.eta_avg, plan.makespan, plan.fitness) == pytest.approx((eta_avg, makespan, *values))


@given(problem=lines(), stations=st.integers(1, 6), seed=st.integers(0, 2**32))
def test_given_stations_get_the_shortest_cycle_that_the_order_allows(problem, stations, seed):
    random.seed(seed)
    toolbox = toolbox_for(problem.replace(stations=stations), "algs1")
    individual = toolbox.individual()
    plan = toolbox.decode(individual)
    times = [task.times for task in problem.tasks]
    assert plan.station_count <= stations
    assert toolbox.evaluate(individual).figures.cycle_time == plan.cycle_time
    if plan.cycle_time > max(map(max, times)):
        order = problem.ordered_vector(individual.tasks)
        assert len(transcription.stations_of(order, times, (), plan.cycle_time - 1, False)) > stations


def test_a_line_of_more_than_4096_tasks_is_ordered_right():
    random.seed(1)
    problem = mm.Problem([mm.Task(n, 1, [n // 2] if n else []) for n in range(4200)], cycle_time=100)
    toolbox = toolbox_for(problem, "algs1")
    individual = toolbox.individual()
    worked = [task for station in toolbox.decode(individual).indexes for task in station]
    assert worked == problem.ordered_vector(individual.tasks)


@pytest.mark.parametrize(
    ("attribute", "change"),
    [
        *(
            ("tasks", lambda genes, bad=bad: [bad, *genes[1:]])
            for bad in (-1, 10, 2**31 - 1, 2**70, 1.0, "1", None)
        ),
        ("tasks", lambda genes: [genes[1], *genes[1:]]),
        ("tasks", lambda genes: genes[1:]),
        ("tasks", lambda genes: [*genes, 3]),
        *(("models", lambda genes, bad=bad: [bad, *genes[1:]]) for bad in (-1, 2, 10**6)),
        ("models", lambda genes: [1 - genes[0], *genes[1:]]),
        ("models", lambda genes: []),
    ],
)
@pytest.mark.parametrize("carries", [False, True])
def test_a_broken_chromosome_never_reaches_the_arrays(paper, attribute, change, carries):
    random.seed(1)
    toolbox = toolbox_for(paper, "algs4")
    individual = toolbox.individual()
    setattr(individual, attribute, change(getattr(individual, attribute)))
    individual.station_sizes = [1] * 10 if carries else None
    for use in (toolbox.evaluate, toolbox.decode, lambda one: toolbox.evaluate_batch([toolbox.individual(), one])):
        with pytest.raises(mm.OperatorError, match=f"a {attribute[:-1]} chromosome must hold"):
            use(individual)
