"""Seeded lines small enough to enumerate, and their optima, found without the product."""

import math
import random
from functools import cache
from itertools import permutations
from statistics import NormalDist

from transcription import figures_of

import mmalb_deap as mm

RULES = ("allowed", "together", "apart", "moves", "uncertain")


def description(seed, rules=(), most_tasks=7, given_stations=False):
    """Arguments for `mm.Problem`. With rules, they may well contradict each other."""
    rng = random.Random(f"{seed} {rules} {given_stations}")
    count, models, cycle = rng.randint(3 if rules else 1, most_tasks), rng.randint(1, 3), rng.randint(10, 24)
    density, longest = rng.choice([0.1, 0.3, 0.6]), rng.choice([6, 9] if rules else [6, 10, cycle])
    names = rng.sample(range(count), count)
    tasks, today = [], 1
    for place, name in enumerate(names):
        times = [rng.randint(1, longest) if place == 0 or rng.random() > 0.2 else 0 for _ in range(models)]
        today += place > 0 and rng.random() < 0.5
        options = {}
        if "allowed" in rules and rng.random() < 0.3:
            options["allowed_stations"] = rng.sample(range(1, 5), rng.randint(1, 3))
        if "together" in rules and rng.random() < 0.3:
            options["together"] = rng.choice("gh")
        if "apart" in rules:
            options["apart"] = [label for label in "xy" if rng.random() < 0.3]
        if "moves" in rules and (place == 0 or rng.random() < 0.95):
            options["current_station"] = today if rng.random() < 0.9 else rng.randint(1, 4)
        if "uncertain" in rules:
            options["std_dev"] = [rng.choice([0, 0.3, 0.8, 1.5]) for _ in range(models)]
        tasks.append(
            mm.Task(name, times, [before for before in names[:place] if rng.random() < density], **options)
        )
    rng.shuffle(tasks)
    return {
        "tasks": tasks,
        "demand": [rng.randint(1, 2) for _ in range(models)],
        **({"stations": rng.randint(1, 4)} if given_stations else {"cycle_time": cycle}),
        "max_moves": rng.randint(0, 3) if "moves" in rules else None,
        "service_level": 0.9 if "uncertain" in rules else None,
    }


def needed(station, level):
    """The time that the busiest model needs for these tasks."""
    z = NormalDist().inv_cdf(level or 0.5)
    return max(
        sum(task.times[m] for task in station)
        + z * math.sqrt(sum(task.std_dev[m] ** 2 for task in station if task.std_dev and task.times[m]))
        for m in range(len(station[0].times))
    )


def valid_lines(tasks, cycle_time=None, stations=None, max_moves=None, service_level=None, **_):
    """Every valid way to place the tasks, as lists of the stations that have any."""
    numbered = [*(n for task in tasks for n in task.allowed_stations)]
    numbered += [task.current_station or 0 for task in tasks if max_moves is not None]
    horizon = max(numbered, default=0)
    last = stations if stations and max_moves is None else math.inf
    groups = [{task for task in tasks if task.together == label} for label in "gh"]

    def keeps_rules(station, number, done):
        ids = done | {task.id for task in station}
        labels = [label for task in station for label in task.apart]
        return (
            all(ids.issuperset(task.predecessors) for task in station)
            and all(not task.allowed_stations or number in task.allowed_stations for task in station)
            and len(labels) == len(set(labels))
            and all(group.isdisjoint(station) or group.issubset(station) for group in groups)
            and (cycle_time is None or needed(station, service_level) <= cycle_time)
        )

    @cache
    def next_stations(left, number):
        """Each station that can be made of the tasks at these places, the places then left, and its moves."""
        done = {task.id for place, task in enumerate(tasks) if place not in left}
        found = []
        for mask in range(1, 2 ** len(left)):
            station = [tasks[place] for bit, place in enumerate(left) if mask >> bit & 1]
            moved = sum(task.current_station not in (None, number) for task in station)
            if (max_moves is None or moved <= max_moves) and keeps_rules(station, number, done):
                found.append(
                    (station, tuple(place for bit, place in enumerate(left) if not mask >> bit & 1), moved)
                )
        return found

    def extend(left, number, line, moves):
        if not left:
            yield line
        elif number <= last and len(line) < (stations or math.inf):
            if number <= horizon:
                yield from extend(left, number + 1, line, moves)
            for station, rest, moved in next_stations(left, number):
                if max_moves is None or moves + moved <= max_moves:
                    yield from extend(rest, number + 1, [*line, station], moves + moved)

    return extend(tuple(range(len(tasks))), 1, [], 0)


def optimum(arguments):
    """The fewest stations or, if they are given, the shortest cycle time. None if there is no valid line."""
    lines = valid_lines(**arguments)
    if "stations" not in arguments:
        return min(map(len, lines), default=None)
    return min((max(needed(each, arguments["service_level"]) for each in line) for line in lines), default=None)


def best_fitness(arguments, problem, stations):
    """The highest F of all lines with this many stations, and all their sequences."""
    times = [[float(time) for time in task.times] for task in problem.tasks]
    sequences = set(permutations(m for m, count in enumerate(problem.mix) for _ in range(count)))
    lines = [line for line in valid_lines(**arguments) if len(line) == stations]
    figures = (
        figures_of(
            [[problem.index[task.id] for task in each] for each in line], sequence, times, arguments["cycle_time"]
        )
        for line in lines
        for sequence in sequences
    )
    return max(eta_avg - 100 * (makespan / problem.reference_makespan - 1) for eta_avg, makespan in figures)
