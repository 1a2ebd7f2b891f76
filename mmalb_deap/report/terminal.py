"""A plan as plain text. The figures come last, where they stay in view after a long line has scrolled by."""

import shutil
import sys
import unicodedata
from collections.abc import Iterator, Sequence

from ..line.plan import Plan
from ..search.day_result import DayResult
from ..search.result import Result
from ..text import printable
from . import amounts, day, wording
from .outcome import Outcome
from .tables import Cell

_PIPE_WIDTH = 120
_NARROWEST_LAST_COLUMN = 16
_MOST_FAULTS_OF_TODAY = 20


def print_result(subject: Result | Plan) -> None:
    """Print a search's result, or a bare plan, to standard output."""
    print(as_text(subject, _width()), flush=True)


def print_day(result: DayResult) -> None:
    """The orders in launch order, the stations that need a helper, and the figures."""
    width, parts = _width(), []
    if result.day.orders:
        launches = day.launch_table(result)
        parts.append(_table([launches.header, *(list(map(_text, row)) for row in launches.rows)], width))
    if helped := [row for row in day.station_table(result).rows if row[2]]:
        rows = [
            [amounts.brief(float(mean or 0)), _text(work), _text(units), str(name)]
            for name, mean, work, units, *_ in helped
        ]
        parts.append(_table([["mean load", "overload", "units", "station"], *rows], width))
    launched = [] if result.day.orders else [("Sequence", wording.sequence(result.sequence))]
    parts.append(_labelled([*launched, *day.figures(result)], width))
    print("\n\n".join("\n".join(map(str.rstrip, lines)) for lines in parts), flush=True)


def _width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else _PIPE_WIDTH


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else "" if cell is None else amounts.number(cell)


def as_text(subject: Result | Plan, width: int = _PIPE_WIDTH) -> str:
    """Lines are broken between words and nothing is cut, so only a very long word passes `width`."""
    outcome = Outcome(subject)
    parts = [
        *(_before(outcome.today, width) if outcome.today else []),
        [*(["The plan"] if outcome.today else []), *_stations(outcome, width)],
        *(_changes(outcome, width) if outcome.today else []),
        _labelled([("Sequence", wording.sequence(outcome.plan.sequence)), *wording.figures(outcome)], width),
        _broken_rules(outcome, width),
    ]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _before(today: Outcome, width: int) -> Iterator[list[str]]:
    yield ["Today", *_stations(today, width)]
    faults = list(today.plan.violations)
    if len(faults) > _MOST_FAULTS_OF_TODAY + 1:
        faults[_MOST_FAULTS_OF_TODAY:] = [f"and {len(faults) - _MOST_FAULTS_OF_TODAY} more, which --json lists"]
    yield [*_wrap("", wording.todays_state(today), width), *_bullets(faults, width)]


def _stations(outcome: Outcome, width: int) -> list[str]:
    extra = ["overrun"] if outcome.overrun is not None else ["mean"] if outcome.problem.moving else []
    copies = ["copies"] * outcome.problem.parallel_stations
    rows = [["station", *copies, *outcome.problem.models, *extra, "tasks"]]
    for number, loads in enumerate(outcome.loads.tolist(), 1):
        tasks = outcome.plan.stations[number - 1] if number <= len(outcome.plan.stations) else ()
        cells = [amounts.number(load) if load else "-" for load in loads]
        if outcome.overrun is not None:
            cells.append(amounts.chance(outcome.overrun[number - 1].max()) if tasks else "-")
        if outcome.problem.moving:
            cells.append(amounts.brief(outcome.mean_loads[number - 1]) if tasks else "-")
        if copies:
            cells.insert(0, str(outcome.copies[number - 1]) if tasks else "-")
        state, machines = outcome.state(number), ", ".join(outcome.machines[number - 1])
        said = (", ".join(tasks), machines and f"[{machines}]", state and f"({state})")
        rows.append([str(number), *cells, " ".join(filter(None, said))])
    return _table(rows, width)


def _changes(outcome: Outcome, width: int) -> Iterator[list[str]]:
    rows = [
        [str(before or "new"), str(after), f"{task.id} {task.name}".strip()]
        for task, before, after in outcome.changes
    ]
    if rows:
        yield ["Tasks that move", *_table([["from", "to", "task"], *rows], width)]
    compared = [[before, after, name] for name, before, after in wording.comparison(outcome)]
    yield _table([["today", "plan", "figure"], *compared], width)


def _broken_rules(outcome: Outcome, width: int) -> list[str]:
    faults = outcome.plan.violations
    if faults:
        return [f"The plan breaks {amounts.count(len(faults), 'rule')}:", *_bullets(faults, width)]
    return [] if outcome.result else ["The plan keeps every rule."]


def _bullets(items: Sequence[str], width: int) -> list[str]:
    return [line for item in items for line in _wrap("  - ", printable(amounts.rounded(item)), width)]


def _labelled(rows: list[tuple[str, str]], width: int) -> list[str]:
    indent = max(len(label) for label, _ in rows) + 2
    return [line for label, text in rows for line in _wrap(label.ljust(indent), printable(text), width)]


def _table(cells: list[list[str]], width: int) -> list[str]:
    """Columns set flush right under the first row, and a last one of running text."""
    rows = [[printable(cell) for cell in row] for row in cells]
    widths = [max(map(_columns, column)) for column in list(zip(*rows, strict=True))[:-1]]
    if sum(widths) + 2 * len(widths) + _NARROWEST_LAST_COLUMN > width:
        return [line for row in rows[1:] for line in _record(rows[0], row, width)]
    lines = []
    for row in rows:
        lead = "".join(" " * (room - _columns(cell)) + cell + "  " for cell, room in zip(row, widths, strict=False))
        lines += _wrap(lead, row[-1], width)
    return lines


def _record(header: list[str], row: list[str], width: int) -> list[str]:
    """One row of a table that is too wide for the terminal."""
    pairs = [f"{name} {cell}" for name, cell in zip(header, row, strict=True)]
    return _wrap("", ", ".join(pairs[:-1]), width, 2) + _wrap("  ", f"{header[-1]}: {row[-1]}", width, 4)


def _wrap(lead: str, text: str, width: int, indent: int | None = None) -> list[str]:
    # Not textwrap, which counts a wide East Asian character as one column.
    used = _columns(lead)
    if used + _columns(text) <= width:
        return [lead + text]
    indent = used if indent is None else indent
    first, *words = text.split(" ")
    lines, used = [[lead + first]], used + _columns(first)
    for word in words:
        used += 1 + _columns(word)
        if used > width:
            lines.append([" " * indent + word])
            used = indent + _columns(word)
        else:
            lines[-1].append(word)
    return [" ".join(line) for line in lines]


def _columns(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = (char for char in text if unicodedata.category(char) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)
