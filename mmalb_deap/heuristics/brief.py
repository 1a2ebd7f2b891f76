"""What the memetic loop tells a seeding or a local search, and what it hears back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .experience import Experience


@dataclass
class Brief:
    """An operator may ignore all of this.

    A level is a number of stations or, if they are given, a cycle time in ticks. `best` is the best level so
    far, and `lower_bound` the best bound. The operator should spend about `effort` units of work (some 50 ns
    each): on a lower level if `shorten` is set, and otherwise on F. It may raise `lower_bound`, and count its
    `evaluations`.
    """

    effort: int = 1_000_000
    shorten: bool = True
    long: bool = False  # whether this is one of the few long searches of its generation
    best: int | None = None
    lower_bound: int = 1
    experience: Experience = field(default_factory=Experience)  # this and `lesson` have no effect
    evaluations: int = 0
    lesson: Any = None
    move: str = ""  # the name of the move that the loop has chosen, if it is the loop that calls
    # For a local search, where the objective is not the kernels': from an individual to its verdict.
    judge: Callable[[Any], Any] | None = None
    sequence: tuple[int, ...] = ()  # the best line's
