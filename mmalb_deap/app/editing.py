"""Changes to a plan by hand, and what the library says of each before it is made."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from ..errors import InputError, listing, refuse
from ..line import graph
from ..line.limits import MOST_STATIONS
from ..line.plan import Plan, todays_plan
from ..line.problem import Problem
from ..report import amounts
from .phrases import sentence
from .work import Arrangement


def arrangement_of(plan: Plan) -> Arrangement:
    return Arrangement(stations=list(map(list, plan.stations)), sequence=list(plan.sequence))


def plan_of(problem: Problem, arrangement: Arrangement | None) -> Plan | None:
    """The arrangement on this line, which may have changed since. Without one that suits, it is today's line."""
    stations = [
        [task for task in tasks if task in problem.index] for tasks in (arrangement.stations if arrangement else [])
    ]
    if arrangement is None or not any(stations):
        return todays_plan(problem)
    same_mix = Counter(arrangement.sequence) == dict(zip(problem.models, problem.mix, strict=True))
    return Plan(problem, _trimmed(stations), arrangement.sequence if same_mix else None)


def group_of(problem: Problem, task: str) -> list[str]:
    """A task and all that has to share its station, which is therefore moved and pinned with it."""
    if task not in problem.index:
        raise InputError(f"the line has no task {task!r}")
    block = next(block for block in problem.blocks if problem.index[task] in block.tasks)
    return [problem.tasks[index].id for index in block.tasks]


def moved(plan: Plan, tasks: list[str], number: int) -> Plan:
    """They come last at station `number`, unless a task there waits for them. One past the end is a new station."""
    if not 1 <= number <= (last := min(len(plan.stations) + 1, MOST_STATIONS)):
        raise InputError(f"a station is a number from 1 to {last}, not {number}")
    stations = [*_without(plan, tasks), []]
    stations[number - 1] = _in_working_order(plan.problem, [*stations[number - 1], *tasks])
    return Plan(plan.problem, _trimmed(stations), plan.sequence)


def with_station(plan: Plan, number: int) -> Plan:
    """An empty station takes this number, and the later ones move up."""
    if not 1 <= number <= len(plan.stations) < MOST_STATIONS:
        raise InputError(f"no station can be put before station {number}")
    return Plan(plan.problem, [*plan.stations[: number - 1], (), *plan.stations[number - 1 :]], plan.sequence)


def without_station(plan: Plan, number: int) -> Plan:
    if not 1 <= number <= len(plan.stations) or plan.stations[number - 1]:
        raise InputError(f"station {number} is not an empty station of this plan")
    return Plan(plan.problem, [*plan.stations[: number - 1], *plan.stations[number:]], plan.sequence)


def places(plan: Plan, task: str, numbers: Iterable[int]) -> dict[str, Any]:
    """The span of stations that the order of work leaves a task, and a verdict on each of `numbers`.

    Each verdict comes from making the move and checking the whole plan, so no rule is written down twice.
    """
    problem, tasks = plan.problem, group_of(plan.problem, task)
    others = [other for other in problem.tasks if other.id not in tasks and other.id in plan.station_of]
    needed = {before for member in tasks for before in problem.tasks[problem.index[member]].predecessors}
    first = max((plan.station_of[other.id] for other in others if other.id in needed), default=1)
    later = [plan.station_of[other.id] for other in others if not set(tasks).isdisjoint(other.predecessors)]
    last = min(later, default=len(plan.stations) + 1)
    # What is wrong even without these tasks is not their doing.
    anyway = set(Plan(problem, _without(plan, tasks), plan.sequence).violations) if others else set()
    verdicts = {}
    for number in numbers:
        after = moved(plan, tasks, number)
        broken = [sentence(amounts.rounded(text)) for text in after.violations if text not in anyway]
        if after.exact_cycle_time > plan.exact_cycle_time:
            broken.append(f"The cycle time would rise to {amounts.number(after.cycle_time)}")
        if after.headcount - after.station_count > plan.headcount - plan.station_count:
            broken.append(f"The line would need {after.headcount} workers")
        kind = "order" if not first <= number <= last else "breaks" if broken else "fits"
        verdicts[number] = {"kind": kind, "reasons": broken[:3], "copies": after.copies[number - 1]}
    return {"tasks": tasks, "first": first, "last": last, "verdicts": verdicts}


def pins_of(plan: Plan | None, pins: Iterable[str]) -> dict[str, int]:
    return {task: plan.station_of[task] for task in pins if task in plan.station_of} if plan else {}


def pinned(problem: Problem, pins: Mapping[str, int]) -> Problem:
    """The line in which each pinned task is allowed only at its station."""
    if not pins:
        return problem
    refuse(
        [
            f"task {task.id!r} is pinned at station {pins[task.id]}, but allowed only at {listing(zone)}"
            for task in problem.tasks
            if (zone := task.allowed_stations) and pins.get(task.id, zone[0]) not in zone
        ]
    )
    tasks = [task.replace(allowed_stations=pins[task.id]) if task.id in pins else task for task in problem.tasks]
    try:
        return problem.replace(tasks=tasks)
    except InputError as error:
        raise InputError(f"no plan can keep these pins: {error}") from None


def _without(plan: Plan, tasks: list[str]) -> list[list[str]]:
    leaving = set(tasks)
    return [[task for task in station if task not in leaving] for station in plan.stations]


def _trimmed(stations: list[list[str]]) -> list[list[str]]:
    return stations[: max(number for number, tasks in enumerate(stations, 1) if tasks)]


def _in_working_order(problem: Problem, tasks: list[str]) -> list[str]:
    place = {problem.index[task]: position for position, task in enumerate(tasks)}
    earlier = [[place[before] for before in problem.predecessors[task] if before in place] for task in place]
    return [tasks[position] for position in graph.topological_order(earlier)]
