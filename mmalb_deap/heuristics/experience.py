"""What earlier beam searches of a line teach the later ones."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..kernels.arrays import Floats, Ints, Line
from . import recipe as recipes
from .recipe import Recipe

_RECIPES_KEPT = 5
_LEARNING_RATE = 0.3
_MEMORY = 0.9


class Lesson(NamedTuple):
    """A line that a beam search made. `recipe` is None if it only rebuilt parts of another."""

    station_of: Ints
    capacity: int
    recipe: Recipe | None

    def loads(self, line: Line) -> Floats:
        """`[station, model]`, in cycle times."""
        return np.column_stack([np.bincount(self.station_of, times) for times in line.times.T]) / self.capacity

    def length(self, line: Line) -> float:
        """The time that the line offers, with its lightest station counted only as far as it is used."""
        loads = self.loads(line).max(axis=1)
        return float(len(loads) - 1 + loads.min()) * self.capacity

    def waste(self, line: Line) -> Floats:
        """Each task's share of the idle time at its station."""
        filled = np.maximum(0.5, self.loads(line).mean(axis=1))
        return line.times.mean(axis=1) / self.capacity * (1 / filled[self.station_of] - 1)


@dataclass(frozen=True)
class Experience:
    """The best recipes with the lengths that they reached, each task's waste by direction, and the best line."""

    ranking: tuple[tuple[float, Recipe], ...] = ()
    waste: Floats | None = None
    lead: Lesson | None = None

    def recipe(self, trusted: bool) -> Recipe:
        """One close to the best for a `trusted` long search, and a bolder one otherwise."""
        if not self.ranking or (not trusted and random.random() < 1.5 / len(self.ranking) ** 1.2):
            return recipes.drawn()
        rank = min(random.randrange(len(self.ranking)) for _ in range(3 if trusted else 2))
        return recipes.varied(self.ranking[rank][1], 0.05 if trusted else 0.15)

    def after(self, lessons: Sequence[Lesson], line: Line) -> "Experience":
        """On equal lengths the newer comes first, so that the search drifts along a plateau."""
        ranking = [(lesson.length(line), lesson.recipe) for lesson in lessons if lesson.recipe]
        waste = np.zeros((2, len(line.times))) if self.waste is None else self.waste.copy()
        for backward in (False, True):
            own = [each.waste(line) for each in lessons if each.recipe and each.recipe.backward == backward]
            if own:
                waste[int(backward)] = _MEMORY * waste[int(backward)] + _LEARNING_RATE * np.mean(own, axis=0)
        lead = min([*lessons, *filter(None, [self.lead])], key=lambda lesson: lesson.length(line), default=None)
        return Experience(
            tuple(sorted([*ranking, *self.ranking], key=lambda pair: pair[0])[:_RECIPES_KEPT]), waste, lead
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "ranking": [[length, recipe._asdict()] for length, recipe in self.ranking],
            "waste": None if self.waste is None else self.waste.tolist(),
            "lead": self.lead and {"station_of": self.lead.station_of.tolist(), "capacity": self.lead.capacity},
        }

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "Experience":
        waste, lead = content["waste"], content["lead"]
        return cls(
            tuple((length, Recipe(**numbers)) for length, numbers in content["ranking"]),
            None if waste is None else np.array(waste),
            lead and Lesson(np.array(lead["station_of"], np.int64), lead["capacity"], None),
        )
