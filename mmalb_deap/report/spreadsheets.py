"""Writing tables as a workbook and as CSV. Text stays text in both, and neither holds a formula."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ..formats.plans.table_headers import STATIONS, TASKS, TODAY
from ..formats.sources.sheets import guard
from ..line.limits import MOST_STATIONS
from . import amounts
from .palette import ALARM, PAPER, RULE
from .tables import Cell, Table

_WIDEST_COLUMN = 60
_EDITABLE = "#fff6d6"
_STATION_CHECK = {
    "validate": "integer",
    "criteria": "between",
    "minimum": 1,
    "maximum": MOST_STATIONS,
    "input_title": "Move a task",
    "input_message": "Type its new station and save. Then run mmalb evaluate with the line and this file.",
    "error_message": "A station is a whole number from 1.",
}


def write_csv(tables: list[Table], path: Path) -> None:
    width = max(len(table.header) for table in tables)
    rows: list[Sequence[Cell]] = []
    for table in tables:
        rows += [[], table.header, *table.rows]
    # Without the mark, Excel reads the file in the local code page.
    with path.open("w", encoding="utf-8-sig", errors="backslashreplace", newline="") as file:
        csv.writer(file).writerows([*map(_csv_cell, row), *[""] * (width - len(row))] for row in rows[1:])


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, float):
        return np.format_float_positional(cell, trim="-")
    return guard(cell) if isinstance(cell, str) else "" if cell is None else str(cell)


def write_workbook(tables: list[Table], path: Path) -> None:
    book = xlsxwriter.Workbook(path, {"in_memory": True})
    for table in tables:
        _write_sheet(book, table)
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None


def _write_sheet(book: Any, table: Table) -> None:
    sheet = book.add_worksheet(table.name)
    heading = book.add_format({"bold": True, "bg_color": PAPER, "bottom": 1})
    editable = {"bg_color": _EDITABLE, "border": 1, "border_color": RULE}
    # In a cell formatted as text, an entry such as 007 or 2-4 stays what it is when it is typed again.
    looks = {
        (is_text, is_editable): book.add_format(
            {"num_format": "@" if is_text else "General", **(editable if is_editable else {})}
        )
        for is_text in (False, True)
        for is_editable in (False, True)
    }
    alarm = book.add_format({"bold": True, "font_color": ALARM})
    has_states = tuple(table.header[:2]) in (STATIONS, TODAY)
    widths = [len(name) + 2 for name in table.header]
    for column, name in enumerate(table.header):
        _write_text(sheet, 0, column, name, heading)
    for row, cells in enumerate(table.rows, 1):
        overloaded = has_states and cells[-1] == "overloaded"
        for column, cell in enumerate(cells):
            look = alarm if overloaded else looks[isinstance(cell, str), column == table.editable]
            if cell in (None, ""):
                sheet.write_blank(row, column, None, look if column == table.editable else None)
                continue
            if isinstance(cell, str):
                _write_text(sheet, row, column, shown := cell, look)
            else:
                shown = str(cell) if column == table.editable else amounts.number(cell)
                if float(shown) != cell and not overloaded:
                    # The cell shows the report's digits, and holds them all.
                    look = book.add_format({"num_format": f"{0:.{len(shown.partition('.')[2])}f}"})
                sheet.write_number(row, column, cell, look)
            widths[column] = max(widths[column], len(shown))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    sheet.fit_to_pages(1, 0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    if table.editable is None:
        # Nothing here is read back, so a change would be lost without a word. There is no password.
        sheet.protect(options={"format_cells": True, "format_columns": True, "format_rows": True, "objects": True})
    if tuple(table.header[:2]) == TASKS:
        sheet.autofilter(0, 0, len(table.rows), len(table.header) - 1)
        sheet.data_validation(1, 1, len(table.rows), 1, dict(_STATION_CHECK))


def _write_text(sheet: Any, row: int, column: int, text: str, look: Any) -> None:
    text = text.encode(errors="backslashreplace").decode()
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own rich text, and would copy it into the XML unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], look)
    else:
        sheet.write_string(row, column, text, look)
