"""What is wrong with a line as it is given: each argument of `Problem`, and then its tasks taken together."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from operator import mul
from string import ascii_uppercase
from typing import TYPE_CHECKING

from ..errors import InputError, listing, refuse, suggestion
from . import graph
from .limits import MOST_COPIES, MOST_MODELS, MOST_TASKS
from .numbers import Number, at_least, exact, show, whole
from .pace import streaks
from .rules import COPIES_HINT
from .task import Task

if TYPE_CHECKING:
    from .problem import Problem

_MOST_SUGGESTIONS = 20


def checked_models(tasks: tuple[Task, ...], models: Iterable[str] | None) -> tuple[str, ...]:
    if not 1 <= len(tasks) <= MOST_TASKS:
        raise InputError(f"a line has 1 to {MOST_TASKS:,} tasks, and this one has {len(tasks):,}")
    refuse([f"a task must be a Task, not {task!r}" for task in tasks if not isinstance(task, Task)])
    if models is None:
        models = [ascii_uppercase[m] if m < 26 else f"M{m + 1}" for m in range(len(tasks[0].times))]
    names = (models,) if isinstance(models, str) else tuple(map(str, models))
    if not 1 <= len(names) <= MOST_MODELS:
        raise InputError(f"a line has 1 to {MOST_MODELS} models, and this one has {len(names):,}")
    if len(set(names)) < len(names) or not all(name.strip() for name in names):
        raise InputError(f"each model needs a name of its own, but they are called {listing(map(repr, names))}")
    refuse(
        [
            f"{task.label} has {len(task.times)} times for the {len(names)} models {listing(names)}"
            for task in tasks
            if len(task.times) != len(names)
        ]
    )
    return names


def checked_demand(
    demand: Mapping[str, Number] | Iterable[Number] | None, models: tuple[str, ...]
) -> tuple[Fraction, ...] | None:
    if demand is None:
        return None
    if isinstance(demand, Mapping):
        by_name = {str(model): volume for model, volume in demand.items()}
        refuse(
            [
                f"the demand names {name!r}, but the models are {listing(models)}.{suggestion(name, models)}"
                for name in by_name
                if name not in models
            ]
        )
        refuse([f"the demand leaves out model {model!r}" for model in models if model not in by_name])
        demand = [by_name[model] for model in models]
    given = list(demand) if isinstance(demand, Iterable) and not isinstance(demand, str) else []
    if len(given) != len(models):
        raise InputError(f"the demand needs a number for each of the models {listing(models)}, not {demand!r}")
    volumes = {model: exact(given[m], f"the demand for model {model!r}") for m, model in enumerate(models)}
    refuse(
        [
            f"the demand for model {model!r} is 0. Leave out a model that is not built, with --models."
            for model, volume in volumes.items()
            if not volume
        ]
    )
    return tuple(volumes.values())


def checked_service_level(value: float, tasks: tuple[Task, ...]) -> float:
    level = float(exact(value, "the service level"))
    if not 0.5 <= level < 1:
        raise InputError(f"the service level is a probability from 0.5 to below 1, such as 0.95, not {value}")
    if not any(task.std_dev for task in tasks):
        raise InputError("a service level needs the deviation of the task times, in a column 'std dev'")
    return level


def checked_balance_on(value: str | None, window: object, service_level: float | None) -> str | None:
    """None stands for the default, "each"."""
    if value not in (None, "each", "mean"):
        raise InputError(f"--balance-on is 'each' or 'mean', not {value!r}")
    if value and window is not None:
        raise InputError("give --window or --balance-on, not both: a window decides by itself what a station holds")
    if service_level is not None and (value == "mean" or window is not None):
        raise InputError(
            "a service level cannot be used with --window or --balance-on mean. It is the chance that one unit "
            "keeps the cycle time, and on a moving line a unit's delay carries over to the next."
        )
    return "mean" if value == "mean" else None


def checked_switch(value: object, name: str) -> bool:
    if value not in (None, True, False):
        raise InputError(f"{name} is True or False, not {value!r}. The long tasks decide on the number of copies.")
    return bool(value)


def checked_max_machines(value: int, tasks: tuple[Task, ...]) -> int:
    if not any(task.machine for task in tasks):
        raise InputError(
            "a limit on machines needs each task's kind of machine, in a column 'machine'. "
            "If the column has another header, give --column machine=HEADER."
        )
    return whole(value, "the limit on machines", 1, MOST_TASKS)


def checked_max_moves(value: int, tasks: tuple[Task, ...]) -> int:
    if not any(task.current_station for task in tasks):
        raise InputError("a limit on moves needs today's line, in a column 'current station'")
    return whole(value, "the limit on moves", 0, 10**9)


def id_faults(problem: "Problem") -> list[str]:
    faults: list[str] = []
    first: dict[str, Task] = {}
    for task in problem.tasks:
        if task.id in first:
            origin = first[task.id].origin
            faults.append(f"{task.label} is listed twice" + (f", first in {origin}" if origin else ""))
        first.setdefault(task.id, task)
    for task in problem.tasks:
        for before in task.predecessors:
            if before not in first:
                hint = suggestion(before, first) if len(faults) < _MOST_SUGGESTIONS else ""
                faults.append(f"{task.label} has the unknown predecessor {before!r}.{hint}")
    return faults


def time_faults(problem: "Problem") -> list[str]:
    faults = [
        f"model {model!r} has no work: all its times are 0"
        for m, model in enumerate(problem.models)
        if not any(task.times[m] for task in problem.tasks)
    ]
    if problem.cycle_time is not None and problem.parallel_stations:
        faults += [
            f"{task.label} takes {show(max(task.times))}, more than {MOST_COPIES} times the cycle time "
            f"{show(problem.cycle_time)}. Are both in the same unit?"
            for task in problem.tasks
            if max(task.times) > MOST_COPIES * problem.cycle_time
        ]
    elif problem.cycle_time is not None and not problem.moving:
        too_long = [
            f"{task.label} takes {show(time)}{f' on model {model!r}' if len(problem.models) > 1 else ''}, "
            f"longer than the cycle time {show(problem.cycle_time)}"
            for task in problem.tasks
            for model, time in zip(problem.models, task.times, strict=True)
            if time > problem.cycle_time
        ]
        if too_long:
            too_long[-1] += f".{_moving_hint(problem, problem.cycle_time)} {COPIES_HINT}"
        faults += too_long
    return faults


def _moving_hint(problem: "Problem", cycle_time: Fraction) -> str:
    if any(sum(map(mul, problem.shares, task.times)) > cycle_time for task in problem.tasks):
        return ""
    longest = map(max, zip(*(task.times for task in problem.tasks), strict=True))
    window = cycle_time + max(map(mul, streaks(problem.mix), (time - cycle_time for time in longest)))
    return (
        " On a moving line a heavy unit may run over: "
        f"give --window {show(at_least(window))} or longer, or --balance-on mean."
    )


def loop_faults(problem: "Problem") -> list[str]:
    loop = [problem.tasks[index] for index in graph.find_loop(problem.predecessors)]
    if not loop:
        return []
    steps = [task.id + (f" ({task.origin})" if task.origin else "") for task in loop]
    return [f"the precedence has a loop, so no task of it can start: {' -> '.join([*steps, loop[0].id])}"]
