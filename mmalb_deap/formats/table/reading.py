"""Reading one table of tasks, stage by stage, with the arcs and the settings that belong to it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from ...errors import InputError
from ...line.limits import MOST_TASKS
from ..account import Draft
from ..doubts import Findings
from ..hints import Hints
from ..limits import MOST_ARCS
from ..model_names import keep_models, model_called
from ..sources.cells import Sheet
from ..values.headers import LINKS, SHARE
from ..values.quantities import decimal_mark
from .arcs.places import arcs_elsewhere, beside_and_below
from .columns.assigning import find_roles
from .columns.deviations import deviation_places
from .columns.naming import titles
from .extras import said_in, with_extras
from .finding import Table
from .header_rows import no_table
from .ledger import account_for, bare_account, check_the_rest, unapplied_figures
from .machines import read_machines
from .rows.facts import RowFacts
from .rows.kinds import sort_rows
from .rows.merging import merge, passed_through
from .rows.records import RowReader
from .rows.time_cells import TimeCells
from .settings.gathering import gather, remark_rows
from .settings.phrases import stated_unit
from .settings.settling import settle
from .settings.values import Work

_STANDARD_TIME = re.compile(r"(?:standard|std\.?|normal|basic) time\b", re.IGNORECASE)


def read_table(table: Table, others: Sequence[Sheet], arc_sheets: Sequence[Sheet] | None, hints: Hints) -> Draft:
    """`others` are the other sheets of the workbook, and `arc_sheets` those that --precedence names."""
    _check_size(table)
    findings = Findings(list(table.sheet.notes), account=bare_account(table))
    with findings.causes_first():
        return _read(table, others, arc_sheets, hints, findings)


def _read(
    table: Table, others: Sequence[Sheet], arc_sheets: Sequence[Sheet] | None, hints: Hints, findings: Findings
) -> Draft:
    sheet = table.sheet
    sources = [*beside_and_below(table), *others] if arc_sheets is None else arc_sheets
    roles = find_roles(table, sources, hints, findings)
    facts = RowFacts(table, roles, sources)
    rows = sort_rows(facts, findings)
    if not rows.tasks:
        raise no_table(f"{sheet.place() or 'the file'} has no rows of tasks")

    reader = RowReader(rows, facts, hints, findings)
    models = _model_names(reader)
    arcs = arcs_elsewhere(table, roles, sources, reader.ids, models, hints, findings)
    entries = [entry for entry in gather(reader, models, others) if entry.setting not in hints.overridden]
    numbers = [*reader.cells([*roles.timed, *roles["std dev"]]), *(entry.cell for entry in entries)]
    mark = hints.decimal or decimal_mark(numbers, sheet.separator)
    stated = stated_unit(sheet.rows[r] for r in remark_rows(reader)[:100])
    times = TimeCells(table, roles, rows.timed(rows.tasks), mark, hints.time_unit, stated)
    reader.read(times)
    if sum(len(record.arcs) for record in reader.records) > MOST_ARCS:
        raise InputError(f"the table has more than the limit of {MOST_ARCS:,} arcs")

    # Models that are left out need no demand, and have no say in the cycle time.
    picked = hints.models if roles["model"] or "time" in hints.columns else ()
    wanted = [model_called(name, models) or name for name in picked] or models
    # Which unit and which models the settings speak of depends on the columns.
    settings = (
        {} if findings.has_open_cause else settle(entries, wanted, mark, _work(reader, times), hints, findings)
    )
    deviation_of = deviation_places(table, roles, models, hints, findings)
    machines = read_machines(reader, "max_machines" in {*settings, *hints.overridden}, findings)
    check_the_rest(table, roles, rows, findings)

    account = account_for(
        table, roles, rows, {record.row: record.id for record in reader.records}, list(arcs), entries
    )
    account.layouts[0] = replace(account.layouts[0], skips=reader.skips)
    findings.account, account.notes = account, findings.notes
    findings.notes += [*times.notes, *_closing_notes(reader, hints)]
    findings.notes += (
        unapplied_figures(account.layouts[0], remark_rows(reader))
        if "shift time" in account.used and "cycle time" not in account.used
        else []
    )
    findings.refuse()
    outside = passed_through(
        reader.records, [*reader.passing, *(arc for some in arcs.values() for arc in some)], set(reader.left_out)
    )
    tasks = merge(reader.records, outside, models, deviation_of, sheet.place, findings.notes)
    tasks = [task.replace(machine=machines[task.id]) if task.id in machines else task for task in tasks]
    draft = Draft(with_extras(tasks, said_in(reader, mark)), models, settings, account, times.unit)
    return draft if wanted == models else keep_models(draft, wanted)


def _check_size(table: Table) -> None:
    """Before the slow work. With a row for each model, a task has several rows."""
    count = len(table.columns[0].cells)
    if count > MOST_TASKS and any(column.meaning.role == "model" for column in table.columns):
        ids = [column for column in table.columns if column.meaning.role == "task"]
        count = min((len(set(column.cells)) for column in ids), default=0)
    if count > MOST_TASKS:
        raise InputError(f"the table has {count:,} tasks, and the limit is {MOST_TASKS:,}")


def _model_names(reader: RowReader) -> list[str]:
    roles = reader.roles
    if roles["model"]:
        return list(dict.fromkeys(model for record in reader.records for model in record.models)) or ["A"]
    columns = roles["ticks"] or roles["time"]
    names = [
        c.meaning.model if c.meaning.role in ("time", "cycle time") else SHARE.sub("", c.header) for c in columns
    ]
    if len(columns) == 1 and (not names[0] or columns[0].meaning.role == "derived"):
        return ["A"]
    if len(names) > 1 and all(map(_STANDARD_TIME.match, (column.header for column in columns))):
        names = [name.partition(" ")[2] for name in names]
    for choice in (names, [column.title for column in columns]):
        if all(choice) and len(set(choice)) == len(choice):
            return [str(name) for name in choice]
    raise InputError(f"the columns {titles(columns)} hold times, but each model needs a header of its own")


def _work(reader: RowReader, times: TimeCells) -> Work:
    longest: dict[str, Fraction] = {}
    for record in reader.records:
        longest[record.id] = max(longest.get(record.id, Fraction()), *record.times)
    each = list(longest.values()) or [Fraction(0)]
    return Work(
        len(longest), max(each), sum(each, Fraction()), times.unit, times.is_implied, reader.table.is_our_own
    )


def _closing_notes(reader: RowReader, hints: Hints) -> Iterator[str]:
    for role in LINKS:
        if role not in hints.columns and (
            unnamed := [c for c in reader.roles[role][:1] if c.meaning.role not in LINKS]
        ):
            yield f"The column {titles(unnamed)} is taken for the {role}."
    for cell, (first, second) in list(reader.ids.repaired.items())[:1]:
        yield f"Numbers such as {cell} among the arcs are read as two tasks: {first} and {second}."
    for cell, tasks in list(reader.ids.ranges.items())[:1]:
        yield f"Entries such as {cell!r} among the arcs are read as ranges: this one names {len(tasks)} tasks."
