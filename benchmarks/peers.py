"""The same problem for two general solvers. Both seek the fewest stations, and neither knows any other rule."""

import time
from functools import reduce
from operator import and_
from typing import Any, NamedTuple

import numpy as np
from deap import base

import mmalb_deap as mm
from mmalb_deap.line.bounds import bounds_at


class Answer(NamedTuple):
    plan: mm.Plan
    proved: bool


def _greedy(problem: mm.Problem) -> mm.Plan:
    """Best fit, with the tasks that have the most work behind them first."""
    arrays = problem.arrays
    behind = bounds_at(arrays, arrays.capacity).behind[arrays.block_of, : len(problem.models)].sum(axis=1)
    toolbox = mm.register(base.Toolbox(), problem, "algs4")
    individual = toolbox.individual()
    individual.tasks = np.argsort(-behind, kind="stable").tolist()
    return mm.Plan(problem, toolbox.decode(individual).stations)


def keep_precedence(model: Any, problem: mm.Problem, numbers: list[Any]) -> None:
    """`numbers` holds CP-SAT's variable for each task's station."""
    for index, predecessors in enumerate(problem.predecessors):
        for before in predecessors:
            model.add(numbers[before] <= numbers[index])


def stations_of(problem: mm.Problem, numbers: list[int]) -> list[list[str]]:
    """From each task's station to the stations that have tasks, each in working order."""
    order = problem.ordered_vector(range(len(problem.tasks)))
    return [[problem.tasks[index].id for index in order if numbers[index] == n] for n in sorted(set(numbers))]


def cp_sat(problem: mm.Problem, seconds: float) -> Answer:
    """An assignment model within each task's window of stations, from a greedy start, with 8 threads."""
    from ortools.sat.python import cp_model

    start, arrays = _greedy(problem), problem.arrays
    most, models, times = start.station_count, len(problem.models), problem.timing.times.tolist()
    bounds = bounds_at(arrays, arrays.capacity)
    ahead, behind = (
        -(-work[arrays.block_of, :models].max(axis=1) // arrays.capacity) for work in (bounds.ahead, bounds.behind)
    )
    model = cp_model.CpModel()
    count = model.new_int_var(-(-int(problem.timing.times.sum(axis=0).max()) // arrays.capacity), most, "")
    numbers, offered = [], [[] for _ in range(most + 1)]
    for index, task in enumerate(problem.tasks):
        window = range(max(1, ahead[index]), most + 2 - max(1, behind[index]))
        numbers.append(model.new_int_var(window[0], window[-1], ""))
        flags = [model.new_bool_var("") for _ in window]
        model.add_exactly_one(flags)
        model.add(numbers[index] == cp_model.LinearExpr.weighted_sum(flags, list(window)))
        model.add(numbers[index] + int(max(1, behind[index])) - 1 <= count)
        model.add_hint(numbers[index], start.station_of[task.id])
        for station, flag in zip(window, flags, strict=True):
            offered[station].append((flag, times[index]))
    keep_precedence(model, problem, numbers)
    for station in filter(None, offered):
        for m in range(models):
            load = cp_model.LinearExpr.weighted_sum([flag for flag, _ in station], [time[m] for _, time in station])
            model.add(load <= arrays.capacity)
    model.minimize(count)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(start, False)
    stations = stations_of(problem, list(map(solver.value, numbers)))
    return Answer(mm.Plan(problem, stations), status == cp_model.OPTIMAL)


def didp(problem: mm.Problem, seconds: float) -> Answer:
    """A dynamic program over the tasks left and the idle times, by complete anytime beam search."""
    import didppy as dp

    started = time.monotonic()
    capacity, columns = problem.arrays.capacity, problem.timing.times.T.tolist()
    model = dp.Model()
    kind = model.add_object_type(number=len(problem.tasks))
    left = model.add_set_var(object_type=kind, target=list(range(len(problem.tasks))))
    idle = [model.add_int_resource_var(target=0, less_is_better=False) for _ in columns]
    ready = model.add_set_table([list(row) for row in problem.predecessors], object_type=kind)
    blocked = []
    for index in range(len(problem.tasks)):
        able = [left.contains(index), (left & ready[index]).is_empty()]
        able += [room >= column[index] for room, column in zip(idle, columns, strict=True)]
        effects = [(room, room - column[index]) for room, column in zip(idle, columns, strict=True)]
        effects.append((left, left.remove(index)))
        model.add_transition(dp.Transition(str(index), dp.IntExpr.state_cost(), able, effects))
        blocked.append(~reduce(and_, able))
    cost = 1 + dp.IntExpr.state_cost()
    model.add_transition(dp.Transition("open", cost, blocked, [(room, capacity) for room in idle]), forced=True)
    model.add_base_case([left.is_empty()])
    for room, column in zip(idle, columns, strict=True):
        long = model.add_int_table([int(2 * each > capacity) for each in column])
        model.add_dual_bound((model.add_int_table(column)[left] - room + capacity - 1) // capacity)
        model.add_dual_bound(long[left] - (2 * room > capacity).if_then_else(1, 0))
    solution = dp.CABS(model, time_limit=max(0.1, seconds - (time.monotonic() - started)), quiet=True).search()
    stations: list[list[str]] = []
    for transition in solution.transitions:
        if transition.name == "open":
            stations.append([])
        else:
            stations[-1].append(problem.tasks[int(transition.name)].id)
    return Answer(mm.Plan(problem, stations) if stations else _greedy(problem), solution.is_optimal)
