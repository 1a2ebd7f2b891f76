"""Charts of an analysis."""

import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError, listing, suggestion
from ..files import atomic
from ..report.palette import INK, MODEL_COLOURS, PAPER, TINTS
from ..report.plots import style
from ..text import printable

if TYPE_CHECKING:
    from .analysis import Analysis

_TITLES = {"size": "Tasks", "file": "Line", "cycle_time": "Cycle time"}
# Yellow is too faint for a line.
_COLOURS = [colour for colour in MODEL_COLOURS if colour != "#f0e442"]
_MARKERS = "osD^vP*X<"
_AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
_NAME_POINTS = 130


def plot_means(analysis: "Analysis", ax: Axes | None = None) -> Axes:
    names, means = list(analysis.means), list(analysis.means.values())
    ax = style.axes(ax, _height(analysis))
    errors = [analysis.standard_errors.get(name, 0.0) for name in names]
    ax.errorbar(means, range(len(names)), xerr=errors, fmt="o", color=TINTS[2], capsize=3, markersize=5)
    for place, name in enumerate(names):
        group = f"  {analysis.duncan.letters(name)}" if analysis.duncan else ""
        look: dict[str, Any] = {"textcoords": "offset points", "va": "center", "fontsize": style.FONT, "color": INK}
        ax.annotate(f"{means[place]:.2f}{group}", (means[place] + errors[place], place), (6, 0), **look)
    ax.set_yticks(range(len(names)), [style.shortened(name, _NAME_POINTS) for name in names], **_AS_TEXT)
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.margins(x=0.18)
    explained = (
        " ± standard error. Those that share a letter do not differ significantly." if analysis.duncan else ""
    )
    ax.set_xlabel(f"Mean {printable(analysis.response)}{explained}", **_AS_TEXT)
    ax.grid(axis="x", color=PAPER)
    return ax


def plot_interaction(analysis: "Analysis", factor: str, ax: Axes | None = None) -> Axes:
    known = analysis.interactions
    if factor not in known:
        choice = f"choose from {listing(known)}" if known else "the algorithm is the only factor"
        raise InputError(f"cannot plot against {factor!r}: {choice}.{suggestion(factor, known)}")
    ax = style.axes(ax, 3.5)
    levels = list(next(iter(known[factor].values())))
    crowded = len(levels) > 40
    keys: list[style.Key] = []
    for place, (name, means) in enumerate(known[factor].items()):
        look: dict[str, Any] = {"color": _COLOURS[place % len(_COLOURS)], "marker": _MARKERS[place % len(_MARKERS)]}
        (line,) = ax.plot(
            list(means.values()), linewidth=0 if crowded else 1.2, markersize=2.5 if crowded else 5, **look
        )
        keys.append((line, name))
    width = style.size(ax)[0]
    texts = [style.shortened(level, _NAME_POINTS / 2) for level in levels]
    upright = max(style.text_width(f"{text}  ", style.FONT) for text in texts) * len(texts) > width
    step = math.ceil(len(levels) * 1.3 * style.FONT / width) if upright else 1
    ax.set_xticks(range(0, len(levels), step), texts[::step], rotation=90 * upright, **_AS_TEXT)
    ax.set(xlim=(-0.4, len(levels) - 0.6), xlabel=_TITLES[factor])
    ax.set_ylabel(f"Mean {printable(analysis.response)}", **_AS_TEXT)
    ax.grid(axis="y", color=PAPER)
    style.legend(ax, keys)
    return ax


def write_plots(analysis: "Analysis", folder: Path, stem: str) -> list[Path]:
    """Write the means and the interactions as PNG files, and return their paths."""
    figures = {"means": Figure((7, _height(analysis)), layout="constrained")}
    plot_means(analysis, figures["means"].subplots())
    if factors := list(analysis.interactions):
        figures["interactions"] = Figure((7, 3.5 * len(factors)), layout="constrained")
        for factor, ax in zip(
            factors, figures["interactions"].subplots(len(factors), squeeze=False).flat, strict=True
        ):
            plot_interaction(analysis, factor, ax)
    folder.mkdir(parents=True, exist_ok=True)
    response = re.sub(r"\W+", "_", analysis.response)
    paths = [folder / f"{stem}-{response}-{name}.png" for name in figures]
    for path, figure in zip(paths, figures.values(), strict=True):
        with atomic(path) as scratch:
            figure.savefig(scratch, dpi=150)
    return paths


def _height(analysis: "Analysis") -> float:
    return 1.0 + 0.35 * len(analysis.means)
