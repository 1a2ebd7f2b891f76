"""The account of a table: each filled cell of its sheet is used, or set aside for a reason."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from ...errors import listing
from ..account import Account, Layout, SetAside
from ..doubts import Findings
from ..values import words as w
from ..values.headers import ROLES
from ..values.quantities import is_quantity
from ..values.units import amount_in
from .columns.naming import as_role, titles
from .columns.roles import Roles
from .finding import Column, Table
from .rows.sorted_rows import Rows
from .settings.entries import Entry

_USED = (*(role for role in ROLES if role != "ignore"), "ticks", "matrix", "unit")
_BY_HEADER = {
    "derived": "worked out from the times, or another kind of time",
    "rate": "a rate",
    "pairing": "a rule in a form that is not read",
    "cycle time": "no single cycle time",
    "demand": "no single demand",
    "counter": "a second numbering",
    "task": "a second id or name",
    "name": "a second id or name",
}


def bare_account(table: Table) -> Account:
    """For a reading that stops before any column has a role."""
    return Account("table", table.sheet.name, layouts=[Layout(table.sheet, table.top, _titles(table), {}, {}, {})])


def account_for(
    table: Table,
    roles: Roles,
    rows: Rows,
    ids: Mapping[int, str],
    arc_places: Sequence[str],
    entries: Sequence[Entry],
) -> Account:
    """`ids` maps the first row of each task to its id."""
    account = Account(
        "table", table.sheet.name, {role: [c.title for c in roles[role]] for role in _USED if roles[role]}
    )
    if arc_places:
        account.used["arcs"] = list(arc_places)
    for entry in entries:
        account.used.setdefault(entry.setting.replace("_", " "), [str(entry.place).rsplit(", column", 1)[0]])
    columns = {
        part.index: role for role in _USED for column in roles[role] for part in column.sources if part.index >= 0
    }
    for entry in entries:
        cells = account.elsewhere.setdefault(entry.place.sheet, {})
        cells.update(dict.fromkeys(entry.cells, entry.setting.replace("_", " ")))
    others = account.elsewhere.pop(table.sheet.at().sheet, {})
    if arc_places:
        beside = [c.index for c in table.columns if c.meaning.role in ("from", "to") and c.index not in columns]
        others.update({(r, c): "arcs" for r in (*table.top, *table.body) for c in beside})
        below = enumerate(table.below.rows if table.below else ())
        others.update({(r, c): "arcs" for r, row in below for c, cell in enumerate(row) if cell})
    tasks = {r: task for first, task in ids.items() for r in rows.of(first)}
    layout = Layout(table.sheet, table.top, _titles(table), columns, tasks, others)
    account.layouts = [layout]
    account.ignored = [
        c.title for c in table.columns if c.index not in columns and (table.top.start, c.index) not in others
    ]
    account.set_aside = _set_aside(table, roles, rows, layout)
    return account


def check_the_rest(table: Table, roles: Roles, rows: Rows, findings: Findings) -> None:
    """What is not used, or not seen, and may yet change the line."""
    headed = {column.index for column in table.columns if column.header}
    for column in roles.free:
        slipped = [r for r in rows.tasks if is_quantity(table.cell(r, column))]
        if not column.header and column.index - 1 in headed and column.index <= table.edge and slipped:
            # A model without a name, or a row that has slipped.
            findings.ask(
                "cell",
                table.sheet.at(slipped[0], column.index),
                f"{table.cell(slipped[0], column)!r} stands under no header"
                + f", like {len(slipped) - 1} more below it" * (len(slipped) > 1)
                + ". A cell that holds the separator needs quotes" * bool(table.sheet.separator)
                + ".",
                *[as_role("The column does not matter", "ignore", [column], table)]
                * (
                    not table.sheet.separator
                    or 2 * len(slipped) > len(rows.tasks)
                    or not roles.links
                    or roles.links[-1].index == column.index - 1
                ),
            )
    used = [part for role in _USED for column in roles[role] for part in column.sources]
    if hidden := [column for column in used if column.index in table.sheet.hidden_columns]:
        findings.notes.append(f"Hidden, and read all the same: the column {titles(hidden)}.")


def unapplied_figures(layout: Layout, rows: Sequence[int]) -> list[str]:
    """A note on figures such as "OEE 85%", which one might expect to count towards the working time."""
    found = [
        f"{name!r} ({layout.sheet.place(r)})"
        for r in rows
        for (c, name), (_, cell) in pairwise(item for item in enumerate(layout.sheet.rows[r]) if item[1])
        if not layout.role_of(r, c) and amount_in(cell) and not amount_in(name)
    ]
    return [f"Not applied to the working time: {listing(found, 8)}."] * bool(found)


def _titles(table: Table) -> dict[int, str]:
    return {column.index: column.title for column in table.columns}


def _set_aside(table: Table, roles: Roles, rows: Rows, layout: Layout) -> list[SetAside]:
    """By column in the rows of tasks, and by row elsewhere."""
    sheet = table.sheet
    by_column: dict[int, list[str]] = defaultdict(list)
    by_row: dict[int, list[str]] = defaultdict(list)
    spare = [c for c in range(len(sheet.rows[0])) if c not in layout.columns]
    for r, row in enumerate(sheet.rows):
        in_table = r in layout.tasks or r in layout.header
        for c in spare if in_table else range(len(row)):
            if row[c] and not layout.role_of(r, c):
                (by_column[c] if in_table else by_row[r]).append(row[c])
    known = {column.index: column for column in table.columns}
    found = [
        SetAside(sheet.at(None, c), cells[0], _why(known.get(c), roles), len(cells))
        for c, cells in sorted(by_column.items())
    ]
    settings = {r for r, _ in layout.others}
    for r, cells in by_row.items():
        reason = (
            "a remark beside a setting" if r in settings else "a title or a remark" if r < table.top.start else ""
        )
        reason = reason or rows.aside.get(r) or ("a setting that is not used" if r in rows.labelled else "not read")
        found.append(SetAside(sheet.at(r), cells[0], reason, len(cells)))
    return found


def _why(column: Column | None, roles: Roles) -> str:
    if column is None or not column.header:
        return "under no header"
    if column in roles["ignore"]:
        return "left out by --column"
    if reason := roles.reasons.get(column) or _BY_HEADER.get(column.meaning.role):
        return reason
    if column.numeric_share < 0.5:
        return "text that sets no rule"
    if column.meaning.words & (w.FREQUENCY | w.RATING):
        return "a factor, which is not applied"
    return "no time, by its header" if column.meaning.role == "ignore" else "numbers beside the times that are read"
