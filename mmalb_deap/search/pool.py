"""Where the pieces of a generation are worked: the interface, and the case of this process alone."""

import random
from collections.abc import Callable, Generator, Sequence
from typing import Any, Protocol, TypeVar

from deap import base

from ..plugin import deadline

Piece = TypeVar("Piece")
Outcome = TypeVar("Outcome")


class Pool(Protocol):
    def map(
        self, work: Callable[[base.Toolbox, Piece], Outcome], pieces: Sequence[Piece]
    ) -> Generator[Outcome, None, None]:
        """Yield `work(toolbox, piece)` for each piece, in order.

        `work` is a pure function at the top of a module, so a piece may run anywhere, and twice. Once the
        deadline has passed, pieces may be left out. The caller may close the generator early.
        """
        ...


class OneProcess:
    def __init__(self, toolbox: base.Toolbox) -> None:
        self._toolbox = toolbox

    def map(self, work: Callable[[base.Toolbox, Any], Any], pieces: Sequence[Any]) -> Generator[Any, None, None]:
        for piece in pieces:
            if deadline.passed():
                return
            # A piece may seed `random`. On a worker that leaves no trace here, so it must not either.
            state = random.getstate()
            outcome = work(self._toolbox, piece)
            random.setstate(state)
            yield outcome
