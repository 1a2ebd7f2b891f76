"""From a click on a choice, a column, a row or a cell to the answers with which the file is read again."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..errors import InputError
from ..formats.account import FITTING, TARGETS, Layout
from ..formats.hints import names_in
from ..formats.sources.cells import column_letters
from ..formats.values.headers import fold
from .phrases import sentence
from .work import Answers, Settings

# Of these roles a table may have several columns, so one more joins those that have it.
_SHARED = ("time", "predecessors", "successors", "apart", "std dev", "part", "reading")
# Columns that tick the tasks of each model. The reader is told of them as models, and not by a role.
TICKS = "ticks"
_ORDERS = {"rows": "Each task follows the row above", "none": "The tasks may be done in any order"}


class Given(NamedTuple):
    """One answer in words, and the answers that remain if it is taken back."""

    label: str
    rest: Answers


def with_choice(answers: Answers, settings: Settings, arguments: Mapping[str, Any]) -> tuple[Answers, Settings]:
    for key, value in arguments.items():
        if key in ("columns", "rows"):
            answers = answers.replace(**{key: _joined(getattr(answers, key), value)})
        elif key == "cells":
            answers = answers.replace(cells={**answers.cells, **value})
        elif key in Answers.model_fields:
            answers = answers.replace(**{key: value})
        else:
            rivals = next((group for group in (TARGETS, FITTING) if key in group), ())
            settings = settings.replace(**{**dict.fromkeys(rivals), key: str(value)})
    return answers, settings


def with_column(answers: Answers, layout: Layout, column: int, role: str) -> Answers:
    """Without a role, the reader decides again."""
    if column not in layout.titles:
        raise InputError("this column is no part of the table")
    called = {fold(layout.titles[column]), fold(f"column {column_letters(column)}")}
    roles = {key: [name for name in names if fold(name) not in called] for key, names in answers.columns.items()}

    def others(role: str) -> list[str]:
        return [
            _called(layout, other) for other, held in layout.columns.items() if held == role and other != column
        ]

    if TICKS in (role, layout.columns.get(column)):
        answers = answers.replace(models=others(TICKS) + [_called(layout, column)] * (role == TICKS))
    if role in _SHARED:
        roles[role] = [*(roles.get(role) or others(role)), _called(layout, column)]
    elif role not in ("", TICKS):
        roles[role] = [*roles.get(role, []) * (role == "ignore"), _called(layout, column)]
    return answers.replace(columns={key: names for key, names in roles.items() if names})


def with_row(answers: Answers, address: str, role: str) -> Answers:
    rest = {key: [row for row in rows if row != address] for key, rows in answers.rows.items()}
    return answers.replace(rows=_joined(rest, {role: address} if role else {}))


def given(answers: Answers) -> Iterator[Given]:
    for key, value in answers.given().items():
        if key in ("columns", "rows"):
            for role, names in value.items():
                rest = {other: items for other, items in value.items() if other != role}
                what = (
                    f"{'Row' if key == 'rows' else 'Column'} {', '.join(n.removeprefix('column ') for n in names)}"
                )
                yield Given(f"{what}: {role}", answers.replace(**{key: rest}))
        elif key == "cells":
            for address, text in value.items():
                rest = {other: cell for other, cell in value.items() if other != address}
                yield Given(f"Cell {address} reads “{text}”", answers.replace(cells=rest))
        else:
            yield Given(_worded(key, value), Answers(**{k: v for k, v in dict(answers).items() if k != key}))


def _worded(key: str, value: Any) -> str:
    if key == "arcs":
        return f"The order of the tasks is in {value['name']}"
    if key == "precedence":
        return _ORDERS.get(value, f"The order of the tasks is on the sheet {value}")
    return f"{sentence(key.replace('_', ' '))}: {', '.join(names_in(value))}"


def _joined(roles: Mapping[str, list[str]], more: Mapping[str, Any]) -> dict[str, list[str]]:
    """A column or a row has one role, which is the latest that it was given."""
    added = {role: names_in(names) for role, names in more.items()}
    moved = {name for names in added.values() for name in names}
    joined = {role: [name for name in names if name not in moved] for role, names in roles.items()}
    for role, names in added.items():
        joined[role] = [*joined.get(role, []), *names]
    return {role: names for role, names in joined.items() if names}


def _called(layout: Layout, column: int) -> str:
    title = layout.titles[column]
    twins = sum(fold(other) == fold(title) for other in layout.titles.values())
    return title if twins == 1 and "," not in title and title.isprintable() else f"column {column_letters(column)}"
