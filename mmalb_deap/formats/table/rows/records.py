"""From the cells of each task's rows to its times, links and rules."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from ....errors import InputError, listing
from ...doubts import Ambiguous, Findings, Unreadable, choice
from ...hints import Hints
from ...sources.cells import Numeric, damage
from ...values import words as w
from ...values.arrows import is_drawn, sides_of
from ...values.headers import LINKS, fold
from ...values.quantities import is_blank
from ...values.station_sets import stations_in
from ...values.task_lists import Ids, as_list, key
from ..columns.evidence import TICKS, is_model_like
from ..columns.naming import as_role, one_of
from ..finding import Column
from . import sorted_rows as kind
from .facts import RowFacts
from .identities import LIST_MARKS, Record, identify, merged_cell
from .sorted_rows import Rows
from .time_cells import TimeCells

T = TypeVar("T")

_ZERO = Fraction(0)
# With this many bad cells, and more bad ones than good, it is the column that is wrong.
_BAD_CELLS_OF_A_COLUMN = 4


class RowReader:
    """Reads the rows of tasks, and adds a doubt for every cell that it does not understand."""

    def __init__(self, rows: Rows, facts: RowFacts, hints: Hints, findings: Findings) -> None:
        self.table, self.roles, self.rows, self._facts, self._findings = (
            facts.table,
            facts.roles,
            rows,
            facts,
            findings,
        )
        self.records = identify(rows, facts, findings)
        own = [record.id for record in self.records]
        # Arcs may still name a task that is left out. They then pass through it.
        known = set(map(key, own))
        self.left_out = {
            facts.id(r): r
            for r in rows.aside_as(kind.STRUCK, kind.IGNORED)
            if facts.is_referenced(r) and key(facts.id(r)) not in known
        }
        in_order = sorted(
            [
                *((record.row, record.id) for record in self.records),
                *((r, task) for task, r in self.left_out.items()),
            ]
        )
        self.ids = Ids((task for _, task in in_order), hints.dash, lenient=True)
        self.ids.learn_dash(self.cells(self.roles.links))
        self.passing: list[tuple[str, str]] = []
        self.skips: set[tuple[int, int]] = set()
        self._labels: dict[tuple[str, str], str] = {}
        self._bad: dict[Column, list[tuple[int, str, InputError]]] = defaultdict(list)
        lists = filter(LIST_MARKS.search, self.cells(self.roles["apart"]))
        self._whole_labels = {piece.strip() for cell in lists for piece in LIST_MARKS.split(cell)}

    def cell(self, row: int, column: Column) -> str:
        top, left = self.table.merged_into.get((row, column.index), (row, column.index))
        return (
            self.table.sheet.rows[top][left]
            if left != column.index and column in self._facts.times
            else merged_cell(self.table, row, column)
        )

    def cells(self, columns: Sequence[Column]) -> list[str]:
        return [
            self.cell(r, column) for column in columns for record in self.records for r in self.rows.of(record.row)
        ]

    def read(self, times: TimeCells) -> None:
        for record in self.records:
            self._read_times(record, times)
            for r in self.rows.of(record.row):
                record.arcs += self._arcs(record.id, r)
                self._read_rules(record, r)
        self.passing = [arc for task, r in self.left_out.items() for arc in self._arcs(task, r)]
        for column, bad in self._bad.items():
            self._report(column, bad)
        self._note_missing_times()

    def _arcs(self, task: str, r: int) -> list[tuple[str, str]]:
        arcs = []
        for role in LINKS:
            for column in self.roles[role]:
                others = self._parsed(task, r, column, partial(self._tasks_in, task, r, column)) or ()
                arcs += [(other, task) if role == "predecessors" else (task, other) for other in others]
        return arcs

    def _tasks_in(self, task: str, r: int, column: Column, cell: str) -> list[str]:
        try:
            # Each arc may be drawn in full, as in "2 -> 5, 3 -> 5".
            sides = (
                [self.ids.split(side) for side in sides_of(cell)]
                if is_drawn(cell) and cell not in self.ids.place
                else []
            )
            if any(task in known for known, _ in sides) and not any(unknown for _, unknown in sides):
                return [other for known, _ in sides for other in known if other != task]
            return self.ids.read(cell)
        except Unreadable as error:
            if error.readings or any(map(str.isdigit, cell)) or len(self._bad[column]) > 100:
                raise
            raise Unreadable(str(error), self._meanings_of_a_mark(cell, task, r, column)) from None

    def _meanings_of_a_mark(self, cell: str, task: str, r: int, column: Column) -> dict[str, str]:
        """What a ditto mark, an arrow or a word such as "all" may stand for. A misspelt name gets no choice."""
        words, order, place = set(fold(cell).split()), list(self.ids.place), self.ids.place[task]
        others = order[:place] if column in self.roles["predecessors"] else order[:place:-1]
        above = (self.ids.split(self.table.cell(other, column)) for other in reversed(self.table.body) if other < r)
        same = {"The same as the cell above": as_list(next((known for known, unknown in above if not unknown), []))}
        near = {f"The neighbouring task, {others[-1]}": others[-1]} if others else {}
        if words & w.EVERY and others:
            return {f"All tasks from {others[0]} to {others[-1]}": as_list(others)}
        if words & w.DITTO or set(cell) <= set("\"'“”„〃,-–— "):
            return {**same, **near}
        if words & w.NEIGHBOUR or set(cell) <= set("^↑↓<>←→"):
            return {**near, **same}
        return {"No task": "", **near} if len(cell) == 1 or not any(map(str.isalpha, cell)) else {}

    def _read_times(self, record: Record, times: TimeCells) -> None:
        columns, rows = self._facts.times, self.rows.timed([record.row])
        cells = [self.cell(r, column) for r in rows for column in columns]
        if all(is_blank(cell) and (not cell or cell[0].isalpha()) for cell in cells) and not self.roles["model"]:
            place = self.table.sheet.at(record.row, columns[0].index)
            choices = (
                choice("It takes no time", cells={place.address: "0"}),
                self._facts.as_row("It is no task", "ignore", record.row),
            )
            missing = Ambiguous(
                "the task has no time. Fill it in, unless one of these holds.",
                *(choices if self._facts.is_linked(record.row) else choices[::-1]),
            )
            self._bad[columns[0]].append((record.row, record.id, missing))
        for column in columns if self.table.sheet.merged and not self.roles["model"] else ():
            if self.table.merged_into.get((record.row, column.index), (record.row, 0))[0] != record.row:
                self._bad[column].append(
                    (
                        record.row,
                        record.id,
                        InputError("the time is merged with the task above. Give each its own."),
                    )
                )
        for column in self.roles["time"]:
            taken = [
                time
                for r in rows
                for part in column.sources
                if (time := self._measured(record.id, r, part, times, True))
            ]
            averaged = column.averaged or self.roles["reading"]
            record.times.append(
                taken[0] if len(taken) == 1 else sum(taken, _ZERO) / (len(taken) if averaged and taken else 1)
            )
            if not taken:
                self.skips.update(
                    (r, part.index) for r in rows for part in column.sources if is_blank(self.cell(r, part))
                )
        if ticks := self.roles["ticks"]:
            unticked = [c for c in ticks if self.cell(record.row, c).casefold() not in TICKS]
            record.times = [record.times[0] * (c not in unticked) for c in ticks]
            self.skips.update((record.row, c.index) for c in unticked)
        record.deviations = [self._measured(record.id, record.row, c, times, False) for c in self.roles["std dev"]]

    def _measured(self, task: str, r: int, column: Column, times: TimeCells, is_time: bool) -> Fraction | None:
        return self._parsed(
            task, r, column, lambda cell: None if is_blank(cell) else times.read(cell, r, column, is_time)
        )

    def _read_rules(self, record: Record, r: int) -> None:
        parsers: dict[str, Callable[[str], Any]] = {
            "name": lambda cell: "" if damage(cell) else str(cell),
            "allowed stations": lambda cell: () if _is_unset(cell, "any", "all") else tuple(stations_in(cell)),
            "together": lambda cell: None if _is_unset(cell) else self._label("together", cell),
            "apart": lambda cell: () if _is_unset(cell) else self._apart(cell),
            "current station": lambda cell: None if _is_unset(cell, "new") else _one_station(cell),
        }
        for role, parse in parsers.items():
            for column in self.roles[role]:
                value, keyword = self._parsed(record.id, r, column, parse), role.replace(" ", "_")
                if not value or (first := record.rules.setdefault(keyword, value)) == value:
                    continue
                if role == "name":
                    record.rules[keyword] = (
                        first if r in self.rows.added or not any(map(str.isalnum, value)) else f"{first} {value}"
                    )
                elif isinstance(value, tuple):
                    record.rules[keyword] += value
                else:
                    self._bad[column].append(
                        (r, record.id, InputError(f"the task's first row has {first!r}, not {value!r}"))
                    )

    def _apart(self, cell: str) -> tuple[str, ...]:
        if isinstance(cell, Numeric) and "." in cell:
            raise Unreadable(
                f"the number {cell} may be one label or two.", {"Two": cell.replace(".", "; "), "One": f"{cell};"}
            )
        whole = cell in self._whole_labels or LIST_MARKS.search(cell)
        pieces = (piece.strip("[]{}'\" ") for piece in (LIST_MARKS.split(cell) if whole else cell.split()))
        return tuple(self._label("apart", piece) for piece in pieces if piece)

    def _label(self, role: str, text: str) -> str:
        """The first spelling of a label, so that Jig and jig are one."""
        return self._labels.setdefault((role, text.casefold()), str(text))

    def _parsed(self, task: str, r: int, column: Column, parse: Callable[[str], T]) -> T | None:
        cell = self.cell(r, column)
        left = self.table.sheet.struck.get((r, column.index))
        try:
            if (
                left is not None
                and column not in self._facts.names
                and r not in self.table.said
                and task not in self.left_out
            ):
                rest = f"Only {left!r} counts" if left else "It does not count"
                raise Unreadable(
                    f"{'a part of ' * bool(left)}{cell!r} is struck out.", {rest: left, "It still counts": cell}
                )
            return parse(cell) if cell else None
        except InputError as error:
            self._bad[column].append((r, task, error))
            return None

    def _report(self, column: Column, bad: list[tuple[int, str, InputError]]) -> None:
        """The cause where most of a column is bad, and else each cell."""
        sheet, header = self.table.sheet, [repr(column.header)] * bool(column.header)
        unexplained = [
            one for one in bad if not isinstance(one[2], Ambiguous) and not getattr(one[2], "readings", None)
        ]
        if len(unexplained) >= _BAD_CELLS_OF_A_COLUMN and 2 * len(unexplained) > sum(
            map(bool, self.cells([column]))
        ):
            r, _, error = unexplained[0]
            examples = listing((repr(self.cell(r, column)[:30]) for r, _, _ in unexplained[1:]), 5)
            more = f"So it is in {len(unexplained) - 1} more cells, most of the column: {examples}."
            question = f"{str(error).rstrip('.')}. {more}"
            self._findings.ask(
                "cell", sheet.at(r, column.index), question, *self._instead_of(column), about=listing(header)
            )
            return
        for r, task, error in bad:
            self._findings.bad_cell(sheet.at(r, column.index), error, listing([*header, f"task {task!r}"]))

    def _instead_of(self, column: Column) -> list[Any]:
        """Ways to do without a column. There is none for a model's times or for the only arcs."""
        roles, ignore = self.roles, as_role("The column does not matter", "ignore", [column], self.table)
        if column in self._facts.times:
            spare = [
                c
                for c in roles.free
                if c.numeric_share >= 0.5 and c.meaning.role in ("", "time") and not any(map(damage, c.filled))
            ]
            return (
                one_of("time", spare[:5], self.table)
                if len(self._facts.times) == 1 and not column.numeric_share >= 0.5
                else [ignore] * (len(self._facts.times) > 1 and not is_model_like(column))
            )
        return [ignore] * (roles.links != [column])

    def _note_missing_times(self) -> None:
        """A dash says that a model skips a task, but n/a or NaN may stand for a time that was never taken."""
        cells = ((record.row, column) for record in self.records for column in self._facts.times)
        worded = [(r, c) for r, c in cells if is_blank(cell := self.cell(r, c)) and cell[:1].isalpha()]
        for row, column in worded[:1]:
            more = f" and {len(worded) - 1:,} more like it" * (len(worded) > 1)
            self._findings.notes.append(
                f"{self.cell(row, column)!r} in {self.table.sheet.place(row, column.index)}{more}: "
                "read as a task that the model skips. If a time is missing, fill it in."
            )


def _is_unset(cell: str, *also: str) -> bool:
    if harm := damage(cell):
        raise InputError(harm)
    return is_blank(cell) or cell.casefold() in ("0", "no", "false", "[]", *also)


def _one_station(cell: str) -> int:
    try:
        (station,) = stations_in(cell)
    except ValueError:
        raise InputError(f"{cell!r} is not the number of one station") from None
    return station
