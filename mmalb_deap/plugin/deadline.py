"""How a long operator learns that the search is over. It asks between two slices of its work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_over: ContextVar[Callable[[], bool]] = ContextVar("over", default=lambda: False)


def passed() -> bool:
    return _over.get()()


@contextmanager
def decided_by(over: Callable[[], bool]) -> Iterator[None]:
    token = _over.set(over)
    try:
        yield
    finally:
        _over.reset(token)
