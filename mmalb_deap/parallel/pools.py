"""What a pool does, and the pool that is this process alone."""

import random
from collections.abc import Callable, Generator, Sequence
from functools import cache
from typing import Any, Protocol, TypeVar

from ..plugin import deadline

Piece = TypeVar("Piece")
Outcome = TypeVar("Outcome")


class Pool(Protocol):
    """`work` is a pure function at the top of a module, so a piece may run anywhere, and twice.

    Once the deadline has passed, pieces may be cut short or left out. The caller may close a generator early.
    """

    workers: int

    def map(self, work: Callable[[Any, Piece], Outcome], pieces: Sequence[Piece]) -> Generator[Outcome, None, None]:
        """Yield `work(context, piece)` for each piece, in order."""
        ...

    def map_unordered(
        self, work: Callable[[Any, Piece], Outcome], pieces: Sequence[Piece]
    ) -> Generator[tuple[int, Outcome], None, None]:
        """Yield the index and the outcome of each piece as it finishes."""
        ...


class OneProcess:
    workers = 1

    def __init__(self, setup: Callable[[], Any]) -> None:
        self._context = cache(setup)

    def map(self, work: Callable[[Any, Any], Any], pieces: Sequence[Any]) -> Generator[Any, None, None]:
        for piece in pieces:
            if deadline.passed():
                return
            yield self.call(work, piece)

    def map_unordered(
        self, work: Callable[[Any, Any], Any], pieces: Sequence[Any]
    ) -> Generator[tuple[int, Any], None, None]:
        yield from enumerate(self.map(work, pieces))

    def call(self, work: Callable[[Any, Any], Any], piece: Any) -> Any:
        # A piece may seed `random`. On a worker that leaves no trace here, so it must not either.
        state = random.getstate()
        try:
            return work(self._context(), piece)
        finally:
            random.setstate(state)
