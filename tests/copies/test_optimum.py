"""The search against an enumeration of every plan."""

import pytest
from copied_lines import description, optimum, shortest_cycle_time

import mmalb_deap as mm

SEEDS = range(8)
QUICK = {"generations": 6, "overrides": {"loop.effort": 6_000, "loop.pieces": 6}}


def solved(arguments):
    """None if the line is refused, or if no plan is found."""
    try:
        result = mm.solve(mm.Problem(**arguments), seed=1, **QUICK)
    except (mm.InputError, mm.NoPlanError):
        return None
    assert not result.plan.violations
    return result


def check_headcount(arguments):
    result, best = solved(arguments), optimum(arguments)
    assert (result and (result.plan.headcount, sum(count > 1 for count in result.plan.copies))) == best
    assert not result or result.lower_bound <= best[0]
    return result


def check_cycle_time(arguments):
    result, best = solved(arguments), shortest_cycle_time(arguments)
    assert (result and result.plan.exact_cycle_time) == best
    assert not result or result.lower_bound <= float(best) + 1e-9
    return result


CASES = [
    ((), {}),
    (("machines",), {}),
    (("machines", "zoning"), {}),
    (("moves",), {}),
    (("uncertain",), {}),
    (("machines",), {"balance_on": "mean"}),
    (("machines",), {"window": "130%"}),
    (("machines",), {"parallel_stations": False, "cycle_time": 25}),
]
WITH_WORKERS = [((), {}), (("machines", "zoning"), {}), (("machines",), {"balance_on": "mean"})]


@pytest.mark.parametrize(("rules", "settings"), CASES)
def test_the_least_headcount_and_then_the_fewest_copied_stations(rules, settings):
    results = [check_headcount(description(seed, rules, **settings)) for seed in SEEDS]
    assert sum(map(bool, results)) >= 3
    assert all(result.optimal for result in results if result and len(result.plan.problem.models) == 1)


@pytest.mark.parametrize(("rules", "settings"), WITH_WORKERS)
@pytest.mark.usefixtures("without_patience")
def test_the_shortest_cycle_time_for_given_workers(rules, settings):
    results = [check_cycle_time(description(seed, ("workers", *rules), **settings)) for seed in SEEDS]
    plans = [result.plan for result in results if result]
    assert any(plan.cycle_time < max(max(task.times) for task in plan.problem.tasks) for plan in plans)


def test_a_longer_cycle_can_need_more_workers_so_it_proves_nothing_of_a_shorter_one():
    tasks = [mm.Task(1, 30), mm.Task(2, 100, 1, machine="a"), mm.Task(3, 30, 2)]
    line = mm.Problem(tasks, parallel_stations=True)
    assert [mm.solve(line.replace(cycle_time=time), seed=1).plan.headcount for time in (80, 100)] == [2, 3]
    result = mm.solve(line.replace(stations=2), seed=1)
    assert (result.plan.cycle_time, result.plan.copies, result.optimal) == (80, (2,), True)


def test_a_checkpoint_and_workers_give_the_same_plan(tmp_path):
    problem, budget = mm.example("shirt").replace(max_machines=1), {"seed": 2, "generations": 4}
    whole = mm.solve(problem, "algs4", **budget)
    mm.solve(problem, "algs4", seed=2, generations=2, checkpoint=tmp_path / "run")
    assert mm.solve(problem, "algs4", **budget, resume=tmp_path / "run").plan == whole.plan
    assert mm.solve(problem, **budget, workers=2).plan == mm.solve(problem, **budget).plan
