"""The bound from all loads, beside enumeration and a linear program."""

import random
from contextlib import suppress
from itertools import combinations

import copied_lines
import moving_lines
import numpy as np
import pytest
import small_lines
from scipy.optimize import linprog

import mmalb_deap as mm
from mmalb_deap.heuristics.budget import Budget
from mmalb_deap.heuristics.goal import goal_of
from mmalb_deap.heuristics.weighing import LIMIT, full_loads, weigh, weights_for
from mmalb_deap.line.bounds import lower_bound


def weighed(problem, best, work=10**6):
    brief = mm.Brief(best=best)
    weigh(goal_of(problem), brief, Budget(work))
    return brief.lower_bound


def listed(problem, work=10**7):
    return full_loads(goal_of(problem).target(len(problem.tasks), ()), Budget(work))


def every_load(problem):
    line, capacity, ancestors = problem.arrays.line, problem.arrays.capacity, []
    for start, stop in zip(line.before_start, line.before_start[1:], strict=False):
        ancestors.append(set().union(*({each} | ancestors[each] for each in line.before[start:stop])))
    return {
        load
        for size in range(1, len(ancestors) + 1)
        for load in combinations(range(len(ancestors)), size)
        if line.times[list(load)].sum(axis=0).max() <= capacity
        and not any(ancestors[other] & set(load) for task in load for other in ancestors[task] - set(load))
    }


def small_line(seed):
    strength = [0.1, 0.4, 0.7][seed % 3]
    return mm.generate(11, 1 + seed % 2, order_strength=strength, time_range=(1, 9), cycle_time=14, seed=seed)


@pytest.mark.parametrize("seed", range(12))
def test_the_list_holds_every_load_and_no_other(seed):
    problem = small_line(seed)
    full = {tuple(sorted(set(load) - {11})) for load in listed(problem).T.tolist()}
    assert full <= (expected := every_load(problem))
    assert expected <= {load[:size] for load in full for size in range(12)}


@pytest.mark.parametrize("seed", range(12))
def test_the_weights_are_valid_and_as_heavy_as_the_linear_program_allows(seed):
    random.seed(seed)
    problem = small_line(seed)
    weights = weights_for(listed(problem), 11, 11, Budget(10**7))
    holds = np.array([[task in load for task in range(11)] for load in every_load(problem)], int)
    assert weights.min() >= 0 and (holds @ weights).max() <= LIMIT
    most = -linprog(-np.ones(11), holds, np.ones(len(holds))).fun
    assert weights.sum() / LIMIT == pytest.approx(most, abs=0.021)


def headcount(arguments):
    return (copied_lines.optimum(arguments) or [None])[0]


def paced_stations(arguments):
    return (moving_lines.optimum(arguments) or [None])[0]


KINDS = {
    **{
        rule: (lambda seed, rule=rule: small_lines.description(seed, (rule,), 6), small_lines.optimum)
        for rule in small_lines.RULES
    },
    "given stations": (lambda seed: small_lines.description(seed, given_stations=True), small_lines.optimum),
    "window": (lambda seed: moving_lines.description(seed, window="130%"), paced_stations),
    "copies": (lambda seed: copied_lines.description(seed, ("machines",)), headcount),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_bound_never_passes_the_optimum_and_often_reaches_it(kind):
    (describe, optimum), reached = KINDS[kind], []
    random.seed(1)
    for seed in range(15):
        with suppress(mm.InputError):
            problem = mm.Problem(**(arguments := describe(seed)))
            if least := optimum(arguments):
                level = round(least / goal_of(problem).unit)
                bounds = [weighed(problem, best) for best in (level, level + 1, level + 3)]
                assert max(bounds) <= level, seed
                reached.append(level in bounds)
    assert sum(reached) > len(reached) / 3


def test_tasks_that_would_fit_one_station_are_kept_apart_by_what_lies_between():
    """The 4s would pair up, but only the free one has no 9 between itself and the others."""
    tasks = [
        mm.Task(f"{chain}{n}", time, [f"{chain}{n - 1}"] if n else [])
        for chain, times in (("a", [4, 9, 4, 9, 4, 9, 4]), ("b", [4]))
        for n, time in enumerate(times)
    ]
    problem = mm.Problem(tasks, cycle_time=10)
    assert (lower_bound(problem), weighed(problem, 8)) == (6, 7)


def test_too_many_loads_prove_nothing():
    problem = mm.generate(60, 1, time_range=(1, 9), cycle_time=100, order_strength=0.1)
    assert listed(problem, 10**6) is None and weighed(problem, 9) == 1


def test_the_default_search_proves_a_line_that_no_beam_can_exhaust():
    problem = mm.generate(80, 2, time_range=(25, 75), cycle_time=100, order_strength=0.2, seed=1)
    whole, without = (mm.solve(problem, seed=1, generations=3, overrides={"loop.moves.weigh": n}) for n in (1, 0))
    assert whole.optimal and without.lower_bound < whole.lower_bound <= without.plan.station_count
