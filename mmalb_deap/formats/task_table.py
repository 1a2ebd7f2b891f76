"""Reading one table of tasks, with the arcs and the settings that belong to it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..errors import InputError, listing, refuse
from ..line.limits import MOST_TASKS
from ..line.task import Task
from . import arcs as arc_tables
from .cells import Sheet
from .columns import Roles, find_roles, titles
from .draft import Account, Draft, Hints
from .grid import NoTable, Table
from .headers import LINKS, ROLES
from .merging import Arc, merge, twice_listed
from .models import keep_models, model_called
from .quantities import decimal_mark, is_blank, is_quantity
from .references import Ids, key, mentions
from .rows import Rows, sort_rows
from .settings import Entry, drop_spare_targets, entries_in, settle
from .task_rows import RowReader
from .time_columns import find_times

IN_ANY_ORDER, IN_LISTED_ORDER = "none", "rows"


def read_table(table: Table, others: Sequence[Sheet], arc_sheets: Sequence[Sheet] | None, hints: Hints) -> Draft:
    """`others` are the other sheets of the workbook, and `arc_sheets` those that --precedence names."""
    sheet = table.sheet
    account = Account("table", sheet.name, notes=list(sheet.notes))
    notes = account.notes
    faults: list[str] = []
    sources = [*_beside_and_below(table), *others] if arc_sheets is None else list(arc_sheets)
    elsewhere = [mentions(row) for source in sources for row in source.rows if any(row)]
    roles = find_roles(table, hints, set().union(*elsewhere))
    find_times(table, roles, hints, notes)
    rows = sort_rows(table, roles, _referenced(table, roles, elsewhere), notes, faults)
    reader = RowReader(table, roles, rows.tasks, faults)
    if len(reader.ids.place) > MOST_TASKS:
        raise InputError(f"the table has {len(reader.ids.place):,} tasks, and the limit is {MOST_TASKS:,}")
    if not reader.records and not faults:
        raise NoTable(f"{sheet.place() or 'the file'} has no rows of tasks")
    models = _model_names(roles, reader)
    account.used = {role: [c.title for c in roles[role]] for role in (*ROLES[:-1], "ticks") if roles[role]}
    arcs = _arcs_elsewhere(sources, arc_sheets is not None, reader.ids, roles, hints, account, faults)
    entries = [e for e in _entries(table, roles, rows, reader, models, others) if e.setting not in hints.overridden]
    numbers = [*reader.cells([*roles["time"], *roles["std dev"]]), *(entry.cell for entry in entries)]
    reader.read(hints.decimal or decimal_mark(numbers, sheet.separator), notes)
    # Models that are left out need no demand, and have no say in the cycle time.
    wanted = [model_called(name, models) or name for name in hints.models if roles["model"]] or models
    settings, bad_settings = settle(entries, wanted, reader.mark, reader.unit, notes)
    drop_spare_targets(settings, "demand" in settings or "demand" in hints.overridden, notes)
    faults += [*twice_listed(reader.records, sheet), *_overflow(table, roles, rows), *bad_settings]
    deviation_of = _deviation_columns(roles, models, hints, faults)
    refuse(faults)
    tasks = merge(reader.records, arcs, models, deviation_of, sheet, notes, faults)
    refuse(faults)
    _complete(account, table, roles, entries, reader.ids, tasks)
    draft = Draft(tasks, models, settings, account)
    return draft if wanted == models else keep_models(draft, wanted)


def _beside_and_below(table: Table) -> list[Sheet]:
    """Tables of arcs that share the sheet with the tasks."""
    found = [table.below] if table.below else []
    sides = {column.meaning.role: column.index for column in table.columns}
    if sides.keys() >= {"from", "to"} and not sides.keys() & LINKS:
        kept = (sides["from"], sides["to"])
        rows = [[cell * (c in kept) for c, cell in enumerate(row)] for row in table.sheet.rows]
        found.append(replace(table.sheet, rows=[[]] * (table.top.stop - 1) + rows[table.top.stop - 1 :]))
    return found


def _referenced(table: Table, roles: Roles, elsewhere: list[set[str]]) -> set[str]:
    rows = [table.sheet.rows[r] for r in table.body]
    named = mentions(row[column.index] for role in LINKS for column in roles[role] for row in rows)
    ids = {key(row[roles["task"][0].index]) for row in rows}
    return named or set().union(*(keys for keys in elsewhere if len(keys & ids) == len(keys) > 1))


def _model_names(roles: Roles, reader: RowReader) -> list[str]:
    if roles["model"]:
        return list(dict.fromkeys(model for record in reader.records for model in record.models)) or ["A"]
    columns = roles["ticks"] or roles["time"]
    names = [
        column.meaning.model if column.meaning.role in ("time", "cycle time") else column.header
        for column in columns
    ]
    if len(columns) == 1 and (not names[0] or columns[0].meaning.role == "derived"):
        return ["A"]
    for choice in (names, [column.title for column in columns]):
        if all(choice) and len(set(choice)) == len(choice):
            return [str(name) for name in choice]
    raise InputError(f"the columns {titles(columns)} hold times, but each model needs a header of its own")


def _arcs_elsewhere(
    sources: list[Sheet], named: bool, ids: Ids, roles: Roles, hints: Hints, account: Account, faults: list[str]
) -> list[Arc]:
    links = [column for role in LINKS for column in roles[role]]
    if not named and hints.precedence in (IN_ANY_ORDER, IN_LISTED_ORDER):
        if any(column.filled for column in links):
            raise InputError(
                f"--precedence {hints.precedence} is for a table without arcs, but {titles(links)} has some"
            )
        return list(pairwise(ids.place)) if hints.precedence == IN_LISTED_ORDER else []
    lacking = named or not any(column.filled for column in links)
    found: list[tuple[Sheet, list[Arc]]] = []
    for by_content in (False, True)[: 1 + lacking]:
        tried = ((source, arc_tables.arcs_on(source, ids, faults, by_content=by_content)) for source in sources)
        found = found or [(source, arcs) for source, arcs in tried if arcs is not None]
        if by_content and len(found) > 1 and not account.used.get("arcs"):
            places = listing(source.place() for source, _ in found)
            raise InputError(f"the arcs may be on any of {places}. Name the sheet with --precedence.")
        if found:
            account.used["arcs"] = [source.place() or "from, to" for source, _ in found]
    if named and not found:
        raise InputError(
            f"--precedence {hints.precedence} holds no arcs between these tasks. {arc_tables.EXPECTED}."
        )
    if not found and not links:
        raise NoTable(
            "no column or sheet holds the precedence. Name it with --column predecessors=NAME or --precedence FILE. "
            "If there is none, give --precedence rows (each task follows the row above) or --precedence none."
        )
    return [arc for _, arcs in found for arc in arcs]


def _entries(
    table: Table, roles: Roles, rows: Rows, reader: RowReader, models: list[str], others: Sequence[Sheet]
) -> list[Entry]:
    """The settings on the table's own sheet, and those on other sheets that it lacks."""
    sheet = table.sheet
    owners: Sequence[str | None] = models if len(models) == len(roles["time"]) else [None]
    times = {column.index: owner for column, owner in zip(roles["time"], owners, strict=True)}
    times.update({column.index: model for column, model in zip(roles["ticks"], models, strict=False)})
    entries = [
        *entries_in(sheet, rows.labelled, models, times, strict=True),
        *entries_in(sheet, [*range(table.top.start), *rows.others], models, times),
        *entries_in(_margin(table), [*table.top, *rows.tasks], models, {}),
    ]
    for role in ("cycle time", "demand"):
        entries += [
            Entry(role.replace(" ", "_"), model, cell, column.meaning.unit, sheet.place(record.row, column.index))
            for column in roles[role]
            for record in reader.records
            for model in record.models or [model_called(column.meaning.model, models)]
            if not is_blank(cell := reader.cell(record.row, column))
        ]
    own = {entry.setting for entry in entries}
    far = [entry for other in others for entry in entries_in(other, range(len(other.rows)), models, {})]
    # A count of stations on another sheet is more likely a result than a wish.
    return entries + [entry for entry in far if entry.setting not in {*own, "stations"}]


def _margin(table: Table) -> Sheet:
    """The sheet with only what stands to the right of the table."""
    edge = table.edge
    return replace(
        table.sheet,
        rows=[[""] * edge + row[edge:] for row in table.sheet.rows[:400]] + [[]] * len(table.sheet.rows),
    )


def _deviation_columns(roles: Roles, models: list[str], hints: Hints, faults: list[str]) -> list[int | None]:
    """For each model, the place of its deviation among the columns of that role."""
    places: dict[str | None, int] = {}
    unnamed = sum(not column.meaning.model for column in roles["std dev"])
    for place, column in enumerate(roles["std dev"]):
        model = model_called(column.meaning.model, models)
        if not column.meaning.model and unnamed > 1:
            left = [
                name for name, time in zip(models, roles["time"], strict=False) if time.index == column.index - 1
            ]
            model = next(iter(left), None)
        if model is None and (column.meaning.model or unnamed > 1) and len(models) * len(roles["std dev"]) > 1:
            if not hints.models:
                faults.append(
                    f"the column {column.title!r} is the std dev of none of the models {listing(models)}. "
                    f'Give --column "std dev {models[0]}={column.title}" or --column "ignore={column.title}".'
                )
        elif places.setdefault(model, place) != place:
            faults.append(f'there are two std devs for one time. Give --column "ignore={column.title}".')
    return [places.get(model, places.get(None)) for model in models]


def _overflow(table: Table, roles: Roles, rows: Rows) -> list[str]:
    """Numbers next to the table under no header: a model without a name, or a row that has slipped."""
    used = {column for columns in roles.values() for column in columns}
    headed = {column.index for column in table.columns if column.header}
    return [
        f"{table.sheet.place(r, column.index)}: {cell!r} stands under no header. "
        + ("A cell that holds the separator needs quotes. " if table.sheet.separator else "")
        + f'If the column does not matter, give --column "ignore={column.title}".'
        for column in table.columns
        if not column.header and column not in used and column.index - 1 in headed
        if column.index <= table.edge
        for r in rows.tasks
        if is_quantity(cell := table.sheet.rows[r][column.index])
    ]


def _complete(
    account: Account, table: Table, roles: Roles, entries: list[Entry], ids: Ids, tasks: list[Task]
) -> None:
    used = {column for role, columns in roles.items() for column in columns if role != "ignore"}
    arcs_beside = ("from", "to") if "arcs" in account.used else ()
    account.ignored = [c.title for c in table.columns if c not in used and c.meaning.role not in arcs_beside]
    for entry in entries:
        account.used.setdefault(entry.setting.replace("_", " "), [entry.place.rpartition(", column")[0]])
    notes = account.notes
    for role in LINKS:
        for column in roles[role]:
            if column.header and column.meaning.role not in LINKS:
                notes.append(f"The column {column.title!r} is taken for the {role}.")
    if ids.repaired:
        cell, pair = next(iter(ids.repaired.items()))
        notes.append(f"Numbers such as {cell} among the arcs are read as two tasks: {pair[0]} and {pair[1]}.")
    for rule, labels in {
        "together": Counter(task.together for task in tasks if task.together),
        "apart": Counter(label for task in tasks for label in task.apart),
    }.items():
        if lonely := [repr(label) for label, count in labels.items() if count == 1]:
            notes.append(f"Only one task has the '{rule}' label {listing(lonely)}, so it has no effect.")
