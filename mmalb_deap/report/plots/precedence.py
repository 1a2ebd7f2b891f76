"""The precedence graph, grouped by station."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import markers
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.lines import Line2D
from matplotlib.path import Path

from ...line.plan import Plan
from ...line.task import Task
from ...search.result import Result
from ..outcome import Outcome
from ..palette import ALARM, INK, MUTED, PAPER, TINTS
from . import style
from .routes import Box, routes, within_row
from .style import FONT, SMALL, Key

_LOWEST_ROW = 14.0  # points
_TALLEST_BOX = 24.0
_WIDEST_BOX = 120.0
_MOST_ARCS = 1000
_ARC = "#8593a3"


def plot_precedence(
    plan: Plan | Result, ax: Axes | None = None, *, stations: tuple[int, int] | None = None
) -> Axes:
    """Draw a row for each station with its tasks in working order, and an arrow for each precedence.

    `stations=(first, last)` shows a part of the line. Where rows would be too low to read, each
    precedence is a dot at the stations of its two tasks instead.
    """
    outcome = Outcome(plan)
    numbers = style.span(stations, len(outcome.plan.stations))
    return draw(outcome, style.axes(ax, min(10, 1 + 0.6 * len(numbers))), numbers)


def draw(outcome: Outcome, ax: Axes, numbers: range, graphed: bool = True) -> Axes:
    ax.set_ylim(numbers[-1] + 0.5, numbers[0] - 0.5)
    row_points = style.size(ax)[1] / len(numbers)
    graphed = graphed and row_points >= _LOWEST_ROW and is_sparse(outcome, numbers)
    if keys := _rows(outcome, ax, numbers, row_points) if graphed else _dots(outcome, ax, numbers):
        style.legend(ax, keys)
    return ax


def is_sparse(outcome: Outcome, numbers: range) -> bool:
    """Whether these stations have few enough arcs for the eye to follow."""
    return sum(len(task.predecessors) for number in numbers for task in outcome.stations[number - 1]) <= _MOST_ARCS


def _arcs(outcome: Outcome) -> list[tuple[str, str, bool]]:
    """Each precedence between placed tasks, and whether the plan breaks it."""
    place = {task.id: n for n, task in enumerate(task for tasks in outcome.stations for task in tasks)}
    return [
        (before, task.id, place[before] > place[task.id])
        for task in outcome.problem.tasks
        for before in task.predecessors
        if before in place and task.id in place
    ]


def _rows(outcome: Outcome, ax: Axes, numbers: range, row_points: float) -> list[Key]:
    width = style.size(ax)[0]
    ax.set(xlim=(0, width), xticks=[], yticks=numbers, ylabel="Station")
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    style.boxes(ax, 0, np.array(numbers) - 0.47, width, 0.94, facecolors=PAPER, linewidths=0, zorder=0)
    named = any(task.name for task in outcome.problem.tasks)
    height = min(_TALLEST_BOX if named else 16, 0.6 * row_points)
    rows = [_boxes(tasks, number, width, named) for number, tasks in enumerate(outcome.stations, 1)]
    for number in numbers:
        if not rows[number - 1]:
            style.label(ax, width / 2, number, outcome.state(number), color=MUTED, fontsize=FONT)
            continue
        x, _, reach = np.array(rows[number - 1]).T
        look = {"facecolors": "white", "edgecolors": TINTS[2], "linewidths": 0.8, "zorder": 3}
        style.boxes(ax, x - reach, number - height / row_points / 2, 2 * reach, height / row_points, **look)
        for task, box in zip(outcome.stations[number - 1], rows[number - 1], strict=True):
            _name(ax, task, box, height, row_points)
    return _arrows(outcome, ax, numbers, rows, height / row_points / 2)


def _boxes(tasks: list[Task], number: int, width: float, named: bool) -> list[Box]:
    slot = min(width / max(1, len(tasks)), 1.3 * _WIDEST_BOX if named else _WIDEST_BOX)
    widest = min(_WIDEST_BOX, max(0.7 * slot, slot - 18))
    boxes = []
    for place, task in enumerate(tasks):
        wanted = max(
            28,
            *(
                style.text_width(text[:40], FONT if text is task.id else SMALL) + 10
                for text in (task.id, task.name)
            ),
        )
        boxes.append(Box(width / 2 + (place - (len(tasks) - 1) / 2) * slot, number, min(wanted, widest) / 2))
    return boxes


def _name(ax: Axes, task: Task, box: Box, height: float, row_points: float) -> None:
    room = 2 * box.reach - 4
    if room < 3 * SMALL:
        if style.text_width(task.id) <= room + 3:
            style.label(ax, box.x, box.row, task.id)
    elif not task.name:
        font = FONT if height >= 1.4 * FONT else SMALL
        style.label(ax, box.x, box.row, style.shortened(task.id, room, font), fontsize=font)
    elif height >= 2.6 * SMALL:
        step = 0.65 * SMALL / row_points
        style.label(ax, box.x, box.row - step, style.shortened(task.id, room / 1.15), weight="bold")
        style.label(ax, box.x, box.row + step, style.shortened(task.name, room))
    else:
        style.label(ax, box.x, box.row, style.shortened(f"{task.id} {task.name}", room))


def _arrows(outcome: Outcome, ax: Axes, numbers: range, rows: list[list[Box]], rise: float) -> list[Key]:
    box_of = {
        task.id: box for pair in zip(outcome.stations, rows, strict=True) for task, box in zip(*pair, strict=True)
    }
    neighbours = {pair for row in rows for pair in pairwise(row)}
    arcs = [(box_of[before], box_of[after], broken) for before, after, broken in _arcs(outcome)]
    arcs = [(start, end, broken) for start, end, broken in arcs if start.row in numbers or end.row in numbers]
    across = iter(
        routes([(start, end) for start, end, _ in arcs if start.row != end.row], rows, rise, ax.get_xlim()[1])
    )
    paths: dict[bool, list[Path]] = defaultdict(list)
    tips: dict[tuple[bool, int], list[np.ndarray]] = defaultdict(list)
    for start, end, broken in arcs:
        beside = (start, end) in neighbours
        path = next(across) if start.row != end.row else within_row(start, end, rise, beside)
        paths[broken].append(path)
        # A caret's tip lies on its point, where a triangle would be centred on it.
        caret = markers.CARETRIGHT if beside else markers.CARETUP if end.row < start.row else markers.CARETDOWN
        tips[broken, caret].append(np.asarray(path.vertices)[-1])
    for broken, group in paths.items():
        look: dict[str, Any] = {"edgecolors": ALARM if broken else _ARC, "linewidths": 1.6 if broken else 0.7}
        lines = PathCollection(group, facecolors="none", transform=ax.transData, zorder=1 + broken, **look)
        ax.add_collection(lines, autolim=False)
    for (broken, caret), points in tips.items():
        colour = ALARM if broken else MUTED
        x, y = np.array(points).T
        ax.plot(x, y, linestyle="", marker=caret, markersize=4, markeredgewidth=0, color=colour, zorder=4)
    return [(Line2D([], [], color=ALARM, linewidth=1.6), "broken precedence")] if True in paths else []


def _dots(outcome: Outcome, ax: Axes, numbers: range) -> list[Key]:
    ax.set(xlim=(numbers[0] - 0.5, numbers[-1] + 0.5), xlabel="Station of the later task")
    ax.set(ylabel="Station of the earlier task", xticks=style.ticks(numbers, 12), yticks=style.ticks(numbers, 10))
    ax.grid(color=PAPER)
    (diagonal,) = ax.plot([numbers[0], numbers[-1]], [numbers[0], numbers[-1]], color=INK, linewidth=0.5)
    station_of, arcs = outcome.plan.station_of, _arcs(outcome)
    keys: list[Key] = []
    for wanted, marker, colour, name in (
        (False, "o", TINTS[2], "precedence"),
        (True, "X", ALARM, "broken precedence"),
    ):
        if pairs := {(station_of[after], station_of[before]) for before, after, broken in arcs if broken == wanted}:
            size = 7 if wanted else 3 if len(pairs) < 3000 else 1.5
            look: dict[str, Any] = {
                "markersize": size,
                "markeredgewidth": 0,
                "color": colour,
                "rasterized": len(pairs) > 3000,
            }
            keys.append((ax.plot(*zip(*sorted(pairs), strict=True), marker, **look)[0], name))
    return [*keys, (diagonal, "both at one station")]
