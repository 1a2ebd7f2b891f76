"""The default loop: a memetic algorithm whose generations split into independent pieces."""

import math
import random
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

from deap import base, tools
from pydantic import Field

from ..errors import InputError, listing, refuse, suggestion
from ..heuristics.brief import Brief
from ..heuristics.carrying import Solution, carried
from ..heuristics.moves import MOVES, REFINING, SHORTENING
from ..heuristics.rehearsal import rehearse
from ..plugin.individual import Individual
from . import planning
from .paper import Probability
from .planning import Piece
from .run import CutShort, Run


@dataclass(frozen=True)
class Finishing:
    evening_per_task: int = 3_000  # work
    # Work without a gain, times the squared number of tasks, after which a proved line counts as finished.
    patience: int = 50_000
    least_patience: int = 3_000_000


PARAMETERS = Finishing()
# It keeps the work of a piece within the kernels' whole numbers.
_LARGEST_SHARE = 1_000_000


class Outcome(NamedTuple):
    individual: Individual | None
    brief: Brief


def memetic(
    run: Run,
    pieces: Annotated[int, Field(ge=1)] | None = None,
    effort: Annotated[int, Field(ge=1000)] | None = None,
    cxpb: Probability | None = None,
    mutpb: Probability | None = None,
    moves: dict[str, Annotated[float, Field(ge=0, le=_LARGEST_SHARE)]] | None = None,
    survive: bool | None = None,
) -> None:
    """Run one generation."""
    state, level = run.state, run.best_level
    settings = planning.Settings(
        pieces, effort, _known(moves or {}), *planning.in_use(run.config, cxpb, mutpb, survive)
    )
    if not state.population:
        _populate(run)
    if _finished(run):
        return
    outcomes = _work_off(run, planning.pieces_of(run, settings))
    if run.best_level != level:
        state.memory["shortened"] = state.generation
    made = [each.individual for each in outcomes if each.individual]
    state.population = _survivors(run, made + state.population, settings.survive)
    if state.generation < 0 and run.clock.has_compiled:
        _compile_the_rest(run)


def worked(toolbox: base.Toolbox, piece: Piece) -> Outcome:
    """Construct a line or breed one, and improve it."""
    random.seed(piece.seed)
    brief = replace(piece.brief)
    if piece.parents:
        child, *other = map(toolbox.clone, piece.parents)
        child = toolbox.mate(child, *other)[0] if other else child
        child = toolbox.mutate(child)[0] if piece.mutate else child
    else:
        child = toolbox.construct(brief)
        brief.effort, brief.shorten = round(brief.effort * piece.polish), False
    if child is not None and hasattr(toolbox, "improve"):
        (child,) = toolbox.improve(child, brief)
    if child is not None and not child.fitness.valid:
        child.fitness.values = toolbox.evaluate(child)
    return Outcome(child, replace(brief, effort=piece.brief.effort))


def _known(moves: dict[str, float]) -> dict[str, float]:
    unknown = [name for name in moves if name not in MOVES]
    refuse(
        [f"loop.moves has no move {name!r}.{suggestion(name, MOVES)} Choose {listing(MOVES)}." for name in unknown]
    )
    for group, aim in ((SHORTENING, "fewer stations"), (REFINING, "a higher F")):
        if all(moves.get(move.name) == 0 for move in group):
            names = ", ".join(move.name for move in group)
            raise InputError(f"loop.moves leaves no move that seeks {aim}. Keep one of these above 0: {names}.")
    return moves


def _populate(run: Run) -> None:
    # Random individuals are soon displaced by constructed ones, and on a large line they take their time.
    size = min(run.config.population, 2 + len(run.starters) if hasattr(run.toolbox, "construct") else math.inf)
    population = run.first_population(int(size))
    run.evaluate([each for each in population if not each.fitness.valid])
    run.state.population = population
    run.consider(population)


def _compile_the_rest(run: Run) -> None:
    best = run.state.best
    if best and best.station_sizes and run.config.local_search.name == "anneal":
        rehearse(run.goal, Solution(carried(run.problem, best), list(best.models)))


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


def _survivors(run: Run, candidates: list[Individual], by_toolbox: bool) -> list[Individual]:
    """The fittest and, while a lower level may exist, the lines that are nearest to it."""
    survive = (
        getattr(run.toolbox, "survive", lambda individuals, k: individuals[:k]) if by_toolbox else tools.selBest
    )
    chosen = list(survive(candidates, run.config.population))
    open_level = (run.best_level or 0) > run.state.lower_bound
    tight = [each for each in planning.tightest(run, candidates) if open_level and each not in chosen]
    return [*chosen[: max(1, run.config.population - len(tight))], *tight][: run.config.population]


def _even_out(run: Run) -> None:
    """F cannot tell the lines of a single unit apart, but the shop floor prefers even loads and few moves."""
    if hasattr(run.toolbox, "improve"):
        brief = Brief(effort=PARAMETERS.evening_per_task * len(run.problem.tasks), shorten=False)
        (run.state.best,) = run.toolbox.improve(run.toolbox.clone(run.state.best), brief)


def _finished(run: Run) -> bool:
    state, best = run.state, run.best_level
    if best is None:
        if state.lower_bound > run.goal.highest:
            state.finished = "impossible"
    elif best <= state.lower_bound and "idle" in state.memory and not run.config.own_objective:
        if run.only_level_counts:
            state.finished = "optimal"
        elif state.memory["idle"] > max(
            PARAMETERS.least_patience, PARAMETERS.patience * len(run.problem.tasks) ** 2
        ):
            state.finished = "converged"
    return bool(state.finished)
