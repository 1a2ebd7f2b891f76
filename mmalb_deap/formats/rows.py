"""Telling the rows of tasks from totals, settings, headings and remarks."""

import math
import re
from typing import NamedTuple

from ..errors import listing
from . import words as w
from .columns import Roles
from .grid import Table
from .headers import LINKS, label
from .quantities import is_blank, is_quantity, rough_value
from .references import key

_ROWS_FOR_A_PATTERN = 3


class Rows(NamedTuple):
    """Row numbers. `labelled` rows hold a setting, and `others` may hold one somewhere."""

    tasks: list[int]
    labelled: list[int]
    others: list[int]


def sort_rows(table: Table, roles: Roles, referenced: set[str], notes: list[str], faults: list[str]) -> Rows:
    """`referenced` holds the keys that arcs name. A row of that name is a task, even if it is "Total"."""
    sheet = table.sheet
    task = roles["task"][0].index
    times = [column.index for column in roles["time"]]
    links = [column.index for role in LINKS for column in roles[role]]
    captions = [task, *(column.index for column in (*roles["name"], *roles["model"]))]
    headers = [sheet.rows[r] for r in table.top]
    rows = Rows([], [], [])
    totals, skipped = [], []

    def has(r: int, columns: list[int]) -> bool:
        return any(not is_blank(sheet.rows[r][c]) for c in columns)

    def is_loose(r: int) -> bool:
        return key(sheet.rows[r][task]) not in referenced and not has(r, links)

    def caption(r: int) -> str:
        return next((sheet.rows[r][c] for c in captions if sheet.rows[r][c]), next(filter(None, sheet.rows[r])))

    usual = {
        _shape(sheet.rows[r][task]) for r in table.body if has(r, times) and not is_labelled_id(sheet.rows[r][task])
    }
    for r in table.body:
        row = sheet.rows[r]
        kind = _kind(row, captions)
        if kind and not is_loose(r):
            # "Demand,4,5" and "Cycle time,20" may lack the blank cell of the predecessors.
            shifted = not all(row[c] for c in times) and (_shape(row[task]) not in usual or not has(r, times))
            kind = kind if shifted and key(row[task]) not in referenced and is_labelled_id(row[task]) else ""
        if row in headers:
            continue
        if kind:
            (totals if kind == "total" else rows.labelled).append(r)
        elif any(row[c] for c in times) or (row[task] and not is_loose(r) and _shape(row[task]) in usual):
            rows.tasks.append(r)
        elif row[task] and (key(row[task]) in referenced or _is_unfinished(r, table, task, usual)):
            rows.tasks.append(r)
        else:
            rows.others.append(r)
            skipped += [r] * has(r, [*captions, *links])

    def adds_up(r: int, above: list[int]) -> bool:
        sums = [sum(rough_value(sheet.rows[other][c]) for other in above) for c in times]
        given = [rough_value(sheet.rows[r][c]) for c in times]
        return all(math.isclose(one, other, rel_tol=0.002) for one, other in zip(given, sums, strict=True))

    # What follows the tasks under an unknown label, or none: a total or a demand in another language.
    linked = [place for place, r in enumerate(rows.tasks) if not is_loose(r)]
    first_loose = max(linked[-1] + 1 if linked else len(rows.tasks) - 1, 2)
    coded = all(_is_coded(sheet.rows[r][task]) for r in rows.tasks[:first_loose])
    for place, r in reversed(list(enumerate(rows.tasks))[first_loose:][-20:]):
        own, total = sheet.rows[r][task], adds_up(r, rows.tasks[:first_loose]) or adds_up(r, rows.tasks[:place])
        named = has(r, [column.index for column in roles["name"]])
        odd = coded and not _is_coded(own) and not named and first_loose >= _ROWS_FOR_A_PATTERN
        if is_loose(r) and (odd or (total and not own)):
            skipped.append(rows.tasks.pop(place))
            rows.others.append(r)
        elif is_loose(r) and total and not _is_coded(own) and place >= _ROWS_FOR_A_PATTERN:
            faults.append(
                f"{sheet.place(r)}: {own!r} may be a task or the total. If it is the total, call it Total."
            )
    skipped = [r for r in skipped if not label(re.split("[:=]", caption(r))[0]).role] + totals
    if skipped:
        named_rows = (f"{sheet.place(r).rpartition(', ')[2]} ({caption(r)[:40]!r})" for r in sorted(skipped))
        notes.append(f"Not read as tasks: {listing(named_rows, 8)}.")
    sums = [
        r for r in totals if label(caption(r)).words & w.TOTAL and all(is_quantity(sheet.rows[r][c]) for c in times)
    ]
    if len(sums) == 1 and not roles["model"] and not adds_up(sums[0], rows.tasks):
        notes.append(f"The total in {sheet.place(sums[0])} is not the sum of the times that were read.")
    return rows


def is_labelled_id(cell: str) -> bool:
    return bool(_kind([cell], [0]))


def _kind(row: list[str], captions: list[int]) -> str:
    """The setting that the row holds, "total", or nothing."""
    own = row[captions[0]]
    if own:
        said = label(own)
        if said.role and (not said.model or _is_coded(said.model) or said.words & {"demand", "time"}):
            return said.role
        # A numbered row may be the total, but a numbered "Mix" or "Total check" is a task.
        others = [label(row[c]) for c in captions[1:]]
        sure = [
            said for said in others if said.words in ({"total"}, {"demand"}, {"cycle", "time"}, {"takt", "time"})
        ]
        return sure[0].role if sure else ""
    return next((role for cell in row if cell and (role := label(cell).role)), "")


def _is_unfinished(r: int, table: Table, task: int, usual: set[str]) -> bool:
    """Whether a row without times is a task all the same: its id is like the others, and it is no spare row."""
    rows = table.sheet.rows
    if _shape(rows[r][task]) not in usual:
        return False
    alone = sum(map(bool, rows[r])) == 1
    following = next((rows[other] for other in range(r + 1, min(r + 3, len(rows))) if any(rows[other])), [])
    return not alone or (sum(map(bool, following)) > 1 and not is_labelled_id(following[task]))


def _shape(text: str) -> str:
    """What the ids of one table share: "OP10" and "OP7" both give "a9"."""
    if text.isdecimal():
        return "9"
    shape = re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", text))
    return shape if _is_coded(text) else "words"


def _is_coded(text: str) -> bool:
    return 0 < len(text) <= 2 and text.isascii() or (any(map(str.isdigit, text)) and len(text.split()) <= 2)
