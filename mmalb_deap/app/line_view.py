"""What the page shows of a reading: its doubts, its settings and its tasks. None of it changes with a move."""

import re
from fractions import Fraction
from operator import mul
from typing import Any

from ..errors import listing
from ..formats.account import Draft
from ..formats.hints import ROW_ROLES
from ..formats.values.headers import ROLES
from ..line import graph
from ..line.numbers import exact, show
from ..line.problem import Problem
from ..report import amounts, wording
from ..report.palette import ink_on, model_colours
from ..text import printable
from . import answering
from .phrases import sentence
from .reading import Reading
from .work import Settings

_MOST_LISTED = 200
_LONGEST_QUOTE = 40


def line_view(reading: Reading) -> dict[str, Any]:
    account, problem, draft = reading.account, reading.problem, reading.draft or reading.whole
    notes = [*(account.notes if account else ()), *(problem.notes if problem else ())]
    return {
        "key": reading.key,
        "error": "" if reading.doubts else sentence(reading.error),
        "doubts": [
            {
                "place": doubt.place.to_dict(),
                "where": reading.worded(sentence(", ".join(filter(None, (str(doubt.place), doubt.about))))),
                "question": reading.worded(sentence(doubt.question)),
                "choices": [choice.label for choice in doubt.choices],
                "topic": doubt.topic,
            }
            for doubt in reading.doubts[:_MOST_LISTED]
        ],
        "doubtCount": len(reading.doubts),
        "answers": [given.label for given in answering.given(reading.answers)],
        "notes": list(map(reading.worded, notes)),
        "setAside": [
            {
                "place": one.place.to_dict(),
                "where": sentence(
                    str(one.place._replace(sheet="") if one.place.sheet == account.sheet else one.place)
                ),
                "text": printable(one.text[:_LONGEST_QUOTE]) + "…" * (len(one.text) > _LONGEST_QUOTE),
                "reason": reading.worded(one.reason),
            }
            for one in (account.set_aside[:_MOST_LISTED] if account else ())
            if account
        ],
        "columnRoles": [*ROLES, answering.TICKS],
        "rowRoles": ROW_ROLES,
        "form": draft and _form(reading, draft),
        **(_line(problem, draft) if problem and draft else {"tasks": None}),
    }


def _form(reading: Reading, draft: Draft) -> dict[str, Any]:
    """The settings that hold, as text: those that were typed, and else the file's."""
    of_file = {key: _typed(value) for key, value in draft.settings.items() if key in Settings.model_fields}
    demand = (reading.whole or draft).settings.get("demand") or {}
    if not isinstance(demand, dict):
        demand = dict(zip(draft.models, demand, strict=False))
    values = {**of_file, **reading.settings.given(), "demand": {**_typed(demand), **reading.settings.demand}}
    for key in ("cycle_time", "shift_time", "window"):
        # Only `typed` is sent back, so what holds stays exact until the field is edited.
        if re.fullmatch(r"\d+/[1-9]\d*", values.get(key) or ""):
            mark = "," if reading.answers.decimal in ("comma", ",") else "."
            values[key] = amounts.number(Fraction(values[key])).replace(".", mark)
    return {
        "values": values,
        "unit": amounts.unit_in_words(draft.unit),
        "typed": reading.settings.given(),
        "models": (reading.whole or draft).models,
        "hasDeviations": any(task.std_dev for task in draft.tasks),
        "hasMachines": any(task.machine for task in draft.tasks),
        "hasToday": any(task.current_station for task in draft.tasks),
    }


def _typed(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _typed(item) for key, item in value.items()}
    if isinstance(value, Fraction):
        return show(value) if exact(show(value), "a setting") == value else str(value)
    return value if value is None or isinstance(value, bool) else str(value)


def _line(problem: Problem, draft: Draft) -> dict[str, Any]:
    colours = model_colours(len(problem.models))
    successors = graph.reverse(problem.predecessors)
    least = (
        f"The work alone needs {amounts.count(problem.least_stations, problem.counted)}."
        if problem.least_stations
        else ""
    )
    takt = f"A unit every {amounts.time(problem.cycle_time, draft.unit)}. " if problem.cycle_time else ""
    if problem.cycle_time and problem.demand and "shift_time" in draft.settings:
        working = amounts.working_time(problem.cycle_time * sum(problem.demand), draft.unit)
        takt = f"{amounts.number(sum(problem.demand))} units in {working}. {takt}"
    return {
        "summary": f"{amounts.count(len(problem.tasks), 'task')}, {amounts.count(len(problem.models), 'model')}",
        "target": takt + least,
        "canSolve": bool(problem.cycle_time or problem.stations),
        "moving": problem.moving,
        "models": [
            {"name": model, "colour": colour, "ink": ink_on(colour), "about": _about_model(problem, at)}
            for at, (model, colour) in enumerate(zip(problem.models, colours, strict=True))
        ],
        "tasks": [
            {
                "id": task.id,
                "name": printable(task.name),
                **series([*task.times, sum(map(mul, problem.shares, task.times))]),
                "after": task.predecessors,
                "before": [problem.tasks[later].id for later in successors[index]],
                "rules": wording.zoning(task),
                "machine": task.machine,
                "today": task.current_station,
            }
            for index, task in enumerate(problem.tasks)
        ],
    }


def _about_model(problem: Problem, model: int) -> str:
    skipped = [task.id for task in problem.tasks if not task.times[model]]
    tasks = f"skips task{'s' * (len(skipped) > 1)} {listing(skipped, 6)}" if skipped else "has every task"
    return f"demand {amounts.number(problem.demand[model])}, {tasks}" if problem.demand else tasks


def series(times: list[Any]) -> dict[str, Any]:
    """A time for each model and then their mean: as numbers to draw, and as text to read."""
    return {
        "times": list(map(float, times)),
        "texts": [*map(amounts.number, times[:-1]), amounts.brief(float(times[-1]))],
    }
