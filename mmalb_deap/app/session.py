"""The work that is open, and all that the page can do to it. Every change is a step, and is stored at once."""

import threading
from functools import lru_cache, partial
from typing import Any

from ..errors import InputError, listing
from ..line.plan import Plan
from . import editing
from .phrases import for_the_page, sentence
from .reading import Reading
from .scene import Scene
from .searching import Searching
from .store import Store, resumed, upload_of
from .work import Answers, Search, Settings, Step, Upload, Work

# The step that is shown, the kept one, and a few on either side for undo and redo.
_READINGS_AT_HAND = 6
SOLVE = "Solve"


class Session:
    """Whoever uses it holds `lock`. `revision` counts the changes, so that a tab can tell that it is behind."""

    def __init__(self, store: Store) -> None:
        self.store, self.lock = store, threading.RLock()
        self.work: Work | None = None
        self.searching: Searching | None = None
        self.revision = 0
        self.notice = ""
        self._reading = lru_cache(_READINGS_AT_HAND)(self._read)

    def scene(self, step: Step | None = None) -> Scene:
        work = self.require_work()
        step = step or work.step
        return Scene(
            self._reading(work.file, step.answers.model_dump_json(), step.settings.model_dump_json()), step
        )

    def require_work(self) -> Work:
        if self.work is None:
            raise InputError("no file is open")
        return self.work

    def open(self, name: str, content: bytes) -> None:
        self._require_idle()
        self._become(*self.store.open(name, content))

    def resume(self, digest: str) -> None:
        work = self.store.load(digest)
        self._become(work, resumed(work))

    def resume_latest(self) -> None:
        for recent in self.store.recent()[:1]:
            self.resume(recent["id"])

    def forget(self, digest: str) -> None:
        self._require_idle()
        self.store.forget(digest)
        if self.work and self.work.file.digest == digest:
            self.work = None
        self.revision += 1

    def add_arcs(self, name: str, content: bytes) -> None:
        work, arcs = self.require_work(), upload_of(name, content)
        self.store.put(work.file, arcs, content)
        self.read_with(f"Take the order from {arcs.name}", work.step.answers.replace(arcs=arcs, precedence=None))

    def read_with(self, label: str, answers: Answers | None = None, settings: Settings | None = None) -> None:
        """The plan stays, and is judged anew. What a search has proved was about another line."""
        step = self.require_work().step
        answers, settings = answers or step.answers, settings or step.settings
        if (answers, settings) != (step.answers, step.settings):
            self._step(label, answers=answers, settings=settings, search=None)

    def move(self, task: str, number: int) -> None:
        self._require_idle()
        plan = self.scene().require_plan()
        tasks = editing.group_of(plan.problem, task)
        if any(plan.station_of.get(each) != number for each in tasks):
            self.rearrange(f"Move {listing(tasks, 4)} to station {number}", editing.moved(plan, tasks, number))

    def rearrange(self, label: str, plan: Plan) -> None:
        self._step(label, plan=editing.arrangement_of(plan))

    def pin(self, tasks: list[str], on: bool) -> None:
        scene = self.scene()
        plan = scene.require_plan()
        chosen = dict.fromkeys(each for task in tasks for each in editing.group_of(plan.problem, task))
        pins = [task for task in scene.pins if task not in chosen] + [*chosen] * on
        self._step(f"{'Pin' if on else 'Unpin'} {listing(chosen, 4)}", pins=pins)

    def go(self, steps: int) -> None:
        work = self.require_work()
        if 0 <= work.at + steps < len(work.steps):
            self._become(work.replace(at=work.at + steps))

    def keep(self, on: bool) -> None:
        work = self.require_work()
        if on:
            self.scene().require_plan()
        self._become(work.replace(kept=work.step if on else None))

    def restore_kept(self) -> None:
        if kept := self.require_work().kept:
            self._step(**{**dict(kept), "label": "Go back to the kept plan"})

    def solve(self, seconds: float, afresh: bool) -> None:
        self._require_idle()
        scene = self.scene()
        problem = scene.pinned_line()
        if not problem.cycle_time and not problem.stations:
            raise InputError("enter a cycle time, a working time or the stations under “What is given” first.")
        start = editing.arrangement_of(scene.plan) if scene.plan and scene.step.plan and not afresh else None
        self.searching = Searching(problem, start, seconds, partial(self._searched, scene.pins))
        self.notice = ""
        self.revision += 1

    def close(self) -> None:
        """End a search, and store its best line. The caller does not hold the lock."""
        if searching := self.searching:
            searching.stop()
            searching.wait()

    def _searched(self, pins: dict[str, int], ended: Searching) -> None:
        with self.lock:
            self.searching = None
            self.revision += 1
            if ended.best:
                search = ended.result and Search(
                    pins=pins, start=ended.start, found=ended.best, result=ended.result
                )
                self._step(SOLVE, plan=ended.best, search=search or None)
            if ended.error or not ended.best:
                self.notice = sentence(for_the_page(ended.error) or "the search was stopped before it had a line.")

    def _step(self, label: str, **changes: Any) -> None:
        self._become(self.require_work().then(label, **changes))

    def _become(self, work: Work, notice: str = "") -> None:
        self._require_idle()
        self.work, self.notice = work, notice
        self.revision += 1
        try:
            self.store.save(work)
        except OSError as error:
            self.notice = f"Your work cannot be saved ({error.strerror}). Download it before you stop."

    def _require_idle(self) -> None:
        if self.searching:
            raise InputError("a search is running. Stop it first.")

    def _read(self, file: Upload, answers: str, settings: str) -> Reading:
        return Reading(
            self.store, file, Answers.model_validate_json(answers), Settings.model_validate_json(settings)
        )
