"""What the memetic loop tells a seeding or a local search, and what it hears back."""

from dataclasses import dataclass, field

from ..heuristics.experience import Experience, Lesson

# Up to this many tasks a search can be exhaustive, and annealing can save a station.
SMALL = 400


@dataclass
class Brief:
    """An operator may ignore all of this.

    A level is a number of stations or, if they are given, a cycle time in ticks. `best` is the best level so
    far, and `lower_bound` the best bound. The operator should spend about `effort` units of work (some 50 ns
    each): on a lower level if `shorten` is set, and otherwise on F. It may raise `lower_bound`, count its
    `evaluations`, and leave a `lesson`.
    """

    effort: int = 1_000_000
    shorten: bool = True
    long: bool = False  # whether this is one of the few long searches of its generation
    best: int | None = None
    lower_bound: int = 1
    experience: Experience = field(default_factory=Experience)
    evaluations: int = 0
    lesson: Lesson | None = None
