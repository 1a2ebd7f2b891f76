"""A warm start: the plans that a search is given, as individuals."""

from collections.abc import Callable, Iterable
from typing import Any

from deap import base

from ..errors import InputError, listing
from ..line.mix import level_sequence
from ..line.plan import Plan
from ..line.problem import Problem
from ..plugin import validity
from ..plugin.individual import Individual
from .result import Result

Start = Plan | Result | Individual


def starters(
    start: Start | Iterable[Start] | None, problem: Problem, toolbox: base.Toolbox, note: Callable[[str], None]
) -> list[Individual]:
    """A plan that is not valid for the line still lends its order of tasks."""
    several = isinstance(start, Iterable) and not isinstance(start, str)
    given: list[Any] = [] if start is None else list(start) if several else [start]  # type: ignore[arg-type]
    individuals = []
    for number, each in enumerate(given, 1):
        name = f"start {number}" if len(given) > 1 else "start"
        each = each.plan if isinstance(each, Result) else each
        if isinstance(each, Individual):
            if fault := validity.chromosome_fault(problem, each):
                raise InputError(f"{name} is no individual of this line: {fault}")
            if each.station_sizes is None or validity.plan_of(problem, each).violations:
                individuals.append(Individual(each.tasks, each.models))
                continue
            each = validity.plan_of(problem, each)
        if not isinstance(each, Plan):
            raise InputError(f"{name} must be a Plan, such as a result's `plan` or read_plan() gives, not {each!r}")
        individuals.append(_from_plan(each, name, problem, toolbox, note))
    return individuals


def _from_plan(
    plan: Plan, name: str, problem: Problem, toolbox: base.Toolbox, note: Callable[[str], None]
) -> Individual:
    known = [problem.index[task] for station in plan.stations for task in station if task in problem.index]
    if not known:
        raise InputError(f"{name} is a plan for another line: it has none of these tasks")
    level = level_sequence(problem.mix)
    same_mix = sorted(plan.sequence) == sorted(problem.models[model] for model in level)
    here = Plan(problem, plan.stations, plan.sequence if same_mix else None)
    if not here.violations:
        return toolbox.encode(here)
    note(f"The {name} plan is not valid for this line, so only its order is used: {listing(here.violations, 1)}.")
    return Individual(dict.fromkeys([*known, *range(len(problem.tasks))]), map(problem.models.index, here.sequence))
