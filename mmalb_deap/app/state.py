"""Everything that the page draws, as one JSON object."""

from typing import Any

from ..report import amounts
from .actions import EXAMPLES
from .line_view import line_view
from .plan_view import plan_view
from .searching import Searching
from .session import SOLVE, Session


def state_of(session: Session, known_line: str = "") -> dict[str, Any]:
    """The line is large and seldom changes, so it is left out if the page has the one with the key `known_line`."""
    work, searching = session.work, session.searching
    state: dict[str, Any] = {
        "revision": session.revision,
        "notice": session.notice,
        "file": work and work.file.name,
    }
    if work is None:
        return state
    step = work.step.replace(plan=searching.best, search=None) if searching and searching.best else work.step
    scene = session.scene(step)
    is_solved = step.label == SOLVE and work.at > 0 and not searching
    unsolved = session.scene(work.steps[work.at - 1]) if is_solved else None
    return {
        **state,
        "id": work.file.digest,
        **({} if scene.reading.key == known_line else {"line": line_view(scene.reading)}),
        "plan": plan_view(scene, session.scene(work.kept) if work.kept else None, unsolved),
        "search": searching and _search(searching),
        "undo": work.at > 0 and work.step.label,
        "redo": work.at + 1 < len(work.steps) and work.steps[work.at + 1].label,
    }


def openings(session: Session) -> dict[str, Any]:
    examples = [{"name": name, "title": title, "about": about} for name, (title, about) in EXAMPLES.items()]
    return {"examples": examples, "recent": session.store.recent()}


def _search(searching: Searching) -> dict[str, Any]:
    progress = searching.progress
    return {
        "note": searching.note,
        "stopping": searching.stopping,
        "limit": searching.seconds,
        "seconds": progress["seconds"] if progress else 0,
        "bound": progress and amounts.number(progress["lower_bound"]),
    }
