"""Workbooks: xlsx, xls and ods."""

import datetime
import io
from typing import Any

from ..errors import InputError
from .cells import Clock, Date, Numeric, Sheet, trim

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_workbook(content: bytes) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except CalamineError as error:
        raise InputError(f"the workbook cannot be read: {error}") from None
    return [Sheet(name, [[_cell(value) for value in row] for row in rows]) for name, rows in grids.items()]


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return trim(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Numeric(f"{value:.15g}")
    return Clock(value) if isinstance(value, datetime.time | datetime.timedelta) else Date(value)
