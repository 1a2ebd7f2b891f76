"""Where the settings of one table are looked for."""

from collections.abc import Sequence
from dataclasses import replace

from ...model_names import model_called
from ...sources.cells import Sheet
from ...values.headers import SHARE
from ...values.labels import Label, label
from ...values.quantities import is_blank, is_quantity, rough_value
from ...values.units import Measure
from ..rows import sorted_rows as kind
from ..rows.records import RowReader
from .entries import OF_THE_SHIFT, Entry, Search

_ROWS_WITH_A_MARGIN = 50


def remark_rows(reader: RowReader) -> list[int]:
    """The rows above the table, and those in it that are neither tasks nor struck out."""
    above = [r for r in range(reader.table.top.start) if r not in reader.table.said]
    return [*above, *reader.rows.aside_as(kind.REMARK, kind.FIGURE)]


def gather(reader: RowReader, models: list[str], others: Sequence[Sheet]) -> list[Entry]:
    """The settings on the table's own sheet, and those on other sheets that it lacks."""
    table, roles, sheet = reader.table, reader.roles, reader.table.sheet
    times: dict[int, str | None] = {column.index: None for column in roles["time"]}
    if not roles["model"]:
        times.update(zip((column.index for column in roles["ticks"] or roles["time"]), models, strict=True))
    near = sheet.rows[: table.top.stop + _ROWS_WITH_A_MARGIN]
    margin = replace(sheet, rows=[[""] * table.edge + row[table.edge :] for row in near])
    strict = Search(sheet, models, times, strict=True)
    said = {
        r: role.replace(" ", "_")
        for r, role in table.said.items()
        if role in ("demand", "cycle time") and r < len(sheet.rows)
    }
    entries = [
        *strict.entries(r for r in reader.rows.labelled if r not in said),
        *(
            entry
            for r, role in said.items()
            for entry in strict.labelled(
                r,
                _label_column(sheet.rows[r]),
                Label(role, measure=label(sheet.rows[r][_label_column(sheet.rows[r])]).measure),
            )
        ),
        *Search(sheet, models, times).entries(remark_rows(reader)),
        *Search(margin, models, {}, reads_phrases=False).entries(
            r for r in (*table.top, *reader.rows.tasks) if r < len(near)
        ),
        *(
            entry
            for r in table.top
            for c in roles.free
            if not c.filled and c.index < table.edge
            for entry in Search(sheet, models, {}).phrases(r, c.index)
        ),
        *_in_columns(reader, models),
    ]
    # A count of stations on another sheet is more likely a result than a wish.
    unwanted = {entry.setting for entry in entries if not entry.is_aside} | {"stations", "task_count"}
    far = (
        _with_its_model(entry, other, models)
        for other in others
        for entry in Search(other, models, {}, reads_phrases=False).entries(range(len(other.rows)))
    )
    entries += [entry for entry in far if entry.setting not in unwanted]
    stated = {entry.setting for entry in entries if not entry.is_aside}
    entries = [entry for entry in entries if not (entry.is_aside and entry.setting in stated)]
    given = {entry.setting for entry in entries}
    idle = () if "shift_time" in given and "cycle_time" not in given else OF_THE_SHIFT
    entries = [e for e in entries if e.setting not in idle and (e.setting != "task_count" or is_quantity(e.cell))]
    return entries if "demand" in stated or roles["model"] else entries + _shares_in_headers(reader, models)


def _with_its_model(entry: Entry, sheet: Sheet, models: list[str]) -> Entry:
    """The nearest cell before or above the value that names its model is used too."""
    if entry.model:
        for row, column in entry.cells[1:2]:
            near = [*((row, c) for c in range(column)), *((r, column) for r in reversed(range(row)))]
            for r, c in near:
                if not is_quantity(cell := sheet.rows[r][c]) and model_called(cell, models) == entry.model:
                    return entry._replace(cells=(*entry.cells, (r, c)))
    return entry


def _label_column(row: list[str]) -> int:
    first = next((c for c, cell in enumerate(row) if cell), 0)
    return first - (first > 0 and is_quantity(row[first]))


def _in_columns(reader: RowReader, models: list[str]) -> list[Entry]:
    return [
        Entry(
            role.replace(" ", "_"),
            model or model_called(column.meaning.model, models),
            cell,
            Measure(column.meaning.unit, label(column.header).measure.period),
            reader.table.sheet.at(record.row),
            column.meaning.words,
        )
        for role in ("cycle time", "demand")
        for column in reader.roles[role]
        for record in reader.records
        if not is_blank(cell := reader.cell(record.row, column))
        for model in record.models or [""]
    ]


def _shares_in_headers(reader: RowReader, models: list[str]) -> list[Entry]:
    """The mix, from headers such as "A (60%)" and "B (40%)"."""
    table = reader.table
    entries = [
        Entry("demand", model, share[1], Measure(), table.sheet.at(table.top.stop - 1, column.index))
        for model, column in zip(models, reader.roles["ticks"] or reader.roles["time"], strict=True)
        if (share := SHARE.search(column.header))
    ]
    return entries if abs(sum(rough_value(entry.cell) for entry in entries) - 1) < 0.02 else []
