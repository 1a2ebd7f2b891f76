"""What `sequence` returns."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from typing import Any, NamedTuple

from .. import __version__
from ..line import pace
from ..line.day import Day
from ..line.mix import level_sequence
from ..line.numbers import at_least, plain

FORMAT = 1


class DayProgress(NamedTuple):
    """The least overload at one moment of a search."""

    generation: int
    evaluations: int
    seconds: float
    overload: float
    lower_bound: float


class Overload(NamedTuple):
    """Work that is left undone at one station on one unit. Units count from 1."""

    unit: int
    model: str
    station: str
    work: float


@dataclass(frozen=True)
class DayResult:
    """The launch order with the least overload that a search found. No order has less than `lower_bound`."""

    day: Day = field(repr=False)
    sequence: tuple[str, ...]
    exact_bound: Fraction = field(repr=False)
    seed: int
    generations: int
    evaluations: int
    seconds: float
    stopped: str
    config: dict[str, Any] = field(repr=False)

    @cached_property
    def drift(self) -> pace.Drift:
        return self.day.drift(self._indexes(self.sequence))

    @property
    def overload(self) -> float:
        """The work left undone in one pass of the sequence, over all stations."""
        return plain(self.drift.total_overload)

    @property
    def lower_bound(self) -> float:
        return plain(self.exact_bound)

    @property
    def optimal(self) -> bool:
        return self.drift.total_overload <= self.exact_bound

    @cached_property
    def overloads(self) -> tuple[Overload, ...]:
        """Where a helper is needed, in launch order."""
        drift, stations = self.drift, self.day.loads.stations
        return tuple(
            Overload(unit + 1, self.sequence[unit], stations[k], plain(int(drift.overload[unit, k]) * drift.tick))
            for unit, k in zip(*(each.tolist() for each in drift.overload.nonzero()), strict=True)
        )

    @cached_property
    def window_needed(self) -> float | None:
        """The shortest window at which this sequence has no overload, or None if none would do."""
        day = self.day
        windows = pace.windows_needed(day.ticks[self._indexes(self.sequence)], day.tick, day.cycle_time)
        return None if None in windows else at_least(max(filter(None, windows)))

    @cached_property
    def compared(self) -> dict[str, float]:
        """The overload of the sequences that need no search: "level" and, with orders, "as_listed"."""
        day = self.day
        others = {
            "level": level_sequence(day.mix),
            **({"as_listed": self._indexes(day.orders.models)} if day.orders else {}),
        }
        return {name: plain(day.drift(sequence).total_overload) for name, sequence in others.items()}

    @cached_property
    def orders(self) -> tuple[dict[str, str], ...]:
        """The rows of the orders in launch order, one for each unit. Empty if none were given."""
        book = self.day.orders
        return (
            tuple(dict(zip(book.header, row, strict=True)) for row in book.launched(self.sequence)) if book else ()
        )

    def to_dict(self) -> dict[str, Any]:
        """What `mmalb sequence --json` prints."""
        day = self.day
        return {
            "format": FORMAT,
            "sequence": list(self.sequence),
            "overload": self.overload,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "cycle_time": plain(day.cycle_time),
            "window": plain(day.window),
            "window_needed": self.window_needed,
            "demand": dict(zip(day.models, day.mix, strict=True)),
            "compared": self.compared,
            "overloads": [each._asdict() for each in self.overloads],
            **({"orders": list(self.orders)} if day.orders else {}),
            **{key: getattr(self, key) for key in ("seed", "generations", "evaluations", "stopped", "config")},
            "seconds": round(self.seconds, 3),
            "version": __version__,
        }

    def _repr_html_(self) -> str:
        # Looked up late: reports are built on results, not results on reports.
        return str(import_module("..report.day", __package__).notebook_html(self))

    def _indexes(self, models: tuple[str, ...]) -> list[int]:
        index = {model: m for m, model in enumerate(self.day.models)}
        return [index[model] for model in models]
