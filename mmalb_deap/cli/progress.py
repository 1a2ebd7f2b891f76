"""The progress of a search, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from .output import note

if TYPE_CHECKING:
    from ..search.result import Progress

# A log gets a line when the headline changes, but no flood of them.
_SECONDS_BETWEEN_LINES = 1.0


@contextmanager
def progress_display(stations_given: bool) -> Iterator[Callable[["Progress"], None]]:
    """A live line on a terminal, and plain lines elsewhere."""

    def described(progress: "Progress") -> str:
        reached = f"cycle time {progress.cycle_time:.10g}" if stations_given else f"{progress.stations} stations"
        return (
            f"generation {progress.generation}: {reached} (bound {progress.lower_bound:.10g}), "
            f"efficiency {progress.eta_avg:.2f}%, makespan {progress.makespan:.10g}"
        )

    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress as Display
        from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

        columns = (SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
        with Display(*columns, console=Console(stderr=True), transient=True, refresh_per_second=5) as display:
            line = display.add_task("starting")
            yield lambda progress: display.update(line, description=described(progress))
        return

    said: tuple[float, ...] = ()
    due = 0.0

    def log(progress: "Progress") -> None:
        nonlocal said, due
        if progress[3:] != said and time.monotonic() >= due:
            said, due = progress[3:], time.monotonic() + _SECONDS_BETWEEN_LINES
            note(f"{progress.seconds:6.1f} s  {described(progress)}")

    yield log
