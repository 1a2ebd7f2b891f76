"""One step of the work as the library's own objects: its line, its plan and what a search has proved."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..errors import InputError
from ..line.numbers import exact
from ..line.plan import Plan
from ..line.problem import Problem
from ..report.outcome import Background
from ..search.result import Progress, Result
from . import editing
from .reading import Reading
from .work import Step

_RESULT_FIELDS = (
    *("lower_bound", "reference_makespan", "least_makespan", "seed", "generations", "evaluations", "seconds"),
    *("stopped", "config"),
)


def stored_result(result: Result) -> dict[str, Any]:
    history = [progress._asdict() for progress in result.history]
    return {**{name: getattr(result, name) for name in _RESULT_FIELDS}, "history": history}


class Scene:
    def __init__(self, reading: Reading, step: Step) -> None:
        self.reading, self.step = reading, step

    @cached_property
    def plan(self) -> Plan | None:
        """It is judged without the pins, which follow their tasks and so cannot be broken."""
        problem = self.reading.problem
        return editing.plan_of(problem, self.step.plan) if problem else None

    @cached_property
    def pins(self) -> dict[str, int]:
        return editing.pins_of(self.plan, self.step.pins)

    @cached_property
    def result(self) -> Result | None:
        """The last search, with this step's plan, for as long as its bound holds: until one of its pins is gone."""
        search = self.step.search
        if not search or not self.plan or not search.pins.items() <= self.pins.items():
            return None
        history = tuple(Progress(**progress) for progress in search.result["history"])
        return Result(plan=self.plan, **{**search.result, "history": history})

    @property
    def background(self) -> Background:
        draft, search = self.reading.draft, self.step.search
        assert draft
        working = draft.settings.get("shift_time")
        return Background(
            draft.unit, working and exact(working, "the working time"), len(search.pins) if search else 0
        )

    @property
    def is_edited(self) -> bool:
        return not self.step.search or self.step.search.found != self.step.plan

    def require_problem(self) -> Problem:
        if self.reading.problem is None:
            why = "settle what is asked about the file first." if self.reading.doubts else self.reading.error
            raise InputError(f"the line cannot be used yet: {why}")
        return self.reading.problem

    def require_plan(self) -> Plan:
        self.require_problem()
        if self.plan is None:
            raise InputError("there is no plan yet. Solve the line first.")
        return self.plan

    def pinned_line(self) -> Problem:
        return editing.pinned(self.require_problem(), self.pins)

    def subject(self) -> Result | Plan:
        """What a report is about. It shows the pins as rules, unless they contradict each other."""
        plan = self.require_plan()
        with suppress(InputError):
            plan = Plan(self.pinned_line(), plan.stations, plan.sequence)
        return plan if self.is_edited or not self.result else replace(self.result, plan=plan)
