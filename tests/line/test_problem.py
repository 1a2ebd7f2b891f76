import pickle
from decimal import Decimal
from fractions import Fraction

import pytest

import mmalb_deap as mm
from mmalb_deap import Task


def line(*tasks, **options):
    return mm.Problem(tasks, **options)


def two_models(**options):
    return line(Task("a", [3, 4]), **options)


@pytest.mark.parametrize("kind", [float, str, Decimal])
def test_decimal_times_are_exact(kind):
    problem = line(Task("a", kind("0.1")), Task("b", kind("0.2")), cycle_time=kind("0.3"))
    plan = mm.solve(problem, "algs1", seed=1).plan
    assert (plan.station_count, plan.makespan, plan.eta_avg) == (1, 0.3, 100)


def test_a_hair_over_the_cycle_time_does_not_fit():
    problem = line(Task("a", "0.1"), Task("b", "0.200000001"), cycle_time="0.3")
    assert mm.solve(problem, "algs1", seed=1).plan.station_count == 2


def test_a_spreadsheets_rounding_error_is_not_a_time():
    assert Task("a", 0.1 + 0.2).times == (Fraction(3, 10),)


def test_the_shift_time_is_divided_by_the_whole_demand():
    problem = two_models(shift_time=480, demand={"A": 40, "B": 30})
    assert (problem.cycle_time, problem.mix) == (Fraction(48, 7), (4, 3))


@pytest.mark.parametrize(
    ("demand", "units", "mix", "note"),
    [
        ([240, 96], None, (5, 2), ""),
        ([2, 3], 10, (4, 6), ""),
        ([0.37, 0.63], None, (37, 63), ""),
        ([1013, 487], None, (68, 32), "1013:487 is rounded to 68:32, a sequence of 100 units"),
        ([999, 1], 4, (3, 1), "rounded to 3:1"),
        (None, None, (1, 1), "the mix is even"),
    ],
)
def test_the_mix(demand, units, mix, note):
    problem = two_models(demand=demand, units=units)
    assert problem.mix == mix
    assert [note in each for each in problem.notes] == [True] * bool(note)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: line(), "1 to 20,000 tasks"),
        (lambda: Task("a", -3), "task 'a' is negative: -3"),
        (lambda: Task("a", "tbd"), "must be a number, not 'tbd'"),
        (lambda: Task("a", float("nan")), "must be a number"),
        (lambda: Task("a", "1e999999999"), "must be a number"),
        (lambda: Task("a", 1e-12), "too small"),
        (lambda: Task("a", {"A": 1}), "in the order of the models"),
        (lambda: Task(" ", 1), "no id"),
        (lambda: Task("a", 1, allowed_stations=[0]), "from 1 to"),
        (lambda: line(Task("a", 1), Task("a", 2)), "'a' is listed twice"),
        (lambda: line(Task("cut", 1), Task("b", 1, "cutt")), "unknown predecessor 'cutt'. Did you mean 'cut'"),
        (lambda: line(Task("a", 1, "c"), Task("b", 1, "a"), Task("c", 1, "b")), "a -> b -> c -> a"),
        (lambda: line(Task("a", 1, "a")), "a -> a"),
        (lambda: line(Task("a", [1, 2]), Task("b", 1)), "'b' has 1 times for the 2 models"),
        (lambda: line(Task("a", [1, 0])), "model 'B' has no work"),
        (lambda: line(Task("a", "0.000000001"), Task("b", 10**14)), "too many digits"),
        (lambda: line(Task("a", "0.000000001"), Task("b", 10**6), units=10_000), "too many digits"),
        (lambda: two_models(cycle_time=3), "takes 4 on model 'B', longer than the cycle time 3"),
        (lambda: two_models(cycle_time=0), "above 0"),
        (lambda: two_models(cycle_time=5, stations=2), "only one of"),
        (lambda: two_models(shift_time=480), "needs the demand"),
        (lambda: two_models(demand={"A": 1, "b": 1}), "Did you mean 'B'"),
        (lambda: two_models(demand={"A": 1}), "leaves out model 'B'"),
        (lambda: two_models(demand=[1, 0]), "model 'B' is 0"),
        (lambda: two_models(units=1), "cannot hold all 2 models"),
        (lambda: two_models(service_level=95), "such as 0.95"),
        (lambda: two_models(service_level=0.95), "'std dev'"),
        (lambda: two_models(max_moves=2), "'current station'"),
        (lambda: mm.solve(two_models()), "no cycle time"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(mm.InputError, match=message):
        build()


def test_all_faults_are_reported_together():
    with pytest.raises(mm.InputError, match=r"(?s)2 things.*'x'.*'y'"):
        line(Task("a", 1, "x"), Task("b", 1, "y"))


def test_a_problem_is_frozen_and_survives_pickling(paper):
    with pytest.raises(AttributeError):
        paper.cycle_time = 30
    copy = pickle.loads(pickle.dumps(paper))
    assert (copy, copy.mix, copy.total_time) == (paper, (4, 5), (63, 76))


def test_given_stations_replace_the_cycle_time(paper):
    changed = paper.replace(stations=3)
    assert (changed.cycle_time, changed.stations, changed.mix) == (None, 3, (4, 5))
    assert changed.replace(cycle_time=20) == paper
