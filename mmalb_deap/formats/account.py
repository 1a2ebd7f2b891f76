"""What a reader hands back: a line that is not yet checked as a whole, and an account of the reading."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from ..line.task import Task
from .sources.cells import Place, Sheet

# Two groups of settings, of each of which a line has one at most.
TARGETS = ("cycle_time", "shift_time", "stations")
FITTING = ("balance_on", "window")


class SetAside(NamedTuple):
    """Filled cells that the line does not use. `text` is the header, or the first of them."""

    place: Place
    text: str
    reason: str
    cells: int


@dataclass(frozen=True)
class Layout:
    """The use of each cell of a sheet. Rows and columns are those of `sheet`, which may be turned.

    `columns` maps the used columns to their roles, `tasks` each row of a task to its id, and `others` the cells
    that are used beside these, such as those of a setting, to their roles. `skips` are the cells that hold no time
    or no tick, and so say that a model skips the task.
    """

    sheet: Sheet
    header: range
    titles: Mapping[int, str]
    columns: Mapping[int, str]
    tasks: Mapping[int, str]
    others: Mapping[tuple[int, int], str]
    skips: Set[tuple[int, int]] = frozenset()

    def role_of(self, row: int, column: int) -> str:
        """What a cell is used as, or nothing if it is set aside."""
        if column in self.columns and (row in self.tasks or row in self.header):
            return self.columns[column]
        return self.others.get((row, column), "")


@dataclass
class Account:
    """How a file was read: `used` maps each role to its columns, and `layouts` has one for each table of tasks.

    `elsewhere` has the roles of the cells that give settings on other sheets, by the sheet's name.
    """

    kind: str
    sheet: str = ""
    used: dict[str, list[str]] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    set_aside: list[SetAside] = field(default_factory=list)
    layouts: list[Layout] = field(default_factory=list)
    elsewhere: dict[str, dict[tuple[int, int], str]] = field(default_factory=dict)

    @property
    def summary(self) -> str:
        """One line that says which columns were used and which ignored."""
        source = f"sheet {self.sheet!r}" if self.sheet else self.kind
        used = "; ".join(f"{role} = {', '.join(map(repr, names))}" for role, names in self.used.items())
        if not used:
            return f"Read as {source}." + (f" Ignored: {', '.join(self.ignored)}." if self.ignored else "")
        return f"Columns used ({source}): {used}. Ignored: {', '.join(map(repr, self.ignored)) or 'none'}."


@dataclass
class Draft:
    """`settings` holds keyword arguments of Problem, with the demand by model name. `unit` is in seconds."""

    tasks: list[Task]
    models: list[str]
    settings: dict[str, Any]
    account: Account
    unit: Fraction | None = None
