"""Task tables."""

from fractions import Fraction
from typing import Any

from ..line.task import Task
from .cells import Sheet
from .draft import Account, Draft, Hints
from .zones import stations_in

_ROLES = ("task", "name", "predecessors", "allowed stations", "together", "apart", "current station", "std dev")


def read_tables(sheets: list[Sheet], hints: Hints) -> Draft:
    header, *rows = [row for row in sheets[0].rows if sum(map(bool, row)) > 1]
    models = [name for name in header if name not in _ROLES]
    tasks = []
    settings: dict[str, Any] = {}
    for cells in (dict(zip(header, row, strict=True)) for row in rows):
        times = [Fraction(cells[model] or 0) for model in models]
        if cells["task"] == "Demand":
            settings["demand"] = times
        elif cells["task"] == "Cycle time":
            settings["cycle_time"] = sum(times) / len(times)
        else:
            task = Task(
                cells["task"],
                times,
                cells["predecessors"].split(),
                name=cells.get("name", ""),
                allowed_stations=stations_in(cells.get("allowed stations", "")),
                together=cells.get("together"),
                apart=cells.get("apart", "").split(),
                current_station=int(cells.get("current station") or 0) or None,
                std_dev=cells.get("std dev") or (),
            )
            tasks.append(task)
    return Draft(tasks, models, settings, Account("CSV", used={"times": models}))
