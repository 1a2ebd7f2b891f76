"""All that a search needs to go on from the end of a generation."""

from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

from ..plugin.individual import Individual
from .result import Progress


@dataclass
class State:
    """`random` is seeded anew from `seed` and `generation` for each generation, so it has no part here.

    `generation` counts the finished ones: it is -1 until the first population stands, and 0 then.
    `lower_bound` is in stations or, if they are given, in ticks of cycle time. `memory` is the loop's own
    and holds only what JSON can. Individuals are never changed once they are in a state.
    """

    seed: int
    lower_bound: int
    generation: int = -1
    evaluations: int = 0
    seconds: float = 0.0
    population: list[Individual] = field(default_factory=list)
    best: Individual | None = None
    memory: dict[str, Any] = field(default_factory=dict)
    history: list[Progress] = field(default_factory=list)
    finished: str = ""  # why the loop itself sees no reason to go on

    def copy(self) -> "State":
        return replace(
            self, population=list(self.population), memory=deepcopy(self.memory), history=list(self.history)
        )
