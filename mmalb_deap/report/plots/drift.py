"""The drift chart: how far behind each worker is after each unit of a moving line."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...line.pace import Drift
from ...line.plan import Plan
from ...search.day_result import DayResult
from ...search.result import Result
from .. import amounts
from ..outcome import Outcome
from ..palette import ALARM, MUTED, PAPER, RULE, TINTS, ink_on, model_colours
from . import style
from .style import FONT, SMALL, Key

_LOWEST_ROW = 13.0  # points, for bars
_NARROWEST_UNIT = 1.5
_BAND = 0.62  # the share of a row that stands for the window's room; overload goes above it
_OVERLOAD = 0.3
_MOST_LABELS = 600
_MOST_VECTOR_MARKS = 3000


class Belt(NamedTuple):
    """What the chart shows, of a plan or of a day. Times are `[unit, station]`."""

    stations: Sequence[str]
    models: Sequence[str]
    launches: Sequence[int]
    behind: np.ndarray
    overload: np.ndarray
    room: float | None  # how far the window lets a worker fall behind

    @classmethod
    def of(cls, subject: Plan | Result | DayResult) -> "Belt":
        drift: Drift
        copies: np.ndarray | int = 1
        if isinstance(subject, DayResult):
            stations, models, sequence, drift = (
                subject.day.loads.stations,
                subject.day.models,
                subject.sequence,
                subject.drift,
            )
            cycle_time, room = float(subject.day.cycle_time), float(subject.day.window - subject.day.cycle_time)
        else:
            plan = Outcome(subject).plan
            stations = tuple(style.with_copies(*each) for each in enumerate(plan.copies, 1))
            copies = np.array(plan.copies)
            models, sequence, drift, cycle_time = plan.problem.models, plan.sequence, plan.drift, plan.cycle_time
            room = plan.window - cycle_time if plan.window else math.nan
        index = {model: m for m, model in enumerate(models)}
        behind = drift.times(drift.finish - drift.overload) - copies * cycle_time
        behind[behind < 1e-9 * cycle_time] = 0
        launches = [index[model] for model in sequence if model in index]
        return cls(
            stations, models, launches, behind, drift.times(drift.overload), None if math.isnan(room) else room
        )


def plot_drift(
    plan: Plan | Result | DayResult, ax: Axes | None = None, *, stations: tuple[int, int] | None = None
) -> Axes:
    """Draw how far behind each worker is after each unit, with any overload in red.

    It takes a plan, or a result of `solve` or `sequence`. `stations=(first, last)` shows a part of the line.
    Where bars would be too small to read, shades stand for them.
    """
    belt = Belt.of(plan)
    numbers = style.span(stations, len(belt.stations))
    return draw(belt, style.axes(ax, height_for(len(numbers))), numbers)


def height_for(stations: int) -> float:
    return min(8.0, 1.3 + 0.42 * stations)


def draw(belt: Belt, ax: Axes, numbers: range) -> Axes:
    rows = slice(numbers.start - 1, numbers.stop - 1)
    behind, overload, names = belt.behind[:, rows], belt.overload[:, rows], belt.stations[rows]
    units, count = behind.shape
    width, height = style.size(ax)
    strip = 14 * (count + 0.5) / height  # in rows: the sequence, above the first station
    ax.set(xlim=(0.5, max(1, units) + 0.5), ylim=(count, -strip), xlabel="Unit", ylabel="Station")
    shown = style.ticks(range(1, count + 1), int(height / (FONT + 3)))
    ax.set_yticks([row - 0.5 + (1 - _BAND) / 4 for row in shown])
    ax.set_yticklabels([style.shortened(names[row - 1], 90, FONT) for row in shown], parse_math=False)
    ax.set_xticks(style.ticks(range(1, units + 1), int(width / style.text_width(f"{units}    ", FONT))))
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    if not units:
        return ax
    colours = model_colours(len(belt.models))
    faces = [colours[model] for model in belt.launches]
    style.boxes(
        ax,
        np.arange(units) + 0.5,
        -strip,
        1,
        0.8 * strip,
        facecolors=faces,
        edgecolors="white",
        linewidths=min(1, width / units / 10),
    )
    if all(style.text_width(belt.models[model]) + 4 <= width / units for model in set(belt.launches)):
        for unit, model in enumerate(belt.launches, 1):
            style.label(ax, unit, -0.6 * strip, belt.models[model], color=ink_on(colours[model]))
    full = belt.room or float(belt.behind.max()) or 1.0
    if height / count >= _LOWEST_ROW and width / units >= _NARROWEST_UNIT:
        keys = _bars(ax, behind / full, overload, faces, full, width / units, height / count)
        band = (
            f"up to {amounts.number(full)} behind"
            if belt.room is None
            else f"the window: {amounts.number(belt.room)} behind"
        )
        keys.insert(0, (Patch(facecolor=PAPER, edgecolor=RULE), band))
    else:
        keys = _shades(ax, behind, overload, full)
    style.legend(ax, [*style.model_keys(belt.models, colours), *keys])
    return ax


def _bars(
    ax: Axes, share: np.ndarray, overload: np.ndarray, faces: list[str], full: float, width: float, height: float
) -> list[Key]:
    """`width` and `height` are those of one unit at one station, in points."""
    floors = np.arange(share.shape[1]) + 0.97
    style.boxes(ax, 0.5, floors, len(share), -_BAND, facecolors=PAPER, linewidths=0)
    gap = 0.1 if width > 6 else 0
    units, rows = share.nonzero()
    tops = floors[rows] - _BAND * share[units, rows]
    look = {"linewidths": 0, "rasterized": len(units) > _MOST_VECTOR_MARKS}
    style.boxes(
        ax, units + 0.5 + gap, tops, 1 - 2 * gap, floors[rows] - tops, facecolors=[faces[u] for u in units], **look
    )
    if len(units) <= _MOST_LABELS and height >= 3 * SMALL:
        for unit, row, top in zip(units.tolist(), rows.tolist(), tops, strict=True):
            text = amounts.number(share[unit, row] * full)
            if not overload[unit, row] and style.text_width(text) <= width:
                style.label(ax, unit + 1, top, text, va="bottom", color=MUTED)
    units, rows = overload.nonzero()
    if not len(units):
        return []
    # The least overload has to show too, so its height is not to scale.
    style.boxes(ax, units + 0.5 + gap, floors[rows] - _BAND, 1 - 2 * gap, -_OVERLOAD, facecolors=ALARM, **look)
    for unit, row in zip(units.tolist()[:_MOST_LABELS], rows.tolist(), strict=False):
        text = f"+{amounts.number(overload[unit, row])}"
        if style.text_width(text) <= width * (1 - 2 * gap) and height * _OVERLOAD >= SMALL:
            style.label(ax, unit + 1, floors[row] - _BAND - _OVERLOAD / 2, text, color="white")
    return [(Patch(facecolor=ALARM), "overload")]


def _shades(ax: Axes, behind: np.ndarray, overload: np.ndarray, full: float) -> list[Key]:
    shades = LinearSegmentedColormap.from_list("behind", ["white", *TINTS])
    limits = ax.get_xlim(), ax.get_ylim()
    extent = (0.5, len(behind) + 0.5, behind.shape[1], 0)
    ax.imshow(behind.T, cmap=shades, vmin=0, vmax=full, aspect="auto", interpolation="nearest", extent=extent)
    ax.set(xlim=limits[0], ylim=limits[1])
    keys: list[Key] = [
        (Patch(facecolor=shades(share)), f"{amounts.rough(share * full)} behind") for share in (0.5, 1.0)
    ]
    units, rows = overload.nonzero()
    if len(units):
        mark: dict[str, Any] = {
            "marker": "v",
            "color": ALARM,
            "linestyle": "",
            "markeredgecolor": "white",
            "markeredgewidth": 0.4,
        }
        ax.add_line(
            Line2D(
                units + 1,
                rows + 0.5,
                markersize=8 if len(units) <= _MOST_LABELS else 4,
                rasterized=len(units) > _MOST_VECTOR_MARKS,
                **mark,
            )
        )
        keys.append((Line2D([], [], **mark), "overload"))
    return keys
