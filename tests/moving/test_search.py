"""The search on moving lines, and for even loads, against enumeration."""

import math
import random

import pytest
import small_lines
from deap import algorithms, base, tools
from moving_lines import description, optimum, overloads, reach, shortest_cycle_time

import mmalb_deap as mm

RULES = [(), ("zoning",), ("moves",)]
QUICK = {"generations": 3, "overrides": {"loop.effort": 30_000}}


def solved(arguments, seed):
    """None where the line is refused or has no plan."""
    try:
        # Under a limit on moves the best window may need another station freed, which takes the usual effort.
        budget = QUICK if arguments.get("max_moves") is None else {"generations": 3}
        return mm.solve(mm.Problem(**arguments), seed=seed, **budget)
    except (mm.InputError, mm.NoPlanError):
        return None


def assert_runs(plan, window):
    for loads in plan.loads:
        assert not any(overloads([loads[model] for model in plan.sequence], plan.exact_cycle_time, window))


@pytest.mark.parametrize("rules", RULES, ids=str)
@pytest.mark.parametrize("settings", [{"balance_on": "mean"}, {"window": "120%"}, {"window": 15}], ids=str)
def test_the_fewest_stations_and_then_the_shortest_window(settings, rules):
    found = 0
    for seed in range(12):
        arguments = description(seed, rules, **settings)
        best, result = optimum(arguments), solved(arguments, seed)
        assert (result and (result.plan.station_count, result.plan.window_needed)) == best, seed
        if result:
            found += 1
            assert result.lower_bound <= best[0]
            assert_runs(result.plan, reach(arguments, arguments["cycle_time"]) if "window" in settings else best[1])
    assert found >= 5


@pytest.mark.parametrize("rules", RULES[:2], ids=str)
@pytest.mark.parametrize("settings", [{"balance_on": "mean"}, {"window": "120%"}, {"window": 15}], ids=str)
@pytest.mark.usefixtures("without_patience")
def test_the_shortest_cycle_time_for_given_stations(settings, rules):
    for seed in range(8):
        arguments = description(seed, rules, stations=3, **settings)
        best, result = shortest_cycle_time(arguments), solved(arguments, seed)
        assert (result is None) == (best is None), seed
        if result:
            tick = result.plan.problem.timing.tick
            assert result.plan.exact_cycle_time == math.ceil(best / tick) * tick, seed
            assert result.plan.cycle_time - best < 0.01 and result.lower_bound <= result.plan.cycle_time


def odd_line():
    """Two A need a B between them, and the level sequence A B C A has them meet round the end."""
    tasks = [mm.Task(n, [6, 4, 4], [n - 1] * (n > 0)) for n in range(4)]
    return mm.Problem(tasks, cycle_time=10, window=12, demand=[2, 1, 1])


def test_a_line_that_the_level_sequence_would_lengthen():
    problem = odd_line()
    assert mm.Plan(problem, [[0, 1], [2, 3]]).overload
    result = mm.solve(problem, seed=1, **QUICK)
    assert (result.plan.station_count, result.plan.overload, result.optimal) == (2, 0, True)


def test_a_task_that_only_another_sequence_than_the_level_one_can_hold():
    problem = odd_line().replace(tasks=[mm.Task(1, [12, 8, 8])])
    assert mm.solve(problem, seed=1, **QUICK).plan.window_needed == 12


def test_a_long_sequence_gets_a_shorter_window_than_the_level_one():
    problem = odd_line().replace(balance_on="mean", units=48)
    plan = mm.solve(problem, seed=1, **QUICK).plan
    assert (plan.window_needed, mm.Plan(problem, plan.stations).window_needed) == (12, 14)


def test_a_proof_holds_for_every_sequence():
    """Half of the units are heavy, so no bound on one model sees that A and B cannot both be kept from C."""
    tasks = [mm.Task(n, [6, 6, 2], [n - 1] * (n > 0)) for n in range(4)]
    result = mm.solve(mm.Problem(tasks, cycle_time=10, window=13), seed=1, **QUICK)
    assert (result.plan.problem.least_stations, result.plan.station_count, result.optimal) == (2, 4, True)


@pytest.mark.parametrize("settings", [{"balance_on": "mean"}, {"window": "120%"}], ids=str)
@pytest.mark.parametrize("config", ["algs1", "algs2", "algs3", "algs4", {"loop": "simple"}], ids=str)
def test_every_preset_gives_a_plan_that_runs(config, settings):
    problem = (
        mm.example().replace(cycle_time=55, **settings) if config == "algs4" else mm.example().replace(**settings)
    )
    plan = mm.solve(problem, config, seed=1, generations=3).plan
    assert_runs(plan, plan.window or plan.window_needed)


def test_deaps_own_loop_with_seeding_and_local_search():
    random.seed(1)
    toolbox = mm.register(base.Toolbox(), mm.example().replace(window="120%"))
    best = tools.HallOfFame(1)
    population = [
        toolbox.improve(
            toolbox.construct(mm.Brief(effort=50_000)) or toolbox.individual(), mm.Brief(effort=50_000)
        )[0]
        for _ in range(6)
    ]
    algorithms.eaSimple(population, toolbox, 0.7, 0.7, 4, halloffame=best, verbose=False)
    plan = toolbox.decode(best[0])
    assert best[0].fitness.values == (plan.station_count, plan.window_needed)
    assert_runs(plan, 180)


def test_workers_and_a_checkpoint_change_nothing(tmp_path):
    problem, path = mm.example().replace(cycle_time=131, window="110%"), tmp_path / "saved.json"
    options = {"seed": 2, "overrides": QUICK["overrides"]}
    whole = mm.solve(problem, generations=2, workers=2, **options)
    mm.solve(problem, generations=1, checkpoint=path, **options)
    assert mm.solve(problem, generations=2, resume=path).plan == whole.plan
    with pytest.raises(mm.InputError, match="for another problem"):
        mm.solve(problem.replace(window="111%"), resume=path)


@pytest.mark.parametrize("rules", [(), ("apart", "uncertain")], ids=str)
def test_even_loads(rules):
    for seed in range(12):
        arguments = small_lines.description(seed, rules, most_tasks=6)
        if not (lines := list(small_lines.valid_lines(**arguments))):
            continue
        problem = mm.Problem(**arguments)
        plans = [mm.Plan(problem, [[task.id for task in station] for station in line]) for line in lines]
        best = min((plan.station_count, plan.smoothness_index) for plan in plans)
        overrides = {**QUICK["overrides"], "objective": "stations_then_even"}
        plan = mm.solve(problem, seed=seed, generations=2, overrides=overrides).plan
        assert (plan.station_count, plan.smoothness_index) == pytest.approx(best), seed


def test_even_loads_keep_the_window():
    problem = mm.example().replace(window="110%")
    plans = [
        mm.solve(problem, seed=1, generations=2, overrides={"objective": objective}).plan
        for objective in ("stations_then_f", "stations_then_even")
    ]
    assert plans[1].smoothness_index <= plans[0].smoothness_index and plans[1].overload == 0
