"""From individuals to figures, fitness values and plans."""

import random
import struct
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, NoPlanError, OperatorError, listing
from ..heuristics import carrying
from ..kernels import evaluation
from ..kernels.arrays import Floats, Ints, Line, Rules, no_stations
from ..line.mix import level_sequence
from ..line.plan import Plan, todays_plan
from ..line.problem import Problem
from . import validity
from .checked import CheckedObjective
from .fitness import EVEN, Figures, Fitness, Objective, Values
from .functions import name_of
from .individual import Individual

# A kernel's number for a built-in forming, or a user's `forming(problem, ordered_vector) -> stations`.
Forming = int | Callable[[Problem, list[int]], Iterable[Iterable[int]]]

_NO_LAYOUT = np.zeros((2, 0), np.int64)


class Decoder:
    """One problem with one station forming and one objective. Its methods fill a toolbox."""

    def __init__(
        self,
        problem: Problem,
        forming: Forming,
        objective: Objective,
        constraint: Callable[[Plan], float] | None = None,
    ) -> None:
        self.problem = problem
        self.forming = forming
        self.objective = objective
        self.constraint = constraint
        # Whether the user's own code judges a line, and so may ask for its plan.
        self.own = constraint is not None or isinstance(objective.function, CheckedObjective)
        self._arguments = _kernel_arguments(problem, by_model=problem.moving or objective in EVEN)
        self._units = sum(problem.mix)
        self._pack = struct.Struct(f"={len(problem.tasks) + self._units}i").pack
        self._tick = float(problem.timing.tick)

    def __reduce__(self) -> tuple[Any, ...]:
        return Decoder, (self.problem, self.forming, self.objective, self.constraint)

    @cached_property
    def today(self) -> Plan | None:
        """Today's line, if the problem has one and it is valid."""
        plan = todays_plan(self.problem)
        if plan and not self.problem.arrays.numbered:
            plan = Plan(self.problem, filter(None, plan.stations))
        return plan if plan and not plan.violations else None

    def individual(self) -> Individual:
        """A random individual."""
        tasks = random.sample(range(len(self.problem.tasks)), len(self.problem.tasks))
        models = random.sample(level_sequence(self.problem.mix), self._units)
        return Individual(tasks, models, fitness=Fitness(self.objective))

    def population(self, n: int) -> list[Individual]:
        """`n` random individuals. Today's line is the first of them, if the problem has a valid one."""
        given = [self.encode(self.today)] if n > 0 and self.today else []
        made = [self.individual() for _ in range(n - len(given))]
        if made and self.problem.window:
            # A long task may need its units spread out, which a long random sequence hardly ever has.
            made[0].models = level_sequence(self.problem.mix)
        return given + made

    def evaluate(self, individual: Individual) -> Values:
        """The fitness values of an individual, with EPMS measured against the problem's reference makespan."""
        return self.valued(self.figures(individual))

    def figures(self, individual: Individual) -> Figures:
        found = self._empty_layout() if self.own else _NO_LAYOUT
        return self._figures(individual, self._run(individual, found)[0].tolist(), found)

    def trial(self, individual: Individual) -> Figures | None:
        """The figures of a sound individual that carries stations, or None if those break a rule."""
        found = self._empty_layout()
        found[0] = carrying.carried(self.problem, individual)
        genes = np.frombuffer(self._genes(individual), np.int32)
        row = evaluation.evaluate(*self._arguments, evaluation.GIVEN, genes, found)[0].tolist()
        return None if row[evaluation.FAULTS] else self._figures(individual, row, found)

    def valued(self, figures: Figures) -> Values:
        if self.constraint and not figures.faults:
            figures.violation = self.constraint(figures.plan)
        values = self.objective.values(figures, self.problem.reference_makespan)
        # A population would hold thousands of plans. One can be built again.
        vars(figures).pop("plan", None)
        return values

    def evaluate_batch(self, individuals: Iterable[Individual]) -> list[Values]:
        """`evaluate` for many individuals, in one compiled call unless some carry their stations."""
        individuals = list(individuals)
        genes = np.frombuffer(b"".join(map(self._genes, individuals)), np.int32)
        carrying_any = any(each.station_sizes is not None for each in individuals)
        if self.own or carrying_any or not isinstance(self.forming, int):
            return [self.evaluate(each) for each in individuals]
        rows = evaluation.evaluate(*self._arguments, self.forming, genes, _NO_LAYOUT)
        reference, values = self.problem.reference_makespan, self.objective.values
        return [values(figures, reference) for figures in map(self._figures, individuals, rows.tolist())]

    def decode(self, individual: Individual) -> Plan:
        """The plan of an individual. Raises NoPlanError if it cannot keep the rules of the line."""
        placed = self.with_stations(individual)
        if placed.station_sizes is None:
            raise NoPlanError("this individual gives no plan that keeps the rules of the line")
        return validity.plan_of(self.problem, placed)

    def encode(self, plan: Plan) -> Individual:
        """An individual that carries a valid plan."""
        if not isinstance(plan, Plan):
            raise InputError(f"expected a Plan, such as a result's `plan`, not a {type(plan).__name__}")
        if violations := Plan(self.problem, plan.stations, plan.sequence).violations:
            raise InputError(f"the plan is not valid for this line: {listing(violations, 1)}")
        stations = plan.stations if self.problem.arrays.numbered else list(filter(None, plan.stations))
        tasks = [self.problem.index[task] for station in stations for task in station]
        models = [self.problem.models.index(model) for model in plan.sequence]
        return Individual(tasks, models, map(len, stations), Fitness(self.objective))

    def with_stations(self, individual: Individual) -> Individual:
        """A copy that carries the stations it decodes to, or none if they break a rule."""
        found = self._empty_layout()
        faults = self._figures(individual, self._run(individual, found)[0].tolist()).faults
        copy = Individual(individual.tasks, individual.models, fitness=Fitness(self.objective))
        return copy if faults else _placed(self.problem, copy, individual.station_sizes, found)

    def _empty_layout(self) -> Ints:
        return np.full((2, len(self.problem.blocks)), -1, np.int64)

    def _genes(self, individual: Individual) -> bytes:
        try:
            if isinstance(individual, Individual) and len(individual.models) == self._units:
                return self._pack(*individual.tasks, *individual.models)
        except (struct.error, TypeError):
            pass
        raise self._broken(individual)

    def _run(self, individual: Individual, found: Ints) -> Floats:
        """The kernel's figures for one individual. `found` takes its layout."""
        genes = np.frombuffer(self._genes(individual), np.int32)
        carries = individual.station_sizes is not None
        if not carries and isinstance(self.forming, int):
            return evaluation.evaluate(*self._arguments, self.forming, genes, found)
        if not np.array_equal(np.sort(genes[: -self._units]), np.arange(len(self.problem.tasks))):
            raise self._broken(individual)
        placed = individual if carries else self._formed_by_user(individual)
        found = found if found.size else self._empty_layout()
        found[0] = carrying.carried(self.problem, placed)
        rows = evaluation.evaluate(*self._arguments, evaluation.GIVEN, genes, found)
        # Under rules a forming may find no plan through no fault of its own. That only costs fitness.
        # Nor need stations that an individual carries suit the sequence that an operator has since given it.
        if rows[0, evaluation.FAULTS] > 0 and carries and self._fits_another_sequence(genes, found):
            return self._run(Individual(individual.tasks, individual.models), found)
        if rows[0, evaluation.FAULTS] > 0 and (carries or not self._constrained):
            culprit = "an individual carries" if carries else f"the forming {name_of(self.forming)} made"
            raise OperatorError(
                f"{culprit} stations that are not valid: {validity.station_fault(self.problem, placed)}"
            )
        return rows

    def _fits_another_sequence(self, genes: NDArray[np.int32], found: Ints) -> bool:
        """Whether nothing but the sequence is known to stand against these stations."""
        line, rules, goal, moving = self._arguments
        if line.pace is None:
            return False
        rows = evaluation.evaluate(self.problem.arrays.line, rules, goal, moving, evaluation.GIVEN, genes, found)
        return bool(rows[0, evaluation.FAULTS] == 0)

    @property
    def _constrained(self) -> bool:
        problem = self.problem
        ruled = problem.arrays.rules is not None or len(problem.blocks) < len(problem.tasks)
        return ruled or bool(problem.stations or problem.window)

    def _formed_by_user(self, individual: Individual) -> Individual:
        assert callable(self.forming)
        formed = self.forming(self.problem, self.problem.ordered_vector(individual.tasks))
        culprit = f"the forming {name_of(self.forming)}"
        listed = list(formed) if isinstance(formed, Iterable) else None
        if listed is None or not all(isinstance(tasks, Iterable) for tasks in listed):
            raise OperatorError(f"{culprit} must return a list of tasks for each station, not {str(formed)[:80]}")
        stations = [list(tasks) for tasks in listed]
        tasks = [task for station in stations for task in station]
        if fault := validity.task_fault(self.problem, tasks):
            raise OperatorError(f"{culprit} lost or repeated tasks: {fault}")
        sizes = [len(station) for station in stations if station or self.problem.arrays.numbered]
        return Individual(tasks, individual.models, sizes)

    def _figures(self, individual: Individual, row: list[float], found: Ints = _NO_LAYOUT) -> Figures:
        stations, cycle, eta_avg, makespan, faults, gaps, smoothness, window, copied = row
        if faults < 0:
            raise self._broken(individual)
        figures = Figures(int(stations), cycle * self._tick, eta_avg, makespan * self._tick, int(faults), int(gaps))
        if copied:
            figures.copied = int(copied)
        if window:
            figures.smoothness_index, figures.window_needed = smoothness * self._tick, window * self._tick
        if self.own and found.size and not faults:
            genes = tuple(individual.tasks), tuple(individual.models), individual.station_sizes
            figures.make_plan = partial(_plan, self.problem, *genes, found)
        return figures

    def _broken(self, individual: Individual) -> OperatorError:
        validity.require_individual(individual)
        fault = validity.chromosome_fault(self.problem, individual)
        return OperatorError(
            f"an individual is broken: {fault}. Is it from another problem, or did an operator change it?"
        )


def _placed(problem: Problem, individual: Individual, sizes: Sequence[int] | None, found: Ints) -> Individual:
    """Make it carry the layout `found`. If that is what it carried, and in working order, the order stays."""
    station_of, worked = found
    if worked[0] < 0 and sizes is not None and sizes[-1] and problem.in_working_order(individual.tasks):
        individual.station_sizes = sizes
        return individual
    return carrying.carry(problem, individual, station_of, worked if worked[0] >= 0 else None)


def _plan(
    problem: Problem, tasks: Sequence[int], models: Sequence[int], sizes: Sequence[int] | None, found: Ints
) -> Plan:
    return validity.plan_of(problem, _placed(problem, Individual(tasks, models), sizes, found))


def _kernel_arguments(
    problem: Problem, by_model: bool
) -> tuple[Line, Rules | None, evaluation.Goal, evaluation.Moving | None]:
    arrays = problem.arrays
    line, rules = arrays.sequenced(level_sequence(problem.mix)), arrays.rules
    rows = len(line.times) + 1 + (rules.horizon if rules else 0)
    scratch = no_stations(rows, line, rules)
    goal = evaluation.Goal(
        task_of_gene=arrays.block_of,
        mix=np.array(problem.mix, np.int64),
        cycle=float(problem.cycle_time / problem.timing.tick) if problem.cycle_time else 1.0,
        capacity=arrays.capacity,
        stations=problem.stations or 0,
        work=min(arrays.work, arrays.capacity),
        longest=scratch.longest,
        machines=scratch.machines,
        copies=None if scratch.longest is None else np.zeros(rows, np.int64),
        finish=None if scratch.longest is None else np.zeros(sum(problem.mix), np.int64),
    )
    if not by_model:
        return line, rules, goal, None
    load = np.zeros((rows, len(problem.models)), np.int64)
    sequence = line.pace.sequence if line.pace else np.zeros(sum(problem.mix), np.int64)
    return (
        line,
        rules,
        goal,
        evaluation.Moving(arrays.model_times, np.array(problem.shares, np.float64), load, sequence),
    )
