import random
import signal

import numpy as np
import pytest
import small_lines
from deap import base

import mmalb_deap as mm
from mmalb_deap.heuristics import beam_search, carrying, recipe
from mmalb_deap.heuristics.budget import Budget
from mmalb_deap.line.bounds import Bounds, bounds_at, lower_bound
from mmalb_deap.plugin import validity

LINE = mm.generate(60, 3, mix=(1, 2, 3), cycle_time=80)
TIGHT = mm.generate(90, 3, mix=(1, 2, 3), cycle_time=60, order_strength=0.3)


@pytest.mark.parametrize("seed", range(12))
def test_the_papers_example_for_any_seed(paper, seed):
    result = mm.solve(paper, seed=seed)
    assert (result.plan.station_count, result.plan.eta_avg, result.plan.makespan) == (5, 77.375, 196)
    assert (result.optimal, result.stopped) == (True, "converged")


@pytest.mark.parametrize("seed", range(40))
def test_the_fewest_stations_and_then_the_best_f(seed):
    arguments = small_lines.description(seed)
    problem, least = mm.Problem(**arguments), small_lines.optimum(arguments)
    result = mm.solve(problem, seed=seed, generations=6)
    assert lower_bound(problem) <= least == result.plan.station_count == result.lower_bound
    assert result.fitness == pytest.approx(small_lines.best_fitness(arguments, problem, least))


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.usefixtures("without_patience")
def test_the_shortest_cycle_time(seed):
    arguments = small_lines.description(seed, given_stations=True)
    problem, least = mm.Problem(**arguments), small_lines.optimum(arguments)
    result = mm.solve(problem, seed=seed, generations=6)
    assert lower_bound(problem) * problem.timing.tick <= least == result.plan.cycle_time == result.lower_bound
    assert result.plan.station_count <= problem.stations


def broken_rules(problem, station_of):
    sequence = np.repeat(range(len(problem.models)), problem.mix).tolist()
    made = carrying.carry(problem, mm.Individual([], sequence), station_of)
    return validity.plan_of(problem, made).violations


def searched(problem, stations, work, prove=False, **numbers):
    arrays = problem.arrays
    target = beam_search.Target.of(arrays, [0], arrays.capacity, stations)
    own = recipe.drawn_for(arrays.line, arrays.capacity, target.bounds)._replace(**numbers)
    return beam_search.search(target, own, Budget(work), beam_search.Hints(prove=prove))


def fewest_stations(problem):
    """By dynamic programming over the sets of tasks, for one model."""
    times, before = (
        [task.times[0] for task in problem.tasks],
        [sum(1 << p for p in row) for row in problem.predecessors],
    )
    level = {0: (1, 0)}
    for _ in times:
        reached = {}
        for placed, (stations, load) in level.items():
            for task, time in enumerate(times):
                if not placed >> task & 1 and before[task] & placed == before[task]:
                    state = (stations, load + time) if load + time <= problem.cycle_time else (stations + 1, time)
                    reached[placed | 1 << task] = min(state, reached.get(placed | 1 << task, state))
        level = reached
    return next(iter(level.values()))[0]


@pytest.mark.parametrize("seed", range(60))
def test_bounds_and_dominance_lose_no_optimum(seed):
    random.seed(seed)
    times = random.choice([(1, 6), (3, 9), (1, 12)])
    problem = mm.generate(
        14, 1, order_strength=random.choice([0.2, 0.4, 0.7]), time_range=times, cycle_time=12, seed=seed
    )
    arrays, least = problem.arrays, fewest_stations(problem)
    bounds = bounds_at(arrays, arrays.capacity)
    assert bounds.stations <= least
    for target in (least - 1, least, least + 1):
        part = beam_search.Target(arrays.line, None, arrays.capacity, bounds, target)
        own = recipe.drawn_for(arrays.line, arrays.capacity, bounds)._replace(loyalty=random.choice([1, 100]))
        found, exhaustive, _ = beam_search.search(part, own, Budget(10**7), beam_search.Hints(prove=True))
        assert exhaustive
        assert (found is not None) == (target >= least)
        assert found is None or (found.max() + 1, broken_rules(problem, found)) == (least, ())


@pytest.mark.parametrize(
    ("times", "chained", "bound"),
    [([6] * 5, False, 5), ([4] * 7, False, 4), ([7, 7, 7, 4, 4, 4], False, 5), ([2, 9, 2], True, 3)],
    ids=["over a half", "over a third", "no room beside the long ones", "heads and tails"],
)
def test_the_bounds_see_more_than_the_work(times, chained, bound):
    tasks = [mm.Task(n, time, [n - 1] if chained and n else []) for n, time in enumerate(times)]
    assert lower_bound(mm.Problem(tasks, cycle_time=10)) == bound > -(-sum(times) // 10)


def test_huge_tick_counts_give_no_false_bound():
    random.seed(1)
    tasks = [mm.Task(n, random.uniform(1e4, 1e5), [n - 1] if n else []) for n in range(1000)]
    brief = mm.Brief(effort=100_000)
    built = mm.register(base.Toolbox(), mm.Problem(tasks, cycle_time=1.2e7)).construct(brief)
    assert built.figures.stations == 5 >= brief.lower_bound


def test_a_line_that_grows_from_both_ends_is_valid():
    random.seed(1)
    for _ in range(12):
        assert not broken_rules(LINE, searched(LINE, 60, 10**5, loyalty=1).station_of)


@pytest.mark.parametrize("backward", [False, True])
def test_both_narrow_ends_get_the_short_tasks_that_they_need(backward):
    """Each end is a chain of 97s, whose stations only a 3 can fill. The middle could use the 3s up."""
    random.seed(1)
    middle = [mm.Task(f"m{n}", time, ["a3"]) for n, time in enumerate([47, 47, 53, 53, 50, 50, 44, 56] * 5)]
    first = [mm.Task(f"a{n}", 97, [f"a{n - 1}"] if n else []) for n in range(4)]
    last = [mm.Task(f"z{n}", 97, [f"z{n - 1}"] if n else [task.id for task in middle]) for n in range(4)]
    problem = mm.Problem([*first, *middle, *last, *(mm.Task(f"s{n}", 3) for n in range(8))], cycle_time=100)
    found = searched(problem, 28, 30_000, backward=backward, loyalty=1).station_of
    assert (found.max() + 1, broken_rules(problem, found)) == (28, ())


def test_a_truncated_beam_proves_nothing():
    random.seed(1)
    outcome = searched(LINE, 60, 10_000, prove=True)
    assert outcome.station_of is not None and not outcome.exhaustive


@pytest.mark.parametrize("seed", range(3))
def test_a_long_line_with_given_stations_comes_near_its_bound_at_once(seed):
    problem = mm.generate(500, 3, time_range=(100, 1000), seed=seed).replace(stations=60)
    result = mm.solve(problem, seed=seed, generations=1)
    assert result.plan.cycle_time < 1.03 * result.lower_bound


def test_a_seed_and_generations_fix_the_result():
    first, second, other = (mm.solve(LINE, seed=seed, generations=2) for seed in (7, 7, 8))
    assert (first.plan, first.evaluations) == (second.plan, second.evaluations)
    assert first.plan != other.plan and first.generations == 2


def test_an_unseeded_run_can_be_repeated_and_leaves_random_alone():
    random.seed(5)
    state = random.getstate()
    result = mm.solve(LINE, "algs2")
    assert random.getstate() == state
    assert mm.solve(LINE, "algs2", seed=result.seed).plan == result.plan


@pytest.mark.parametrize("config", ["default", "algs1"])
def test_there_is_a_plan_however_short_the_time(config):
    result = mm.solve(LINE, config, seed=1, time_limit=1e-6)
    assert result.stopped == "time limit" and not result.plan.violations


@pytest.mark.parametrize("config", ["default", "algs1"])
def test_a_signal_in_the_last_generation_is_not_lost(config):
    def interrupt(progress):
        if progress.generation == 1 and not sent:
            sent.append(signal.raise_signal(signal.SIGINT))

    sent = []
    with pytest.raises(mm.Interrupted) as raised:
        mm.solve(LINE, config, seed=1, generations=1, on_progress=interrupt)
    assert not raised.value.result.plan.violations


def test_the_default_beats_algs4():
    default, paper = mm.solve(LINE, seed=1, generations=1), mm.solve(LINE, "algs4", seed=1)
    assert default.plan.station_count < paper.plan.station_count


def test_a_single_models_loads_are_evened_out():
    result = mm.solve(mm.Problem([mm.Task(n, 1) for n in range(12)], cycle_time=10), seed=1)
    assert ([loads["A"] for loads in result.plan.loads], result.stopped) == ([6, 6], "optimal")


@pytest.mark.parametrize(
    "overrides",
    [
        {"seeding": "none"},
        {"local_search": "none"},
        {"seeding": "none", "local_search": "none"},
        {"survivors": "none"},
        {"local_search.squeeze": False},
        {"loop.cxpb": 1, "loop.mutpb": 1},
        {"loop.moves": {"pack": 0, "polish": 0}},
        {"loop.moves.fit": 0},
    ],
    ids=str,
)
def test_each_part_can_be_switched_off(overrides):
    small = {"loop.effort": 100_000, "population": 5}
    changed, whole = (mm.solve(TIGHT, seed=1, generations=5, overrides=small | each) for each in (overrides, {}))
    assert not changed.plan.violations and (changed.evaluations, changed.plan) != (whole.evaluations, whole.plan)


def test_keys_that_have_no_effect_are_accepted():
    overrides = {"seeding.learn": False, "seeding.rebuild": False}
    assert (
        mm.solve(LINE, seed=1, generations=0, overrides=overrides).plan
        == mm.solve(LINE, seed=1, generations=0).plan
    )


def test_short_tasks_are_saved_for_the_gaps():
    line = mm.Problem([mm.Task(n, time) for n, time in enumerate([1, 1, 2, 50])], cycle_time=100).arrays.line
    bounds = Bounds.of(line, None, 100)
    own = recipe.drawn_for(line, 100, bounds)._replace(size=0.002, tail=0.001, noise=0, thrift=0.01)
    (worth,), _ = recipe.appraise(own, line, None, 100, [bounds.behind], 0)
    assert worth[0] + worth[1] < worth[2]


def test_near_copies_give_way_only_if_that_is_asked_for():
    def fitnesses(overrides):
        result = mm.solve(mm.example(), seed=1, generations=4, overrides=overrides)
        return [each.fitness.values for each in result.population]

    assert fitnesses({}) == fitnesses({"survivors": "best"}) != fitnesses({"loop.survive": True})
    assert fitnesses({"loop.survive": True}) == fitnesses({"survivors.distance": 0.2})
