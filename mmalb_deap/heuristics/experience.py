"""What a `Brief` of release 0.1.0 held, for its pickles and for operators that read it. No search does."""

from dataclasses import dataclass
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Experience:
    ranking: tuple[Any, ...] = ()
    misses: tuple[Any, ...] = ()
    furthest: tuple[Any, ...] = ()
    waste: Any = None
    lead: Any = None


class Built(NamedTuple):
    station_of: Any
    capacity: int
    recipe: Any


class Missed(NamedTuple):
    level_of: Any
    recipe: Any
