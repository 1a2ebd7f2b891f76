import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmalb_deap as mm


def ancestors_of(problem):
    ancestors = []
    for direct in problem.predecessors:
        ancestors.append(set(direct).union(*(ancestors[before] for before in direct)))
    return ancestors


@given(st.integers(1, 60), st.integers(0, 100), st.integers(0, 10**6))
def test_the_order_strength_is_met_to_the_nearest_pair_by_direct_arcs(tasks, percent, seed):
    problem = mm.generate(tasks, order_strength=percent / 100, seed=seed)
    ancestors = ancestors_of(problem)
    assert abs(100 * sum(map(len, ancestors)) - percent * math.comb(tasks, 2)) <= 50
    for direct in problem.predecessors:
        assert not any(one in ancestors[other] for one in direct for other in direct)


@pytest.mark.parametrize("strength", [0.2, 0.9])
def test_a_long_line_has_few_arcs_a_task(strength):
    problem = mm.generate(1000, order_strength=strength)
    assert sum(map(len, ancestors_of(problem))) == round(strength * 499_500)
    assert sum(map(len, problem.predecessors)) < 2100


@given(st.integers(1, 40), st.integers(2, 6), st.integers(0, 50), st.integers(0, 10**6))
def test_each_model_skips_its_share_and_no_task_is_skipped_by_all(tasks, models, percent, seed):
    problem = mm.generate(tasks, models, skip=percent / 100, time_range=(3, 9), seed=seed)
    assert all(any(task.times) for task in problem.tasks)
    assert {time for task in problem.tasks for time in task.times} <= {0, *range(3, 10)}
    for model in range(models):
        assert abs(sum(not task.times[model] for task in problem.tasks) - tasks * percent / 100) < 1


def test_a_single_model_skips_nothing_and_both_ends_of_the_range_are_drawn():
    assert {task.times[0] for task in mm.generate(100, 1, time_range=(2, 4)).tasks} == {2, 3, 4}


def test_the_mix_is_kept_as_given():
    assert mm.generate(10, mix=(4, 6)).mix == (4, 6)


def test_a_seed_gives_this_line_for_ever():
    problem = mm.generate(8, seed=7)
    assert [(*map(int, task.times), *task.predecessors) for task in problem.tasks] == [
        (49, 0),
        (0, 15),
        (6, 49, "1"),
        (50, 0),
        (13, 32, "1"),
        (10, 47, "2", "5"),
        (0, 36, "3", "5"),
        (20, 47, "2", "4", "7"),
    ]
    assert mm.generate(8, seed=8) != problem


def test_the_graph_and_the_times_do_not_depend_on_each_other():
    line = mm.generate(30)
    assert mm.generate(30, 4, time_range=(1, 9)).predecessors == line.predecessors
    assert [task.times for task in mm.generate(30, order_strength=0.8).tasks] == [task.times for task in line.tasks]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"tasks": 0}, "number of tasks"),
        ({"models": 0}, "number of models"),
        ({"order_strength": 50}, "share from 0 to 1"),
        ({"order_strength": math.nan}, "order strength must be a number"),
        ({"time_range": (0, 5)}, "shortest time"),
        ({"time_range": (9, 5)}, "longest time"),
        ({"time_range": 5}, "the shortest and the longest"),
        ({"skip": 0.6}, "at most 0.5"),
        ({"mix": (1, 2, 3)}, "each of the 2 model"),
        ({"mix": (1, 0)}, "units in the mix"),
        ({"cycle_time": 49}, "does not fit the cycle time 49"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(mm.InputError, match=message):
        mm.generate(**{"tasks": 10, **arguments})


def test_the_command_has_the_defaults_of_the_function(mmalb, tmp_path):
    (tmp_path / "line.csv").write_text(mmalb("generate").stdout)
    assert mm.read(tmp_path / "line.csv") == mm.generate(40)


@pytest.mark.parametrize("name", ["line.csv", "line.json", "line.xlsx"])
def test_the_command_writes_what_it_is_asked(mmalb, tmp_path, name):
    flags = "--tasks 12 --order-strength 0.3 --time-range 2-9 --skip 0.4 --mix 2:4:6 --cycle-time 20 --seed 5"
    assert mmalb("generate", *flags.split(), "--out", name).returncode == 0
    asked = mm.generate(
        12, 3, order_strength=0.3, time_range=(2, 9), skip=0.4, mix=(2, 4, 6), cycle_time=20, seed=5
    )
    assert mm.read(tmp_path / name) == asked
    assert json.loads(mmalb("check", name, "--json").stdout)["mix"] == [2, 4, 6]


@pytest.mark.parametrize(
    ("flags", "message"),
    [("--mix many", "--mix takes"), ("--time-range 1.5-3", "--time-range takes"), ("--out no/line.csv", "no/line")],
)
def test_the_command_refuses_bad_flags(mmalb, flags, message):
    done = mmalb("generate", *flags.split())
    assert done.returncode == 2
    assert message in done.stderr
