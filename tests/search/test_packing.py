"""The packing search, and the crossover that is repaired by it."""

import random
import subprocess
import sys

import numpy as np
import pytest
import small_lines
from deap import algorithms, base

import mmalb_deap as mm
from mmalb_deap.files import shipped
from mmalb_deap.heuristics.budget import Budget
from mmalb_deap.heuristics.carrying import carried, carry
from mmalb_deap.heuristics.goal import goal_of
from mmalb_deap.heuristics.packing import PARAMETERS, Heat, packed
from mmalb_deap.operators import cx_stations
from mmalb_deap.plugin.validity import plan_of

RULE_SETS = [(), *((rule,) for rule in small_lines.RULES), small_lines.RULES]


def lines_with_parents(rules, given_stations=False):
    """Seeded lines, each with its toolbox and some valid individuals that carry their stations."""
    for seed in range(60):
        random.seed(seed)
        try:
            problem = mm.Problem(
                **small_lines.description(seed, rules, 25 if len(rules) < 2 else 8, given_stations)
            )
        except mm.InputError:
            continue
        toolbox = mm.register(base.Toolbox(), problem)
        valid = [each for each in toolbox.population(8) if not toolbox.evaluate(each).figures.faults]
        if len(valid) > 1:
            yield problem, toolbox, [toolbox.encode(toolbox.decode(each)) for each in valid]


@pytest.mark.parametrize("rules", RULE_SETS, ids="+".join)
def test_packing_keeps_every_rule_at_any_heat(rules):
    changed = 0
    for problem, _, (start, *_) in lines_with_parents(rules):
        goal, before = goal_of(problem), carried(problem, start)
        for heat in (PARAMETERS.heat, Heat((50, 100), 10)):
            after = packed(goal.target(goal.highest, start.models), before, Budget(4000), 0, heat)
            assert not plan_of(problem, carry(problem, mm.Individual([], start.models), after)).violations
            changed += after.tolist() != before.tolist()
    assert changed >= 3


def test_packing_finds_the_pairs_hidden_in_a_long_line():
    random.seed(1)
    times = [time for _ in range(150) for half in [random.randint(30, 50)] for time in (half, 100 - half)]
    tasks = [mm.Task(n, time, [n - random.randint(20, 60)] if n >= 60 else []) for n, time in enumerate(times)]
    problem = mm.Problem(random.sample(tasks, len(tasks)), cycle_time=100)
    toolbox = mm.register(base.Toolbox(), problem)
    start = toolbox.individual()
    assert toolbox.evaluate(start).figures.stations > 154
    assert toolbox.improve(start, mm.Brief(effort=3_000_000))[0].figures.stations <= 151


def test_packing_cuts_a_station_that_is_too_full_for_a_shorter_cycle():
    problem = mm.Problem([mm.Task(n, time) for n, time in enumerate([6, 6, 4, 4])], stations=2)
    goal = goal_of(problem)
    start = (problem.arrays.line.times[:, 0] == 4).astype(np.int64)
    found = packed(goal.target(10, [0]), start, Budget(9000), 2, PARAMETERS.heat)
    assert goal.level_of(found, [0]) == 10


@pytest.mark.parametrize("given_stations", [False, True])
@pytest.mark.parametrize("rules", RULE_SETS, ids="+".join)
def test_the_crossover_keeps_every_rule(rules, given_stations):
    with_stations = 0
    for _, toolbox, (one, other, *_) in lines_with_parents(rules, given_stations):
        for child in toolbox.mate(one, other):
            with_stations += child.station_sizes is not None
            assert toolbox.evaluate(child).figures.faults == 0 or child.station_sizes is None
            assert child.station_sizes is None or not toolbox.decode(child).violations
    assert with_stations >= 3


def test_the_gains_of_both_parents_add_up():
    """Each parent has found the only tight way through one half of a chain. The repair gets no work to speak of."""
    random.seed(1)
    problem = mm.Problem([mm.Task(n, 5, [n - 1] if n else []) for n in range(40)], cycle_time=10)
    one = mm.Individual(range(40), [0], [2] * 10 + [1] * 20)
    other = mm.Individual(range(40), [0], [1] * 20 + [2] * 10)
    assert [child.station_sizes for child in cx_stations(one, other, problem, repair=1)] == [(2,) * 20] * 2


def test_the_crossover_serves_deaps_loops_and_a_config():
    random.seed(1)
    problem = mm.read(shipped("examples") / "bike-today.csv")
    overrides = {"task_crossover": "stations", "task_crossover.repair": 50}
    toolbox = mm.register(base.Toolbox(), problem, "algs4", overrides=overrides)
    population, _ = algorithms.eaSimple(toolbox.population(10), toolbox, 1.0, 0.2, 3, verbose=False)
    assert all(sorted(each.tasks) == list(range(40)) for each in population)
    assert not mm.solve(problem, "algs1", overrides=overrides, seed=1).plan.violations


@pytest.mark.parametrize("tasks", [2, 500], ids=["needs no packing", "needs no beam"])
def test_a_run_that_compiles_leaves_no_kernel_to_the_next(tasks):
    program = f"""
import mmalb_deap as mm
from mmalb_deap.kernels import annealing, beam, loads, packing
from mmalb_deap.search.stopping import Clock

Clock.has_compiled = True
result = mm.solve(mm.Problem([mm.Task(n, 6) for n in range({tasks})], cycle_time=10), seed=1)
kernels = beam.expand, loads.extend, packing.pack, annealing.anneal
print(result.stopped, *{{len(each.signatures) for each in kernels}})
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["optimal", "1"]
