"""Laying out the precedence graph: a row of boxes for each station, and arcs that pass between the boxes.

An arc that ran behind a box would seem to end there. Across, the unit is the point; down, the station.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.path import Path

_LANE = 5.0  # the distance between arcs that run side by side, where there is room


class Box(NamedTuple):
    x: float
    row: int
    reach: float  # half the width


def routes(arcs: Sequence[tuple[Box, Box]], rows: Sequence[Sequence[Box]], rise: float, width: float) -> list[Path]:
    """A path for each arc between two rows. `rows[0]` is station 1, and `rise` is half a box's height."""
    centres = [[box.x for box in row] for row in rows]
    ways: list[dict[int, float]] = [{} for _ in arcs]  # for each arc, where it meets each row
    lanes: dict[tuple[int, float, float], list[tuple[float, int]]] = defaultdict(list)
    for arc, (start, end) in enumerate(arcs):
        for row in _rows_of(start, end)[1:-1]:
            straight = start.x + (end.x - start.x) * (row - start.row) / (end.row - start.row)
            gap, boxes = bisect(centres[row - 1], straight), rows[row - 1]
            left = boxes[gap - 1].x + boxes[gap - 1].reach if gap else 0.0
            right = boxes[gap].x - boxes[gap].reach if gap < len(boxes) else width
            lanes[row, left, right].append((straight, arc))
    for (row, left, right), passing in lanes.items():
        for arc, x in _side_by_side(passing, left, right):
            ways[arc][row] = x

    ports: dict[tuple[Box, int], list[tuple[float, int]]] = defaultdict(list)
    for arc, ends in enumerate(arcs):
        for box, other in (ends, ends[::-1]):
            side = 1 if other.row > box.row else -1
            ports[box, side].append((ways[arc].get(box.row + side, other.x), arc))
    for (box, _), attached in ports.items():
        for arc, x in _side_by_side(attached, box.x - box.reach, box.x + box.reach):
            ways[arc][box.row] = x
    return [_path([(way[row], row) for row in _rows_of(*ends)], rise) for way, ends in zip(ways, arcs, strict=True)]


def _rows_of(start: Box, end: Box) -> range:
    down = 1 if end.row > start.row else -1
    return range(start.row, end.row + down, down)


def _side_by_side(wishes: list[tuple[float, int]], left: float, right: float) -> list[tuple[int, float]]:
    """Each arc as near to its wish as the others allow, strictly between `left` and `right`."""
    lane = min(_LANE, (right - left) / (len(wishes) + 1))
    placed, x = [], left
    for n, (wish, arc) in enumerate(sorted(wishes)):
        x = min(max(wish, x + lane), right - lane * (len(wishes) - n))
        placed.append((arc, x))
    return placed


def _path(stops: list[tuple[float, int]], rise: float) -> Path:
    """Straight through each row, and curved between two rows."""
    down = stops[1][1] - stops[0][1]
    points, codes = [(stops[0][0], stops[0][1] + down * rise)], [Path.MOVETO]
    for n, (x, row) in enumerate(stops[1:], 2):
        middle = row - down / 2
        points += [(points[-1][0], middle), (x, middle), (x, row - down * rise)]
        codes += [Path.CURVE4] * 3
        if n < len(stops):
            points.append((x, row + down * rise))
            codes.append(Path.LINETO)
    return Path(points, codes)


def within_row(start: Box, end: Box, rise: float, neighbours: bool) -> Path:
    """Straight to the next box, and in an arch over any that lie between."""
    if neighbours:
        return Path([(start.x + start.reach, start.row), (end.x - end.reach, end.row)])
    top = start.row - rise
    arch = top - (0.5 - rise) * 1.1
    points = [(start.x, top), (start.x, arch), (end.x, arch), (end.x, top)]
    return Path(points, [Path.MOVETO, *[Path.CURVE4] * 3])
