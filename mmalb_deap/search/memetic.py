"""The default loop: a memetic algorithm whose generations split into independent pieces.

A piece either constructs a line or breeds one, and then improves it. Early generations are small, so that an
easy line is done at once, and the work of a piece then grows to a limit.
"""

import random
from dataclasses import replace
from typing import Annotated, NamedTuple

from deap import base
from pydantic import Field

from ..heuristics.experience import Experience
from ..line.problem import Problem
from ..plugin.brief import SMALL, Brief
from ..plugin.individual import Individual
from .paper import Probability
from .run import CutShort, Run

PIECES = 12
PIECES_PER_WORKER = 6  # one long piece and five ordinary ones

_FIRST_EFFORT = 100_000
_FIRST_EFFORT_PER_TASK = 400
_FULL_EFFORT = 5_000_000
_FULL_EFFORT_PER_TASK = 40_000
_EVENING_EFFORT_PER_TASK = 3_000
_GROWTH = 140  # percent, from one generation to the next
_LONG = 4  # times the effort, for one piece in six
# Work without a gain, times the squared number of tasks, after which a proved line counts as finished.
_PATIENCE = 50_000
_LEAST_PATIENCE = 3_000_000


class Piece(NamedTuple):
    seed: int
    brief: Brief
    parents: tuple[Individual, ...]  # none: construct a line; two: mate them
    mutate: bool


class Outcome(NamedTuple):
    individual: Individual | None
    brief: Brief


def memetic(
    run: Run,
    pieces: Annotated[int, Field(ge=1)] = PIECES,
    effort: Annotated[int, Field(ge=1000)] | None = None,
    cxpb: Probability = 0.2,
    mutpb: Probability = 0.2,
) -> None:
    """Run one generation."""
    state, toolbox = run.state, run.toolbox
    if not state.population:
        # Random individuals are soon displaced by constructed ones, and on a large line they take their time.
        state.population = toolbox.population(2 if hasattr(toolbox, "construct") else run.config.population)
        run.evaluate(state.population)
        run.consider(state.population)
    if _finished(run):
        return
    experience = Experience.from_json(state.memory["experience"]) if "experience" in state.memory else Experience()
    count, work = _count(run, pieces), _effort(run, effort)
    plan = [_piece(run, index, count, work, experience, cxpb, mutpb) for index in range(count)]
    # The slowest pieces go first, so that workers finish together. One for F may both construct and anneal.
    plan.sort(key=lambda piece: (not piece.brief.long, piece.brief.shorten, bool(piece.parents)))
    level = _best_level(run)
    outcomes = _work_off(run, plan)
    same_level = _best_level(run) == level
    if not same_level:
        state.memory["shortened"] = state.generation
    lessons = [outcome.brief.lesson for outcome in outcomes if outcome.brief.lesson]
    state.memory["experience"] = experience.after(lessons, run.problem.arrays.line, same_level).to_json()
    candidates = [outcome.individual for outcome in outcomes if outcome.individual] + state.population
    survive = getattr(toolbox, "survive", lambda individuals, k: individuals[:k])
    state.population = list(survive(candidates, run.config.population))


def _work_off(run: Run, plan: list[Piece]) -> list[Outcome]:
    """Outcomes count in the order of their pieces, so an early end is the same for any number of workers."""
    state, outcomes = run.state, []
    for outcome in run.pool.map(worked, plan):
        outcomes.append(outcome)
        state.evaluations += outcome.brief.evaluations + 1
        state.lower_bound = max(state.lower_bound, outcome.brief.lower_bound)
        state.memory["idle"] = state.memory.get("idle", 0) + outcome.brief.effort
        if outcome.individual and run.consider([outcome.individual]):
            state.memory["idle"] = 0
        if _finished(run):
            break
    if run.clock.over() and not state.finished:
        raise CutShort
    if state.finished == "optimal":
        _even_out(run)
    return outcomes


def worked(toolbox: base.Toolbox, piece: Piece) -> Outcome:
    random.seed(piece.seed)
    brief = replace(piece.brief)
    if piece.parents:
        child, *other = map(toolbox.clone, piece.parents)
        child = toolbox.mate(child, *other)[0] if other else child
        child = toolbox.mutate(child)[0] if piece.mutate else child
    else:
        child = toolbox.construct(brief)
        # The local search of a constructed line only polishes it.
        brief.effort //= (_LONG if brief.long else 1) * (8 if brief.shorten else 2)
        brief.shorten = False
    if child is not None and hasattr(toolbox, "improve"):
        (child,) = toolbox.improve(child, brief)
    if child is not None and not child.fitness.valid:
        child.fitness.values = toolbox.evaluate(child)
    return Outcome(child, replace(brief, effort=piece.brief.effort, experience=Experience()))


def _even_out(run: Run) -> None:
    """F cannot tell the lines of a single unit apart, but the shop floor prefers even loads and few moves."""
    if hasattr(run.toolbox, "improve"):
        brief = Brief(effort=_EVENING_EFFORT_PER_TASK * len(run.problem.tasks), shorten=False)
        (run.state.best,) = run.toolbox.improve(run.toolbox.clone(run.state.best), brief)


def _count(run: Run, pieces: int) -> int:
    """A run that only the clock ends cannot be repeated anyway, so there the pieces may follow the workers."""
    return pieces if run.config.generations is not None else max(pieces, PIECES_PER_WORKER * run.pool.workers)


def _effort(run: Run, most: int | None) -> int:
    """The work of an ordinary piece in this generation."""
    tasks = len(run.problem.tasks)
    effort = max(_FIRST_EFFORT, _FIRST_EFFORT_PER_TASK * tasks)
    most = most or max(effort, min(_FULL_EFFORT, _FULL_EFFORT_PER_TASK * tasks))
    for _ in range(min(run.state.generation + 1, 100)):
        effort = effort * _GROWTH // 100
    return min(most, effort)


def _piece(
    run: Run, index: int, count: int, effort: int, experience: Experience, cxpb: float, mutpb: float
) -> Piece:
    state, problem = run.state, run.problem
    best = _best_level(run)
    shorten = best is None or (best > state.lower_bound and index < count * _share_to_shorten(run))
    long = shorten and index < count / 6
    brief = Brief(effort * (_LONG if long else 1), shorten, long, best, state.lower_bound, experience)
    bred = _share_to_breed(problem) if shorten else 0.6
    parents: list[Individual] = []
    if not hasattr(run.toolbox, "construct") or (not long and state.generation >= 0 and random.random() < bred):
        parents = run.toolbox.select(state.population, 1 + (random.random() < cxpb))
    return Piece(random.getrandbits(64), brief, tuple(parents), random.random() < mutpb)


def _share_to_breed(problem: Problem) -> float:
    """Among the pieces that shorten. Annealing is at its best where the beam is not: several models, or rules."""
    if problem.arrays.numbered or problem.stations:
        return 0.3
    return 0.0 if len(problem.tasks) > SMALL else 0.3 if len(problem.models) > 1 else 0.1


def _share_to_shorten(run: Run) -> float:
    """Stations come first. Once they have stood still for a while, F gets more of the work."""
    if _only_level_counts(run):
        return 1.0
    still = run.state.generation - run.state.memory.get("shortened", -1)
    return 0.8 if still < 4 or len(run.problem.tasks) > SMALL else 0.5


def _best_level(run: Run) -> int | None:
    return None if run.state.best is None else run.level(run.state.best)


def _only_level_counts(run: Run) -> bool:
    return sum(run.problem.mix) == 1


def _finished(run: Run) -> bool:
    state, problem = run.state, run.problem
    best = _best_level(run)
    if best is None:
        if state.lower_bound > (problem.arrays.capacity if problem.stations else len(problem.blocks)):
            state.finished = "impossible"
    elif best <= state.lower_bound and "idle" in state.memory:
        if _only_level_counts(run):
            state.finished = "optimal"
        elif state.memory["idle"] > max(_LEAST_PATIENCE, _PATIENCE * len(problem.tasks) ** 2):
            state.finished = "converged"
    return bool(state.finished)
