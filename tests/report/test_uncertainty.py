import random
import statistics

import numpy as np
import pytest
from report.plans import BEST, BEST_SEQUENCE, first_fit, random_line, with_tasks

import mmalb_deap as mm
from mmalb_deap.line.uncertainty import overrun_chances, simulate_makespan


@pytest.fixture(scope="module")
def plan(paper):
    deviations = [[0.5 + 0.1 * n, 1.5 - 0.1 * n] for n in range(10)]
    return mm.Plan(with_tasks(paper, std_dev=deviations), BEST, BEST_SEQUENCE)


def drawn_load(plan, station, model, draw):
    """Task by task, where the product draws once for a station."""
    tasks = [plan.problem.tasks[task] for task in plan.indexes[station]]
    return sum(draw.gauss(task.times[model], task.std_dev[model]) for task in tasks if task.times[model])


def test_chances_are_those_of_the_normal_table():
    tasks = [mm.Task(1, [6, 10], std_dev=3), mm.Task(2, [9, 0], std_dev=4), mm.Task(3, [20, 1])]
    chances = overrun_chances(mm.Plan(mm.Problem(tasks, cycle_time=20), [[1, 2], [], [3]]))
    # Model B skips task 2, and with it that task's variance: 10 / 3 deviations, not 2.
    assert chances == pytest.approx(np.array([[0.158655, 0.000429], [0, 0], [0, 0]]), abs=1e-6)


def test_a_fixed_load_overruns_always_or_never():
    problem = mm.Problem([mm.Task(n, time) for n, time in enumerate([0.1, 0.2, 0.2, 0.2])], cycle_time=0.3)
    assert overrun_chances(mm.Plan(problem, [[0, 1], [2, 3]])).tolist() == [[0], [1]]


def test_chances_agree_with_counting(plan):
    draw = random.Random(1)
    for (station, model), chance in np.ndenumerate(overrun_chances(plan)):
        counted = statistics.mean(drawn_load(plan, station, model, draw) > 20 for _ in range(4000))
        assert chance == pytest.approx(counted, abs=0.02)
    assert overrun_chances(plan).max() > 0.09


def test_the_makespan_agrees_with_a_plain_simulation(plan):
    draw, makespans = random.Random(2), []
    for _ in range(1500):
        free = [0.0] * 5
        for model in plan.sequence:
            left = 0.0
            for station in range(5):
                left = free[station] = max(left, free[station]) + drawn_load(plan, station, "AB".index(model), draw)
        makespans.append(free[-1])
    simulation = simulate_makespan(plan)
    assert simulation.mean == pytest.approx(statistics.mean(makespans), abs=0.5)
    assert simulation.p95 == pytest.approx(statistics.quantiles(makespans, n=20)[-1], abs=1)
    assert 196 < simulation.mean < simulation.p95 - 5


def test_the_seed_fixes_the_simulation(plan):
    assert simulate_makespan(plan, 3) == simulate_makespan(plan, 3)
    assert simulate_makespan(plan, 3).mean != simulate_makespan(plan, 4).mean


def test_without_deviations_the_simulation_gives_the_makespan(paper):
    assert simulate_makespan(mm.Plan(paper, [[], *BEST, []], BEST_SEQUENCE))[:2] == (196, 196)


def test_a_vast_sequence_is_not_simulated():
    assert simulate_makespan(first_fit(random_line(1000, units=10_000, service_level=0.9))) is None
