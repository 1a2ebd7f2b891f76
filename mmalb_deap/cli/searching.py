"""The course of every command that searches: progress, Ctrl-C, and the result on the screen and on disk."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import typer

from ..errors import Interrupted
from .output import note
from .progress import progress_display


class Presentation(NamedTuple):
    sought: str  # as in "the best ... so far"
    files: str  # the heading of the files that are written
    progress: Callable[[Any], str]
    show: Callable[[Any], None]


def run_search(search: Callable[..., Any], presentation: Presentation, out: Path | None, started: float) -> None:
    """`search` lacks only its callbacks. The time since `started` counts against its limit."""
    from ..search.stopping import command_started

    command_started.set(started)
    try:
        with progress_display(presentation.progress) as display:
            result = search(on_progress=display, on_note=note)
    except Interrupted as interruption:
        note(f"Interrupted. This is the best {presentation.sought} so far.")
        _deliver(interruption.result, presentation, out)
        raise typer.Exit(130) from None
    _deliver(result, presentation, out)


def _deliver(result: Any, presentation: Presentation, out: Path | None) -> None:
    from ..report import folder

    try:
        presentation.show(result)
    finally:
        # The files are written even if standard output is a pipe that has closed.
        if out is not None:
            *tables, report = folder.write(result, out)
            note(f"{presentation.files}: {', '.join(map(str, tables))}\nReport: {report}")
