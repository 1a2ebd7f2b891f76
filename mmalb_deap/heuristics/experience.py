"""Classes that the pickle of a `Brief` from release 0.1.0 names. No search reads them."""

from types import SimpleNamespace
from typing import Any, NamedTuple


class Experience(SimpleNamespace):
    pass


class Built(NamedTuple):
    station_of: Any
    capacity: int
    recipe: Any


class Missed(NamedTuple):
    level_of: Any
    recipe: Any
