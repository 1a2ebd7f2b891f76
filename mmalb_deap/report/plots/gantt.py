"""The Gantt chart: when each unit of the sequence is at each station."""

import numpy as np
from matplotlib.axes import Axes

from ...line.plan import Plan
from ...search.result import Result
from .. import amounts
from ..outcome import Outcome
from ..palette import INK, PAPER, ink_on, model_colours
from . import style
from .style import FONT, SMALL

MOST_UNITS = 150
_LOWEST_ROW = 9.0  # points
_NARROWEST_UNIT = 5.0
_MOST_VECTOR_BARS = 3000
_MOST_LABELS = 600


def plot_gantt(plan: Plan | Result, ax: Axes | None = None, *, stations: tuple[int, int] | None = None) -> Axes:
    """Draw each unit at each station, coloured by model and numbered in launch order.

    Each copy of a station has its own lane.

    `stations=(first, last)` shows a part of the line. A long line shows evenly spaced stations, each
    from the moment its first unit arrives, and a long sequence shows its start. The axes say so.
    """
    outcome = Outcome(plan)
    numbers = style.span(stations, len(outcome.plan.stations))
    return draw(outcome, style.axes(ax, min(7, 1.4 + 0.3 * len(numbers))), numbers)


def draw(outcome: Outcome, ax: Axes, numbers: range) -> Axes:
    plan, models = outcome.plan, outcome.problem.models
    index = {model: m for m, model in enumerate(models)}
    launches = [model for model in plan.sequence if model in index]
    drawn = launches[:MOST_UNITS]
    width, height = style.size(ax)
    count = min(len(numbers), max(2, int(height / _LOWEST_ROW)))
    shown = np.linspace(numbers[0], numbers[-1], count).round().astype(int)
    copies = outcome.copies[shown - 1]
    ax.set(
        ylim=(count - 0.5, -0.5),
        ylabel="Station" + (f" ({count} of {len(numbers):,})" if count < len(numbers) else ""),
    )
    every = 1 if height / count >= FONT + 1 else 2
    ax.set_yticks(range(count)[::-every], map(style.with_copies, shown[::-every], copies[::-every]))
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x", color=PAPER)
    if not drawn:
        return ax

    start, finish = (times[:, shown - 1] for times in plan.schedule(len(drawn)))
    # On a line much longer than its sequence, the units would be specks along a diagonal.
    aligned = (
        len(numbers) > len(drawn) and (finish - start).max() < np.ptp([start, finish]) * 2 * _NARROWEST_UNIT / width
    )
    if aligned:
        start, finish = start - start[0], finish - start[0]
    left, right = float(start.min()), float(finish.max()) or 1.0
    ax.set_xlim(left, right + 0.015 * (right - left or 1))
    ax.set_xlabel(
        ("Time since the first unit reached the station" if aligned else "Time")
        + (f" (the first {len(drawn)} of {len(launches):,} units)" if len(drawn) < len(launches) else "")
    )
    colours = model_colours(len(models))
    unit_colours = [colours[index[model]] for model in drawn]
    _bars(ax, start, finish, copies, unit_colours, width / (right - left or 1), height / count)
    keys = style.model_keys(models, colours)
    if not aligned and len(drawn) == len(launches) and numbers[-1] == len(plan.stations):
        line = ax.axvline(plan.makespan, color=INK, linewidth=1.1, linestyle=(0, (4, 2)))
        keys.append((line, f"makespan {amounts.number(plan.makespan)}"))
    style.legend(ax, keys)
    return ax


def _bars(
    ax: Axes,
    start: np.ndarray,
    finish: np.ndarray,
    copies: np.ndarray,
    colours: list[str],
    points_per_time: float,
    row_points: float,
) -> None:
    units, rows = (finish > start).nonzero()
    if not len(units):
        return
    lefts, lengths = start[units, rows], (finish - start)[units, rows]
    heights = 0.8 / copies[rows]
    tops = rows - 0.4 + units % copies[rows] * heights
    style.boxes(
        ax,
        lefts,
        tops,
        lengths,
        heights,
        facecolors=[colours[unit] for unit in units],
        edgecolors="white",
        linewidths=min(0.8, float(np.median(lengths)) * points_per_time / 8),
        rasterized=len(units) > _MOST_VECTOR_BARS,
    )
    if len(units) <= _MOST_LABELS:
        for unit, top, height, left, length in zip(units.tolist(), tops, heights, lefts, lengths, strict=True):
            if height * row_points >= SMALL and style.text_width(str(unit + 1)) + 1 <= length * points_per_time:
                style.label(ax, left + length / 2, top + height / 2, str(unit + 1), color=ink_on(colours[unit]))
