"""Two questions about a moving line as models for CP-SAT, with 8 threads. Times are whole numbers."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np
from deap import base
from ortools.sat.python import cp_model
from peers import Answer, keep_precedence, stations_of

import mmalb_deap as mm
from mmalb_deap.line.bounds import bounds_at
from mmalb_deap.line.day import Day
from mmalb_deap.line.mix import level_sequence

_sum = cp_model.LinearExpr.weighted_sum


def paced(problem: mm.Problem, seconds: float) -> Answer:
    """An assignment model from a greedy start. Half the time has the level sequence, and the rest any sequence.

    With a free sequence from the start, CP-SAT hardly gets beyond the greedy line.
    """
    end = time.monotonic() + seconds
    plan, _ = _paced(problem, _greedy(problem), end - seconds / 2, free=False)
    return _paced(problem, plan, end, free=True) if time.monotonic() < end else Answer(plan, False)


def _greedy(problem: mm.Problem) -> mm.Plan:
    """Best fit, with the tasks that have the most work behind them first."""
    toolbox, arrays = mm.register(base.Toolbox(), problem, "algs4"), problem.arrays
    behind = bounds_at(arrays, arrays.capacity).behind[arrays.block_of, 0]
    return toolbox.decode(mm.Individual(np.argsort(-behind, kind="stable").tolist(), level_sequence(problem.mix)))


def _paced(problem: mm.Problem, start: mm.Plan, end: float, free: bool) -> Answer:
    arrays, most, mix = problem.arrays, start.station_count, problem.mix
    cycle, window = int(problem.cycle_time), int(start.window)
    times = [[int(time) for time in task.times] for task in problem.tasks]
    bounds = bounds_at(arrays, arrays.capacity)
    ahead, behind = (
        np.maximum(1, -(-work[arrays.block_of, 0] // arrays.capacity)) for work in (bounds.ahead, bounds.behind)
    )
    model = cp_model.CpModel()
    count = model.new_int_var(problem.least_stations, most, "")
    model.add_hint(count, most)
    numbers, offered = [], [[] for _ in range(most + 1)]
    for index, task in enumerate(problem.tasks):
        stations = range(ahead[index], most + 2 - behind[index])
        flags = _one_of(model, len(stations), start.station_of[task.id] - stations[0])
        numbers.append(model.new_int_var(stations[0], stations[-1], ""))
        model.add(numbers[index] == _sum(flags, list(stations)))
        model.add(numbers[index] + int(behind[index]) - 1 <= count)
        model.add_hint(numbers[index], start.station_of[task.id])
        for station, flag in zip(stations, flags, strict=True):
            offered[station].append((flag, times[index]))
    keep_precedence(model, problem, numbers)
    order = [problem.models.index(name) for name in start.sequence]
    launches = _launches(model, mix, order) if free else [{m: True} for m in order]
    for station in filter(None, offered):
        loads = [model.new_int_var(0, window, "") for _ in mix]
        for m, load in enumerate(loads):
            model.add(load == _sum([flag for flag, _ in station], [own[m] for _, own in station]))
        model.add(_sum(loads, mix) <= sum(mix) * cycle)
        late = [model.new_int_var(0, window - cycle, "") for _ in order]
        for unit, flags in enumerate(launches):
            for m, flag in flags.items():
                model.add(late[unit] >= late[unit - 1] + loads[m] - cycle).only_enforce_if(flag)
    model.minimize(count)
    solver, status = _solved(model, end)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(start, False)
    stations = stations_of(problem, list(map(solver.value, numbers)))
    sequence = [problem.models[m] for m in (_order(solver, launches) if free else order)]
    return Answer(mm.Plan(problem, stations, sequence), status == cp_model.OPTIMAL)


def sequenced(day: Day, seconds: float) -> tuple[list[int], bool]:
    """A model for each position, and each worker's delay and overload at each unit, from the level sequence."""
    end, level = time.monotonic() + seconds, level_sequence(day.mix)
    cycle, window, drift = int(day.cycle_time), int(day.window), day.drift(level)
    model = cp_model.CpModel()
    launches = _launches(model, day.mix, level)
    overloads = []
    for k, row in enumerate(day.loads.times):
        loads = list(map(int, row))
        if max(loads) <= cycle:
            continue
        late = [model.new_int_var(0, window - cycle, "") for _ in level]
        for unit, flags in enumerate(launches):
            overloads.append(model.new_int_var(0, max(loads) - cycle, ""))
            model.add(
                late[(unit + 1) % len(late)]
                >= late[unit] + _sum(list(flags.values()), loads) - cycle - overloads[-1]
            )
            model.add_hint(late[unit], int(int(drift.late[unit, k]) * drift.tick))
            model.add_hint(overloads[-1], int(int(drift.overload[unit, k]) * drift.tick))
    model.minimize(sum(overloads))
    solver, status = _solved(model, end)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return _order(solver, launches) if found else level, status == cp_model.OPTIMAL


def _one_of(model: cp_model.CpModel, count: int, hinted: int) -> list[Any]:
    flags = [model.new_bool_var("") for _ in range(count)]
    model.add_exactly_one(flags)
    for index, flag in enumerate(flags):
        model.add_hint(flag, index == hinted)
    return flags


def _launches(model: cp_model.CpModel, mix: Sequence[int], hint: Sequence[int]) -> list[dict[int, Any]]:
    """For each unit, a flag for each model. The sequence is a ring, so its first unit can be fixed."""
    launches = [dict(enumerate(_one_of(model, len(mix), hinted))) for hinted in hint]
    for m, count in enumerate(mix):
        model.add(sum(flags[m] for flags in launches) == count)
    model.add(launches[0][hint[0]] == 1)
    return launches


def _order(solver: cp_model.CpSolver, launches: list[dict[int, Any]]) -> list[int]:
    return [next(m for m, flag in flags.items() if solver.value(flag)) for flags in launches]


def _solved(model: cp_model.CpModel, end: float) -> tuple[cp_model.CpSolver, Any]:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = max(0.1, end - time.monotonic()), 8
    return solver, solver.solve(model)
