"""Zoning, rebalancing and uncertain times."""

import random
from contextlib import suppress

import numpy as np
import pytest
import small_lines
from deap import algorithms, base, tools

import mmalb_deap as mm
from mmalb_deap import Task
from mmalb_deap.files import shipped
from mmalb_deap.heuristics.goal import goal_of
from mmalb_deap.line.bounds import lower_bound

RULE_SETS = [*((rule,) for rule in small_lines.RULES), small_lines.RULES]
TODAY = shipped("examples") / "bike-today.csv"


@pytest.mark.parametrize("given_stations", [False, True])
@pytest.mark.parametrize("rules", RULE_SETS, ids="+".join)
@pytest.mark.usefixtures("without_patience")
def test_the_search_finds_the_optimum_or_knows_that_there_is_no_plan(rules, given_stations):
    for seed in range(12):
        arguments = small_lines.description(seed, rules, 6, given_stations)
        least = small_lines.optimum(arguments)
        if least is None:
            with pytest.raises((mm.InputError, mm.NoPlanError)):
                mm.solve(mm.Problem(**arguments), seed=seed, generations=8)
            continue
        result = mm.solve(mm.Problem(**arguments), seed=seed, generations=8)
        reached = result.plan.cycle_time if given_stations else result.plan.station_count
        # With a service level, the cycle time is sought in steps of a hundredth.
        assert least <= reached == result.lower_bound < least + 0.0101, seed
        found = [set(station) for station in result.plan.stations if station]
        assert found in (
            [{task.id for task in each} for each in line] for line in small_lines.valid_lines(**arguments)
        )


@pytest.mark.parametrize("preset", ["default", "algs1", "algs2", "algs3", "algs4"])
@pytest.mark.parametrize(
    "options",
    [{}, {"max_moves": 4}, {"service_level": 0.95}, {"stations": 9}, {"stations": 10, "max_moves": 3}],
    ids=str,
)
def test_the_rules_hold_with_every_preset(preset, options):
    plan = mm.solve(mm.read(TODAY, **options), preset, seed=1, generations=1 if preset == "default" else 20).plan
    assert not plan.violations and plan.station_count <= 10 + ("service_level" in options)
    assert plan.station_of["1"] == 1 and plan.station_of["7"] == plan.station_of["8"] == 3
    assert plan.station_of["37"] != plan.station_of["39"] and len(plan.moves) <= options.get("max_moves", 40)


def test_the_rules_hold_in_deaps_own_loops():
    random.seed(1)
    toolbox, best = mm.register(base.Toolbox(), mm.read(TODAY, max_moves=5)), tools.HallOfFame(5)
    population, _ = algorithms.eaSimple(
        toolbox.population(30), toolbox, 0.7, 0.3, 10, halloffame=best, verbose=False
    )
    for individual in (*population, *best):
        assert individual.figures.faults or not toolbox.decode(individual).violations
    assert not best[0].figures.faults and best[0].figures.stations <= 10


def test_the_rules_hold_with_workers():
    problem = mm.read(TODAY, max_moves=5, service_level=0.6)
    alone, spread = (mm.solve(problem, seed=1, generations=3, workers=workers).plan for workers in (1, 2))
    assert alone == spread and not spread.violations


def test_a_freed_station_keeps_its_number():
    tasks = [
        Task(id, time, current_station=at) for id, time, at in [("a", 4, 1), ("b", 3, 1), ("c", 3, 2), ("d", 9, 3)]
    ]
    plan = mm.solve(mm.Problem(tasks, cycle_time=10, max_moves=1), seed=1).plan
    assert (plan.stations, plan.freed, plan.moves) == ((("a", "b", "c"), (), ("d",)), (2,), (("c", 2, 1),))


@pytest.mark.parametrize("preset", ["default", "algs1"])
def test_an_overloaded_line_is_mended(preset):
    tasks = [Task(id, time, current_station=at) for id, time, at in [("a", 7, 1), ("b", 4, 1), ("c", 6, 2)]]
    plan = mm.solve(mm.Problem(tasks, cycle_time=10, max_moves=1), preset, seed=1).plan
    assert plan.moves == (("b", 1, 2),)
    with pytest.raises(mm.NoPlanError, match="station 1 is overloaded"):
        mm.solve(mm.Problem(tasks, cycle_time=10, max_moves=0), preset, seed=1)


@pytest.mark.parametrize("preset", ["algs1", "algs3"])
def test_the_result_is_never_worse_than_todays_line(preset):
    line = mm.generate(40, mix=(2, 3), cycle_time=80)
    today = mm.solve(line, seed=1, generations=1).plan
    problem = line.replace(tasks=[task.replace(current_station=today.station_of[task.id]) for task in line.tasks])
    assert mm.solve(problem, preset, seed=1).plan.station_count <= today.station_count


def test_zoning_may_leave_a_station_open(paper):
    problem = paper.replace(tasks=[*paper.tasks[:9], paper.tasks[9].replace(allowed_stations=7)])
    result = mm.solve(problem, seed=1)
    assert (len(result.plan.stations), result.plan.station_count, result.optimal) == (7, 5, True)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("models", [1, 2])
def test_no_station_is_left_open_without_need(seed, models):
    line = mm.generate(30, models, cycle_time=100, seed=seed)
    free = mm.solve(line, seed=seed, generations=2).plan
    pinned = {free.stations[2][0]: [3], free.stations[-1][0]: range(free.station_count, 20)}
    problem = line.replace(tasks=[task.replace(allowed_stations=pinned.get(task.id, ())) for task in line.tasks])
    plan = mm.solve(problem, seed=seed, generations=4).plan
    assert len(plan.stations) == plan.station_count == free.station_count


def test_a_simulation_confirms_the_service_level():
    line = mm.generate(40, mix=(2, 3), cycle_time=100)
    tasks = [task.replace(std_dev=[time / 5 + 1 for time in task.times]) for task in line.tasks]

    def least_share_on_time(level):
        plan = mm.solve(line.replace(tasks=tasks, service_level=level), seed=1, generations=1).plan
        means, deviations = (
            np.array([getattr(task, key) for task in tasks], float) for key in ("times", "std_dev")
        )
        drawn = np.random.default_rng(1).normal(means, deviations * (means > 0), (40_000, *means.shape))
        return min((drawn[:, station].sum(axis=1) <= 100).mean(axis=0).min() for station in plan.indexes)

    assert 0.95 - 0.004 < least_share_on_time(0.95) < 0.99
    assert least_share_on_time(None) < 0.8


@pytest.mark.parametrize(
    ("tasks", "options", "message"),
    [
        ([Task("a", 6, together="jig"), Task("b", 6, together="jig")], {}, "'a', task 'b' must share.*need 12"),
        (
            [Task("a", 4, together=1), Task("x", 4, "a"), Task("b", 4, "x", together=1)],
            {},
            "'a', task 'x', task 'b'",
        ),
        (
            [Task("a", 1, allowed_stations=3), Task("x", 1, "a"), Task("b", 1, "x", allowed_stations=2)],
            {},
            "'b'.*follow task 'a'",
        ),
        (
            [Task("a", 1, together=1, apart="oil"), Task("b", 1, together=1, apart="oil")],
            {},
            "'a', task 'b'.*'oil'",
        ),
        (
            [Task("a", 1, together=1, allowed_stations=1), Task("b", 1, together=1, allowed_stations=2)],
            {},
            "none is allowed",
        ),
        (
            [Task("a", 6, allowed_stations=2), Task("b", 6, allowed_stations=2)],
            {},
            "'a', task 'b' are allowed only at station 2",
        ),
        ([Task("a", 9, std_dev=1)], {"service_level": 0.95}, "'a' needs 11 .* at service level 0.95"),
        ([Task("a", 1, allowed_stations=4)], {"cycle_time": None, "stations": 3}, "'a'.*ends at station 3"),
    ],
)
def test_a_contradiction_names_its_tasks(tasks, options, message):
    with pytest.raises(mm.InputError, match=message):
        mm.Problem(tasks, **{"cycle_time": 10, **options})


@pytest.mark.parametrize(
    ("stations", "options", "message"),
    [
        ([["b", "c"], ["a"], ["d"]], {}, "task 'a' is at station 2, but allowed only at 1"),
        ([["a", "b"], ["c"], ["d"]], {}, "group 'jig' must be together"),
        ([["a", "d"], ["b", "c"]], {}, "tasks 'a', 'd' must be apart ('oil')"),
        ([["a"], ["b", "c"], ["d"]], {"max_moves": 1}, "moves 2 tasks, and the limit is 1"),
        ([["a", "b", "c"], ["d"]], {"service_level": 0.95}, "station 1 is overloaded"),
        ([["a"], ["b", "c"], ["d"]], {"stations": 2}, "3 stations, and 2 are given"),
    ],
)
def test_a_plan_is_checked_against_each_rule(stations, options, message):
    tasks = [
        Task("a", 3, allowed_stations=1, apart="oil", std_dev=1),
        *(Task(id, 3, together="jig", current_station=1) for id in "bc"),
        Task("d", 3, apart="oil"),
    ]
    (violation,) = mm.Plan(mm.Problem(tasks, cycle_time=10).replace(**options), stations).violations
    assert message in violation


@pytest.mark.parametrize("given_stations", [False, True])
@pytest.mark.parametrize(
    "rules", [("moves",), ("moves", "allowed"), ("moves", "together"), small_lines.RULES], ids=str
)
def test_the_bound_counts_the_moves_and_stays_valid(rules, given_stations):
    raised = 0
    for seed in range(100):
        arguments = small_lines.description(seed, rules, 6, given_stations)
        if (least := small_lines.optimum(arguments)) is not None:
            problem = mm.Problem(**arguments)
            bound = lower_bound(problem)
            assert bound * goal_of(problem).unit < least + 0.0101, seed
            with suppress(mm.InputError):
                raised += bound > lower_bound(problem.replace(max_moves=None))
    assert raised


@pytest.mark.parametrize(("moves", "bound"), [(0, 30), (2, 30), (3, 29), (10, 27), (1000, 9)])
def test_a_station_is_freed_only_if_all_its_tasks_move(moves, bound):
    tasks = [Task(n, 1, current_station=1 + n // 3) for n in range(90)]
    assert lower_bound(mm.Problem(tasks, cycle_time=10, max_moves=moves)) == bound
