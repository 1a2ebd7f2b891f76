"""A day's sequence as figures, tables and a page."""

from collections import defaultdict
from fractions import Fraction
from operator import mul

from .. import __version__
from ..line.numbers import plain
from ..search.day_result import DayResult
from . import amounts, wording
from .tables import Cell, Table

_COMPARED = {"level": "the level sequence", "as_listed": "the orders as listed"}
_MOST_NOTEBOOK_UNITS = 100


def figures(result: DayResult) -> list[tuple[str, str]]:
    day = result.day
    compared = ", ".join(
        f"{amounts.number(value)} with {_COMPARED[name]}" for name, value in result.compared.items()
    )
    return [
        ("Overload", f"{amounts.number(result.overload)} ({verdict(result)})"),
        ("Compared", compared),
        ("Units", f"{len(result.sequence):,} on {amounts.count(len(day.loads.stations), 'station')}"),
        ("Cycle time", amounts.number(day.cycle_time)),
        ("Window", wording.window_note(float(day.window), result.window_needed, float(day.cycle_time))),
        ("Search", wording.search_note(result)),
    ]


def verdict(result: DayResult) -> str:
    if not result.overload:
        return "optimal: every worker finishes every unit within the window"
    if result.optimal:
        return "optimal: no sequence has less overload"
    between = f"{amounts.number(result.lower_bound)} and {amounts.number(result.overload)}"
    return f"not proved: the least overload possible lies between {between}"


def launch_table(result: DayResult) -> Table:
    """A row for each unit, with the planner's own columns."""
    helped = defaultdict(list)
    for each in result.overloads:
        helped[each.unit].append(each)
    book = result.day.orders
    own = book.launched(result.sequence) if book else [(model,) for model in result.sequence]
    rows: list[list[Cell]] = [
        [
            unit,
            *cells,
            sum(each.work for each in helped[unit]) or None,
            ", ".join(each.station for each in helped[unit]),
        ]
        for unit, cells in enumerate(own, 1)
    ]
    header = list(book.header) if book else ["model"]
    taken = {name.casefold() for name in header}
    first, *last = (f"new {name}" if name in taken else name for name in ("position", "overload", "at stations"))
    return Table("Sequence", [first, *header, *last], rows)


def station_table(result: DayResult) -> Table:
    day, drift = result.day, result.drift
    sums, counts = drift.overload.sum(axis=0).tolist(), (drift.overload > 0).sum(axis=0).tolist()
    rows: list[list[Cell]] = [
        [
            name,
            plain(Fraction(sum(map(mul, day.mix, loads)), sum(day.mix))),
            plain(work * drift.tick),
            count,
            *map(plain, loads),
        ]
        for name, loads, work, count in zip(day.loads.stations, day.loads.times, sums, counts, strict=True)
    ]
    header = ["station", "mean load", "overload", "overloaded units", *(f"load: {model}" for model in day.models)]
    return Table("Stations", header, rows)


def tables_of(result: DayResult) -> list[Table]:
    overloads: list[list[Cell]] = [list(each) for each in result.overloads]
    said: list[list[Cell]] = [[name.lower(), text] for name, text in figures(result)]
    return [
        launch_table(result),
        station_table(result),
        Table("Overloads", ["position", "model", "station", "overload"], overloads),
        Table("Figures", ["figure", "value"], [*said, ["made by", f"mmalb-deap {__version__}"]]),
    ]


def page_html(result: DayResult) -> str:
    from .charts import drift_charts
    from .page import Tile, colour_values, template

    day, needed = result.day, result.window_needed
    against = min(result.compared, key=lambda name: name != "as_listed")
    tiles = [
        Tile(
            "Overload",
            amounts.number(result.overload),
            f"{amounts.number(result.compared[against])} with {_COMPARED[against]}",
        ),
        Tile("Lower bound", amounts.number(result.lower_bound), "on the overload"),
        Tile(
            "Overloaded units", f"{len({each.unit for each in result.overloads}):,}", f"of {len(result.sequence):,}"
        ),
        Tile(
            "Window",
            amounts.number(day.window),
            f"{amounts.number(needed)} would do" if needed else "none would do",
        ),
        Tile("Cycle time", amounts.number(day.cycle_time), "given"),
    ]
    return template("day.html.j2").render(
        result=result,
        day=day,
        tiles=tiles,
        verdict=verdict(result),
        charts=drift_charts(result),
        launches=launch_table(result),
        stations=station_table(result),
        version=__version__,
        **colour_values(day.models),
    )


def notebook_html(result: DayResult) -> str:
    from .page import template

    rows = [("Sequence", wording.sequence(result.sequence[:_MOST_NOTEBOOK_UNITS])), *figures(result)]
    if len(result.sequence) > _MOST_NOTEBOOK_UNITS:
        rows[0] = (f"The first {_MOST_NOTEBOOK_UNITS} units", rows[0][1])
    return template("notebook_figures.html.j2").render(figures=rows)
