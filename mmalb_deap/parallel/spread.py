"""The pool of several processes: it hands pieces out as futures, and again if they are lost."""

import pickle
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from contextvars import copy_context
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Any

from ..errors import WorkerError
from ..plugin import deadline
from .crew import Crew
from .pools import OneProcess
from .worker import WANTED, Wanted, outcome_of, work_on

# How often the waiting origin looks at the deadline and at the agents' news.
_TICK = 0.02
# How long workers get to hand in what they have, once the deadline has passed.
_GRACE = 0.4
# A piece that is out for this long, and for this many times the longest so far, may be on a frozen worker.
_PATIENCE = 5.0
_PATIENCE_FACTOR = 4

# Returns the outcome of a piece or raises its exception, so that this can wait for the piece's turn.
_Result = Callable[[], Any]


@dataclass
class _Map:
    number: int
    work: Callable[[Any, Any], Any]
    pieces: Sequence[Any]
    waiting: deque[int]
    open: set[int]
    results: deque[tuple[int, _Result]] = field(default_factory=deque)
    sent: dict[int, float] = field(default_factory=dict)  # when each open piece last went out
    tries: Counter[int] = field(default_factory=Counter)
    crashes: Counter[int] = field(default_factory=Counter)

    def finish(self, index: int, result: _Result) -> None:
        if index in self.open:
            self.open.remove(index)
            self.sent.pop(index, None)
            self.results.append((index, result))


class Spread:
    """A Pool. With `helps`, this process works pieces until the workers are up; in any case once all are gone."""

    def __init__(self, crew: Crew, own: OneProcess, helps: bool) -> None:
        self.workers = crew.size
        self._crew = crew
        self._own = own
        self._helps = helps
        self._futures: dict[int, tuple[_Map, int]] = {}
        self._numbers = count()
        self._wanted = Wanted(0, frozenset())
        self._longest = 0.0

    def map(self, work: Callable[[Any, Any], Any], pieces: Sequence[Any]) -> Generator[Any, None, None]:
        early: dict[int, _Result] = {}
        turn = 0
        with closing(self._results(work, pieces)) as results:
            for index, result in results:
                early[index] = result
                while turn in early:
                    yield early.pop(turn)()
                    turn += 1
        for index in sorted(early):
            yield early[index]()

    def map_unordered(
        self, work: Callable[[Any, Any], Any], pieces: Sequence[Any]
    ) -> Generator[tuple[int, Any], None, None]:
        with closing(self._results(work, pieces)) as results:
            for index, result in results:
                yield index, result()

    def _results(
        self, work: Callable[[Any, Any], Any], pieces: Sequence[Any]
    ) -> Generator[tuple[int, _Result], None, None]:
        indexes = range(len(pieces))
        job = _Map(self._wanted.latest + 1, work, pieces, deque(indexes), set(indexes))
        self._wanted = Wanted(job.number, self._wanted.maps | {job.number})
        try:
            while job.open and not deadline.passed():
                self._advance(job)
                yield from _emptied(job.results)
            self._call_off(job)
            due = time.monotonic() + _GRACE
            while job.open and self._is_out(job) and time.monotonic() < due:
                self._collect(_TICK)
            yield from _emptied(job.results)
        finally:
            self._call_off(job)
            self._crew.on_wait("")

    def _advance(self, job: _Map) -> None:
        crew = self._crew
        crew.listen()
        if not crew.ready and (crew.extinct or (self._helps and not crew.compiling)):
            crew.on_wait("")
            self._work_here(job)
            self._collect(0)
            return
        self._hand_out(job)
        crew.on_wait("compiler" if crew.compiling else "")
        self._collect(_TICK)
        # Before the caller gets its turn, or workers would idle while it thinks.
        self._hand_out(job)

    def _work_here(self, job: _Map) -> None:
        """Work one piece in this process, unless workers come up meanwhile: they must not wait for it."""
        # Pieces come longest first, and a short one has the best chance to be done in time.
        index = min(job.open) if self._crew.extinct else max(job.open)
        callers = copy_context()
        relieved = False

        def over() -> bool:
            nonlocal relieved
            if callers.run(deadline.passed):
                return True
            self._crew.listen()
            relieved = relieved or bool(self._crew.ready)
            return relieved

        try:
            with deadline.decided_by(over):
                outcome = self._own.call(job.work, job.pieces[index])
        except Exception as error:
            job.finish(index, partial(_raise, error))
        else:
            if not relieved:
                job.finish(index, lambda: outcome)

    def _hand_out(self, job: _Map) -> None:
        """Keep a future in store at the broker for each worker, and no more, so that a map can be called off."""
        workers = len(self._crew.ready)
        if not job.waiting and len(self._futures) < workers and not self._crew.compiling:
            job.waiting.extend(self._overdue(job)[: workers - len(self._futures)])
        while job.waiting and len(self._futures) < 2 * workers:
            index = job.waiting.popleft()
            if index in job.open:
                number = next(self._numbers)
                order = pickle.dumps((job.work, job.pieces[index]), pickle.HIGHEST_PROTOCOL)
                self._crew.origin.submit(number, work_on, job.number, order)
                self._futures[number] = job, index
                job.sent[index] = time.monotonic()
                job.tries[index] += 1

    def _overdue(self, job: _Map) -> list[int]:
        patience = max(_PATIENCE, _PATIENCE_FACTOR * self._longest)
        now = time.monotonic()
        return [index for index, sent in job.sent.items() if now - sent > patience * job.tries[index] ** 2]

    def _collect(self, seconds: float) -> None:
        origin = self._crew.origin
        for number, report in origin.answers(seconds):
            if number in self._futures:
                job, index = self._futures.pop(number)
                self._longest = max(self._longest, report.seconds)
                if report.content or report.trace:
                    job.finish(index, partial(outcome_of, report))
        for worker in self._crew.dead:
            for number in origin.orphans(worker):
                if number in self._futures:
                    self._take_back(*self._futures.pop(number), worker)

    def _take_back(self, job: _Map, index: int, worker: str) -> None:
        job.crashes[index] += worker in self._crew.crashes
        if job.crashes[index] < 2:
            job.waiting.appendleft(index)
            return
        cause = f"{worker} with {self._crew.crashes[worker]}"
        job.finish(
            index, partial(_raise, WorkerError(f"one piece of work ended two workers, the second being {cause}"))
        )

    def _is_out(self, job: _Map) -> bool:
        return bool(self._crew.ready) and any(each is job for each, _ in self._futures.values())

    def _call_off(self, job: _Map) -> None:
        """From now on the deadline has passed for this map's pieces, wherever they are.

        Workers keep no clock of their own. So none cuts a piece short while the origin takes it for whole.
        """
        if job.number in self._wanted.maps:
            self._wanted = self._wanted._replace(maps=self._wanted.maps - {job.number})
            if self._is_out(job):
                self._crew.origin.announce(WANTED, self._wanted)


def _emptied(queue: deque[Any]) -> Iterator[Any]:
    while queue:
        yield queue.popleft()


def _raise(error: Exception) -> None:
    raise error
