"""The precedence graph, grouped by station."""

from itertools import pairwise

import numpy as np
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
from .style import FONT, SMALL, Key

_LOWEST_ROW = 14.0  # points
_TALLEST_BOX = 24.0
_WIDEST_BOX = 120.0
_ARC = "#8593a3"

Point = tuple[float, float]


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
    graphed = graphed and row_points >= _LOWEST_ROW
    keys = _rows(outcome, ax, numbers, row_points) if graphed else _dots(outcome, ax, numbers)
    if keys:
        style.legend(ax, keys)
    return ax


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
    ax.set(xlim=(0, 1), xticks=[], yticks=numbers, ylabel="Station")
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    style.boxes(ax, 0, np.array(numbers) - 0.46, 1, 0.92, facecolors=PAPER, linewidths=0, zorder=0)
    width = style.size(ax)[0]
    height = min(_TALLEST_BOX if any(task.name for task in outcome.problem.tasks) else 15, 0.6 * row_points)
    centres: dict[str, Point] = {}
    reach: dict[str, float] = {}  # half the width of each task's box, as a share of the row
    for number, tasks in enumerate(outcome.stations, 1):
        slot = width / max(1, len(tasks))
        for place, task in enumerate(tasks):
            wanted = _WIDEST_BOX if task.name else max(24, style.text_width(task.id[:30]) + 10)
            centres[task.id] = ((place + 0.5) / len(tasks), number)
            reach[task.id] = min(wanted, max(0.7 * slot, slot - 12)) / width / 2
    shown = [task for number in numbers for task in outcome.stations[number - 1]]
    for number in numbers:
        if not outcome.stations[number - 1]:
            style.label(ax, 0.5, number, outcome.state(number), color=MUTED, fontsize=FONT)
    if shown:
        x, y = np.array([centres[task.id] for task in shown]).T
        half, rise = np.array([reach[task.id] for task in shown]), height / row_points
        look = {"facecolors": "white", "edgecolors": TINTS[2], "linewidths": 0.7, "zorder": 3}
        style.boxes(ax, x - half, y - rise / 2, 2 * half, rise, **look)
    for task in shown:
        _name(ax, task, centres[task.id], 2 * reach[task.id] * width - 4, height, row_points)
    return _arrows(outcome, ax, numbers, centres, reach, height / row_points / 2)


def _name(ax: Axes, task: Task, centre: Point, room: float, height: float, row_points: float) -> None:
    x, y = centre
    if room < 4 * SMALL and style.text_width(task.id) > room + 3:
        return
    task_id = task.id if room < 4 * SMALL else style.shortened(task.id, room)
    if not task.name or room < 4 * SMALL:
        style.label(ax, x, y, task_id)
    elif height >= 2.6 * SMALL:
        style.label(ax, x, y - 0.65 * SMALL / row_points, task_id, weight="bold")
        style.label(ax, x, y + 0.65 * SMALL / row_points, style.shortened(task.name, room))
    else:
        style.label(ax, x, y, style.shortened(f"{task.id} {task.name}", room))


def _arrows(
    outcome: Outcome, ax: Axes, numbers: range, centres: dict[str, Point], reach: dict[str, float], rise: float
) -> list[Key]:
    neighbours = {pair for tasks in outcome.plan.stations for pair in pairwise(tasks)}
    curves: dict[bool, list[Path]] = {False: [], True: []}
    heads: dict[tuple[bool, str], set[Point]] = {}
    for before, after, broken in _arcs(outcome):
        (x0, y0), (x1, y1) = centres[before], centres[after]
        if y0 not in numbers and y1 not in numbers:
            continue
        if (before, after) in neighbours:
            start, end = (x0 + reach[before], y0), (x1 - reach[after], y1)
            points, head = [start, start, end, end], ">"
        elif y0 == y1:
            arch = y0 - rise - (0.5 - rise) * 1.2
            points, head = [(x0, y0 - rise), (x0, arch), (x1, arch), (x1, y1 - rise)], "v"
        else:
            down = 1 if y1 > y0 else -1
            y0, y1 = y0 + down * rise, y1 - down * rise
            bend = down * min(1.0, 0.7 * abs(y1 - y0))
            points, head = [(x0, y0), (x0, y0 + bend), (x1, y1 - bend), (x1, y1)], "v" if down > 0 else "^"
        curves[broken].append(Path(points, [Path.MOVETO, Path.CURVE4, Path.CURVE4, Path.CURVE4]))
        heads.setdefault((broken, head), set()).add(points[-1])
    thin = 0.8 if len(curves[False]) < 150 else 0.5
    for broken, paths in curves.items():
        look = {"edgecolors": ALARM if broken else _ARC, "linewidths": 1.6 if broken else thin}
        lines = PathCollection(paths, facecolors="none", transform=ax.transData, zorder=1 + broken, **look)
        ax.add_collection(lines, autolim=False)
    for (broken, head), tips in heads.items():
        # A caret's tip lies on its point, where a triangle would be centred on it.
        caret = {">": 5, "^": 6, "v": 7}[head]
        x, y = zip(*sorted(tips), strict=True)
        ax.plot(
            x,
            y,
            linestyle="",
            marker=caret,
            markersize=4,
            markeredgewidth=0,
            color=ALARM if broken else MUTED,
            zorder=4,
        )
    return [(Line2D([], [], color=ALARM, linewidth=1.6), "broken precedence")] if curves[True] else []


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
            look = {"markersize": size, "markeredgewidth": 0, "color": colour, "rasterized": len(pairs) > 3000}
            keys.append((ax.plot(*zip(*sorted(pairs), strict=True), marker, **look)[0], name))
    return [*keys, (diagonal, "both at one station")]
