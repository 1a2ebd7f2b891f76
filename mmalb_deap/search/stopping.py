"""The clock of a search, and the signals that end it."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from types import FrameType

from ..kernels.compiling import Compilation
from ..plugin import deadline
from . import turns

# Start-up (reading the line, importing, loading the kernels) counts against a time limit up to this share of it.
_MOST_FOR_START_UP = 0.4

command_started: ContextVar[float] = ContextVar("command_started", default=math.inf)


class Clock:
    """Seconds of search. Compiling does not count, since it happens only once on a machine, nor does a pause."""

    def __init__(self, limit: float | None, compilation: Compilation, started: float) -> None:
        self.interrupted = False
        self._limit = math.inf if limit is None else limit
        self._compilation = compilation
        self._started = started
        self._before = max(0.0, started - command_started.get())
        self._paused_since: float | None = None

    @property
    def seconds(self) -> float:
        loading = self._compilation.loading
        searching = (self._paused_since or time.monotonic()) - self._started - self._compilation.compiling - loading
        return max(0.0, searching) + min(self._before + loading, _MOST_FOR_START_UP * max(0.0, self._limit))

    @property
    def has_compiled(self) -> bool:
        return self._compilation.compiling > 0

    def pause(self, paused: bool) -> None:
        """Stop the clock while workers compile or hosts are reached, or let it go on."""
        if paused:
            self._paused_since = self._paused_since or time.monotonic()
        elif self._paused_since:
            self._started += time.monotonic() - self._paused_since
            self._paused_since = None

    @property
    def remaining(self) -> float:
        """Seconds until the search has to end, possibly infinite."""
        return 0.0 if self.interrupted else max(0.0, self._limit - self.seconds)

    def over(self) -> bool:
        turns.share()
        return not self.remaining

    @contextmanager
    def catching_signals(self) -> Iterator[None]:
        """Let Ctrl-C and SIGTERM end the search at the next safe point. A second one ends it at once."""

        def interrupt(number: int, frame: FrameType | None) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True

        in_main = threading.current_thread() is threading.main_thread()
        # None is a handler installed outside Python, which could not be put back.
        numbers = [n for n in (signal.SIGINT, signal.SIGTERM) if in_main and signal.getsignal(n) is not None]
        previous = {number: signal.signal(number, interrupt) for number in numbers}
        try:
            yield
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)


@contextmanager
def timed_search(
    limit: float | None, started: float, note: Callable[[str], None]
) -> Iterator[tuple[Clock, Callable[[str], None]]]:
    """A running clock that decides the deadline, and the function through which a pool stops it while it waits."""
    announce = cache(lambda: note("Compiling the kernels. This happens once and takes some seconds."))
    compilation = Compilation(announce)
    clock = Clock(limit, compilation, started)

    def wait(cause: str) -> None:
        clock.pause(bool(cause))
        if cause == "compiler":
            announce()

    with compilation.watched(), clock.catching_signals(), deadline.decided_by(clock.over), turns.own_randomness():
        yield clock, wait
