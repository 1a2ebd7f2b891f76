"""The Yamazumi chart: the tasks of each station, stacked for each model, against the cycle time."""

import textwrap
from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ...line.plan import Plan
from ...line.task import Task
from ...search.result import Result
from .. import amounts
from ..outcome import Outcome
from ..palette import ALARM, INK, MUTED, PAPER, TINTS, ink_on, model_colours
from . import style
from .style import FONT, SMALL, Key

_GROUP = 0.82  # the share of a station's width that its bars take
_THINNEST_BAR = 3.0  # points
_MARGIN = "#c9cfd6"


def plot_yamazumi(plan: Plan | Result, ax: Axes | None = None, *, stations: tuple[int, int] | None = None) -> Axes:
    """Stack each station's tasks, a bar for each model, against the cycle time.

    `stations=(first, last)` shows a part of the line. Where bars would be too thin to read, the chart
    shows each station's heaviest, average and lightest load instead. A station with copies shows the load for
    each of its workers.
    """
    outcome = Outcome(plan)
    numbers = style.span(stations, len(outcome.stations))
    return draw(outcome, style.axes(ax), numbers, {move.task for move in outcome.plan.moves}, ceiling(outcome))


def ceiling(outcome: Outcome) -> float:
    highest = max(outcome.plan.cycle_time, float(outcome.worker_needed.max()))
    # A window far above every load would only flatten the chart.
    window = outcome.plan.window or 0
    return 1.15 * max(highest, window if window < 1.5 * highest else 0)


def draw(
    outcome: Outcome, ax: Axes, numbers: range, moving: Collection[str], top: float, stacked: bool = True
) -> Axes:
    """`numbers` may run past the line's end and `top` above its loads, so that two charts can share a scale."""
    cycle_time, models = outcome.plan.cycle_time, len(outcome.problem.models)
    width = style.size(ax)[0]
    load = "Load for each worker" if outcome.problem.parallel_stations else "Load"
    ax.set(xlim=(numbers[0] - 0.5, numbers[-1] + 0.5), ylim=(0, top), xlabel="Station", ylabel=load)
    present = range(numbers.start, min(numbers.stop, len(outcome.stations) + 1))
    room = width * len(present) / len(numbers)
    ax.set_xticks(ticks := style.ticks(present, int(room / style.text_width(f"{numbers[-1]}  ", FONT + 2))))
    if outcome.copies.max() > 1:
        ax.set_xticklabels([style.with_copies(number, outcome.copies[number - 1], "\n") for number in ticks])
    ax.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    ax.tick_params(axis="x", length=0)
    ax.grid(axis="y", color=PAPER)
    bar_points = width / len(numbers) * _GROUP / models
    if stacked and bar_points >= _THINNEST_BAR:
        keys = _stacks(outcome, ax, present, moving, bar_points)
    else:
        keys = _profile(outcome, ax, present)
    line = ax.axhline(cycle_time, color=INK, linewidth=1.1, linestyle=(0, (4, 2)), zorder=5)
    keys.append((line, f"cycle time {amounts.number(cycle_time)}"))
    if (window := outcome.plan.window) and window < top:
        line = ax.axhline(window, color=MUTED, linewidth=1.1, linestyle=(0, (1, 1.5)), zorder=5)
        keys.append((line, f"window {amounts.number(window)}"))
    style.legend(ax, keys)
    return ax


def _stacks(outcome: Outcome, ax: Axes, numbers: range, moving: Collection[str], bar_points: float) -> list[Key]:
    models = outcome.problem.models
    colours = model_colours(len(models))
    bar = _GROUP / len(models)
    points_per_time = style.size(ax)[1] / ax.get_ylim()[1]
    plain, marked = [], []
    for number in numbers:
        if not outcome.stations[number - 1]:
            if bar_points * len(models) >= SMALL:
                style.label(
                    ax,
                    number,
                    ax.get_ylim()[1] / 3,
                    outcome.state(number),
                    rotation=90,
                    color=MUTED,
                    fontsize=FONT,
                    va="center",
                )
            continue
        for m, colour in enumerate(colours):
            left, bottom = number - _GROUP / 2 + m * bar, 0.0
            for task in outcome.stations[number - 1]:
                if time := float(task.times[m]) / outcome.copies[number - 1]:
                    plain.append((left, bottom, time, colour))
                    if task.id in moving:
                        marked.append((left, bottom, time))
                    centre = (left + bar / 2, bottom + time / 2)
                    _name(ax, task, centre, bar_points, time * points_per_time, ink_on(colour))
                    bottom += time
    keys = style.model_keys(models, colours) if len(models) > 1 else []
    if plain:
        lefts, bottoms, times, faces = zip(*plain, strict=True)
        # White seams would wipe out a stack of many short tasks.
        seam = min(0.8, bar_points / 8, float(np.median(times)) * points_per_time / 5)
        style.boxes(ax, lefts, bottoms, bar, times, facecolors=faces, edgecolors="white", linewidths=seam)
    if marked:
        lefts, bottoms, times = zip(*marked, strict=True)
        outline = {"facecolor": "none", "edgecolor": "black", "linewidth": min(1.5, bar_points / 6)}
        style.boxes(ax, lefts, bottoms, bar, times, zorder=4, **outline)
        keys.append((Patch(**outline), "task that moves"))  # type: ignore[arg-type]
    if outcome.problem.moving and len(models) > 1:
        manned = np.array([number for number in numbers if outcome.stations[number - 1]], int)
        look: dict[str, Any] = {
            "marker": "D",
            "color": "white",
            "markeredgecolor": INK,
            "linestyle": "",
            "markersize": 5,
        }
        means = outcome.mean_loads / outcome.copies
        ax.add_line(Line2D(manned + _GROUP / 2 + 0.04, means[manned - 1], zorder=7, **look))
        keys.append((Line2D([], [], **look), "mean load"))
    return keys + _bar_ends(outcome, ax, numbers, bar_points)


def _name(ax: Axes, task: Task, centre: tuple[float, float], width: float, height: float, ink: str) -> None:
    """The task's id if it fits its box of so many points, and below it as much of its name as does."""
    font = FONT if min(width / 4, height / 1.2) >= FONT else SMALL
    if height < font or width < font:
        return
    if style.text_width(task.id, font) > width - 1:
        along = max(width, height) - 2
        if along >= min(style.text_width(task.id), 5 * SMALL):
            turn: dict[str, Any] = {"rotation": 90, "va": "center"} if height > width else {}
            style.label(ax, *centre, style.shortened(task.id, along), color=ink, **turn)
        return
    spare_lines = int(height / (1.25 * SMALL)) - 1 if task.name and width >= 6 * SMALL else 0
    words = (
        textwrap.wrap(task.name, int(width / (0.6 * SMALL)), max_lines=spare_lines, placeholder="…")
        if spare_lines > 0
        else []
    )
    step = 1.25 * SMALL * ax.get_ylim()[1] / style.size(ax)[1] if words else 0
    x, top = centre[0], centre[1] + step * len(words) / 2
    style.label(ax, x, top, task.id, color=ink, fontsize=font)
    for line, text in enumerate(words, 1):
        style.label(ax, x, top - line * step, style.shortened(text, width - 1), color=ink)


def _bar_ends(outcome: Outcome, ax: Axes, numbers: range, bar_points: float) -> list[Key]:
    """Above each bar: the safety margin, the load in figures, and a mark if it is too much."""
    rows = slice(numbers.start - 1, numbers.stop - 1)
    loads, needed, overloaded = outcome.worker_loads[rows], outcome.worker_needed[rows], outcome.overloaded[rows]
    bar = _GROUP / loads.shape[1]
    centres = np.array(numbers)[:, None] - _GROUP / 2 + (np.arange(loads.shape[1]) + 0.5) * bar
    cycle_time, time_per_point = outcome.plan.cycle_time, ax.get_ylim()[1] / style.size(ax)[1]
    keys: list[Key] = []
    if level := outcome.problem.service_level:
        margin = needed > loads
        style.boxes(
            ax,
            centres[margin] - bar * 0.46,
            loads[margin],
            bar * 0.92,
            (needed - loads)[margin],
            facecolors=_MARGIN,
            linewidths=0,
        )
        keys.append((Patch(facecolor=_MARGIN), f"margin for {amounts.number(100 * level)}%"))
    longest = max(style.text_width(amounts.number(load)) for load in loads.flat)
    # Figures that are wider than their bars stand upright, if there is room above the highest.
    upright = longest > bar_points - 2
    room = (ax.get_ylim()[1] - max(cycle_time, needed.max())) / time_per_point
    figured = not upright or (bar_points > SMALL and longest <= room)
    height = longest if upright else SMALL
    tops = needed + 2 * time_per_point
    # A figure that the cycle time's line would strike through goes above that line.
    tops[(needed <= cycle_time) & (tops > cycle_time - (height + 1) * time_per_point)] = (
        cycle_time + 2 * time_per_point
    )
    if figured:
        for at in zip(*loads.nonzero(), strict=True):
            colour = ALARM if overloaded[at] else INK
            figure = amounts.number(loads[at])
            style.label(ax, centres[at], tops[at], figure, va="bottom", color=colour, rotation=90 * upright)
    if overloaded.any():
        above = tops + (height + 5 if figured else 3) * time_per_point
        keys.append(_alarms(ax, centres[overloaded], above[overloaded], min(6, bar_points + 1)))
    return keys


def _profile(outcome: Outcome, ax: Axes, numbers: range) -> list[Key]:
    rows = slice(numbers.start - 1, numbers.stop - 1)
    loads, needed = outcome.worker_loads[rows], outcome.worker_needed[rows].max(axis=1)
    layers = [(loads[:, 0], TINTS[1], "load")]
    if loads.shape[1] > 1:
        series = (loads.max(axis=1), (outcome.mean_loads / outcome.copies)[rows], loads.min(axis=1))
        layers = list(zip(series, TINTS, ("heaviest model", "average unit", "lightest model"), strict=True))
    if level := outcome.problem.service_level:
        layers.insert(0, (needed, _MARGIN, f"margin for {amounts.number(100 * level)}%"))
    edges = np.arange(numbers.start, numbers.stop + 1) - 0.5
    keys: list[Key] = []
    for heights, colour, name in layers:
        # Not `stairs`, which walks its path in Python to find limits that are set already.
        ax.fill_between(edges, np.append(heights, 0), step="post", facecolor=colour, linewidth=0)
        keys.append((Patch(facecolor=colour), name))
    if (overloaded := outcome.overloaded[rows].any(axis=1)).any():
        above = needed + 0.025 * ax.get_ylim()[1]
        keys.append(_alarms(ax, np.array(numbers)[overloaded], above[overloaded], 4))
    return keys


def _alarms(ax: Axes, x: np.ndarray, y: np.ndarray, size: float) -> Key:
    ax.plot(x, y, "v", color=ALARM, markersize=size, markeredgewidth=0, clip_on=False, in_layout=False, zorder=6)
    return Line2D([], [], marker="v", color=ALARM, linestyle=""), "overloaded"
