"""A page of a sheet as it was read: the use of each cell, and the cells that are in doubt."""

from typing import Any

from ..errors import InputError
from ..formats.account import Layout
from ..formats.sources.cells import Place, Sheet
from ..formats.writing import rows_of
from ..text import printable
from .reading import Reading

ROWS_A_PAGE = 200
_MOST_COLUMNS = 250
_LONGEST_CELL = 2000


def layout_called(reading: Reading, name: str) -> Layout:
    for layout in reading.account.layouts if reading.account else ():
        if layout.sheet.name == name:
            return layout
    raise InputError("this sheet is not read as a table of tasks")


def sheet_view(reading: Reading, name: str | None, around: Place) -> dict[str, Any]:
    """The page that holds the place `around`. Without a `name`, it is one of the sheet with the tasks."""
    layouts, editable = _layouts(reading)
    if not layouts:
        return {"names": [], "rows": [], "columns": []}
    layout = layouts.get(name or "", next(iter(layouts.values())))
    sheet = layout.sheet
    row = min((around.column if sheet.turned else around.row) or 0, max(0, len(sheet.rows) - 1))
    shown = range(first := row - row % ROWS_A_PAGE, min(first + ROWS_A_PAGE, len(sheet.rows)))
    columns = range(min(len(sheet.rows[0]) if sheet.rows else 0, _MOST_COLUMNS))
    marks, aside = _marks(reading, layout), _reasons(reading, sheet)
    home = sheet.name if len(layouts) > 1 else ""

    def place(row: int | None, column: int | None) -> Place:
        return sheet.at(row, column)._replace(sheet="")

    def heading(row: int | None, column: int | None) -> dict[str, Any]:
        return {
            "label": place(row, column).address,
            "address": place(row, column)._replace(sheet=home).address,
            "aside": aside.get(place(row, column), ""),
            "mark": marks.get(place(row, column), ""),
        }

    def cell(row: int, column: int) -> dict[str, Any]:
        address = place(row, column)._replace(sheet=home).address
        facts = {
            "role": layout.role_of(row, column),
            "mark": marks.get(place(row, column)),
            "skipped": (row, column) in layout.skips and place(row, column) not in marks,
            "edited": address in reading.answers.cells,
            "struck": (row, column) in sheet.struck,
        }
        # Only a sheet with tasks comes with its corrections made.
        written = reading.answers.cells.get(address, sheet.rows[row][column])
        text = printable(" ".join(written[:_LONGEST_CELL].splitlines()))
        return {"address": address, "text": text, **{key: fact for key, fact in facts.items() if fact}}

    return {
        "names": list(layouts),
        "name": sheet.name,
        "editable": editable,
        "isTable": bool(layout.titles),
        "holdsOrder": _holds_order(reading, sheet),
        "turned": sheet.turned,
        "unread": sheet.unread,
        "first": first,
        "perPage": ROWS_A_PAGE,
        "total": len(sheet.rows),
        "hiddenColumns": (len(sheet.rows[0]) if sheet.rows else 0) - len(columns),
        "columns": [
            {**heading(None, c), "role": layout.columns.get(c, ""), "inTable": c in layout.titles} for c in columns
        ],
        "rows": [
            {
                **heading(r, None),
                "role": "header" if r in layout.header else "task" if r in layout.tasks else "",
                "cells": [cell(r, c) for c in columns],
            }
            for r in shown
        ],
    }


def _layouts(reading: Reading) -> tuple[dict[str, Layout], bool]:
    """Those of the tasks come first. A file that is no table is shown as one, and cannot be corrected."""
    read = reading.account.layouts if reading.account else []
    if not read and reading.problem:
        rows = rows_of(reading.problem)
        used = dict.fromkeys(range(len(rows[0])), "used")
        return {"": Layout(Sheet("", rows), range(1), {}, used, dict.fromkeys(range(1, len(rows)), ""), {})}, False
    layouts = {layout.sheet.name: layout for layout in read}
    for sheet in reading.sheets:
        if sheet.name not in layouts:
            layouts[sheet.name] = Layout(sheet, range(0), {}, {}, {}, _used_beside_the_tasks(reading, sheet))
    return layouts, bool(read) or not reading.draft


def _holds_order(reading: Reading, sheet: Sheet) -> bool:
    places = reading.account.used.get("arcs", ()) if reading.account else ()
    return any(place.startswith(f"sheet {sheet.name!r}") for place in places)


def _used_beside_the_tasks(reading: Reading, sheet: Sheet) -> dict[tuple[int, int], str]:
    """The account names a sheet of arcs as a whole, and the settings cell by cell."""
    rows = sheet.rows if _holds_order(reading, sheet) else []
    arcs = {(r, c): "arcs" for r, row in enumerate(rows) for c, cell in enumerate(row) if cell}
    return arcs | (reading.account.elsewhere.get(sheet.name, {}) if reading.account else {})


def _marks(reading: Reading, layout: Layout) -> dict[Place, str]:
    """It is "asked" where a click can settle it, and "fault" where the cell has to be corrected."""
    marks = {
        doubt.place._replace(sheet=""): "asked" if doubt.choices else "fault"
        for doubt in reading.doubts
        if doubt.place.sheet == layout.sheet.name and not doubt.place.file
    }
    if reading.draft and reading.error:
        # The checks of the whole line know tasks, and not cells.
        named = {task.id for task in reading.draft.tasks if task.origin and f"({task.origin})" in reading.error}
        rows = [row for row, task in layout.tasks.items() if task in named]
        marks.update({layout.sheet.at(row)._replace(sheet=""): "fault" for row in rows})
    return marks


def _reasons(reading: Reading, sheet: Sheet) -> dict[Place, str]:
    aside = reading.account.set_aside if reading.account else []
    return {
        one.place._replace(sheet=""): reading.worded(one.reason) for one in aside if one.place.sheet == sheet.name
    }
