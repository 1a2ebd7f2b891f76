"""Work, counted and not timed, so that a search repeats exactly. A unit takes about 50 ns."""

from collections.abc import Callable
from dataclasses import dataclass

# The most work between two looks at the clock.
SLICE = 500_000


@dataclass
class Budget:
    left: int
    interrupted: Callable[[], bool]
    whole: "Budget | None" = None

    def spend(self, work: int) -> None:
        self.left -= work
        if self.whole:
            self.whole.spend(work)

    def part(self, work: float) -> "Budget":
        return Budget(int(work), self.interrupted, self)

    @property
    def open(self) -> bool:
        return self.left > 0 and not self.interrupted()
