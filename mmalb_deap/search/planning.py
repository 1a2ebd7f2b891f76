"""What one generation of the memetic loop does: which moves, on which parents, with how much work."""

import random
import sys
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..heuristics import climbing, moves
from ..heuristics.brief import Brief
from ..heuristics.carrying import carried
from ..heuristics.moves import Move
from ..heuristics.packing import looseness
from ..line.folding import folded
from ..plugin.config import Choice, Config
from ..plugin.individual import Individual, figures_of
from .run import Run


@dataclass(frozen=True)
class Planning:
    pieces: int = 12
    pieces_per_worker: int = 6  # one of them is long
    # The work of a piece in the mean. It starts small, so that an easy line is done at once.
    first_effort: int = 110_000
    first_effort_per_task: int = 450
    growth: float = 1.4  # from one generation to the next
    full_effort: int = 6_000_000
    full_effort_per_task: int = 45_000
    # The share of the work for a lower level while there may be one. The rest goes to F.
    shortening: float = 0.87
    shortening_when_stuck: float = 0.65
    stuck_after: int = 4  # generations
    constructing: float = 1.0  # times their share, for the moves that construct a line for its F
    first_polish: float = 0.1  # of a piece's work is added for a line that it has built for a lower level
    polish: float = 0.5  # and this much for one that it has built for its F
    breeding: float = 0.2  # the chance to mate, and to mutate, where that is done at all
    weighing_after: int = 2  # generations, from the start or from a gain. An easy line is proved by then.
    weighing_per_task: int = 40_000  # work, at most
    most_weighing: int = 40_000_000
    tightest: int = 3  # so many lines are kept for being near to a lower level, whatever their F


PARAMETERS = Planning()
# A user's objective may not care for the level at all, and it alone can tell whether a new line is any good.
FOR_OWN_JUDGEMENT = replace(
    PARAMETERS, shortening=0.3, shortening_when_stuck=0.1, first_polish=1.0, polish=1.0, constructing=0.15
)
# Under a time limit, a slow objective still gets so many generations.
_LEAST_GENERATIONS = 10
_LEAST_TRIALS = 10  # of a piece, which spends a few more on its start and its result


class Settings(NamedTuple):
    """The loop's keys in a config."""

    pieces: int | None
    effort: int | None
    moves: Mapping[str, float]
    cxpb: float
    mutpb: float
    survive: bool  # by the config's `survivors`, or else the fittest


class Piece(NamedTuple):
    seed: int
    brief: Brief
    parents: tuple[Individual, ...]  # none: construct a line; two: mate them
    mutate: bool
    polish: float  # the work for a line that it has constructed, as a share of that for constructing it


def in_use(
    config: Config, cxpb: float | None, mutpb: float | None, survive: bool | None
) -> tuple[float, float, bool]:
    """The preset's own crossover, mutation and survivors show no gain beside its annealing, so they wait to be
    asked for. A user's are taken to be wanted, and breeding is all that there is without annealing.
    """

    def changed(choice: Choice, preset: str) -> bool:
        return choice.name != preset or bool(choice.parameters) or config.local_search.name == "none"

    mates = changed(config.task_crossover, "stations") or changed(config.model_crossover, "reflection")
    mutates = changed(config.task_mutation, "swap") or changed(config.model_mutation, "swap")
    return (
        PARAMETERS.breeding * (mates or config.own_judgement) if cxpb is None else cxpb,
        PARAMETERS.breeding * mutates if mutpb is None else mutpb,
        (changed(config.survivors, "diverse") or config.own_judgement) if survive is None else survive,
    )


def pieces_of(run: Run, settings: Settings) -> list[Piece]:
    """The long pieces come first, so that workers finish together."""
    state, parameters, pieces = run.state, _parameters(run), []
    count, longs = _counts(run, settings)
    tight = tightest(run, state.population)
    efforts = _efforts(_shares(run, settings), count, longs, _effort(run, settings))
    for move, effort in chain(_weighing(run, settings), efforts):
        shorten = move not in moves.REFINING
        # The first lines are random, and too far off to be worth aiming at.
        best = None if shorten and state.generation < 0 else run.best_level
        brief = Brief(effort, shorten, move.long, best, state.lower_bound, move=move.name)
        brief.sequence = tuple(state.best.models) if state.best else ()
        if move.construct:
            parents = []
        elif shorten and tight:
            mates = settings.cxpb and tight[1:] and random.random() < settings.cxpb
            parents = [tight[0], random.choice(tight[1:])] if mates else tight[:1]
        else:
            parents = run.toolbox.select(state.population, 1 + (random.random() < settings.cxpb))
        mutate = random.random() < settings.mutpb
        polish = parameters.first_polish if shorten else parameters.polish
        pieces.append(Piece(random.getrandbits(64), brief, tuple(parents), mutate, polish))
    return pieces


def tightest(run: Run, individuals: list[Individual]) -> list[Individual]:
    """The few that are nearest to a lower level. They may have yet to meet the user's constraint."""
    arrays = run.problem.arrays
    line, wanted = folded(arrays, arrays.capacity).line, (run.best_level or sys.maxsize) - 1

    capacity = run.goal.room(run.best_level or run.goal.highest)[0]

    def distance(each: Individual) -> tuple[float, ...]:
        return (
            max(wanted, run.level(each)),
            figures_of(each).violation,
            looseness(line, capacity, carried(run.problem, each)),
        )

    lines = [each for each in individuals if each.figures and each.station_sizes and not each.figures.faults]
    lines.sort(key=distance)
    return lines[: PARAMETERS.tightest]


def _parameters(run: Run) -> Planning:
    return FOR_OWN_JUDGEMENT if run.config.own_judgement else PARAMETERS


def _shares(run: Run, settings: Settings) -> dict[Move, float]:
    """Each move's share of the work. If none in a group suits this kind of line, the first gets it all."""
    best, shortening = run.state.best, _shortening(run)
    capacity = run.goal.room(run.state.lower_bound)[0]
    kind = moves.kind_of(run.problem, figures_of(best).stations if best else 1, capacity)
    shares: dict[Move, float] = {}
    for group, work in ((moves.SHORTENING, shortening), (moves.REFINING, 1 - shortening)):
        able = [move for move in group if _possible(run, move) and settings.moves.get(move.name) != 0]
        if run.state.generation < 0 or (best is None and not run.config.own_judgement):
            # There is no line worth improving yet, unless this kind of line has no use for a beam.
            able = [move for move in able if move.construct and (not best or getattr(move.shares, kind))] or able
        fresh = 1.0 if group is moves.SHORTENING else _parameters(run).constructing
        usual = {move: getattr(move.shares, kind) * (fresh if move.construct else 1) for move in able}
        wanted = {move: settings.moves.get(move.name, share) for move, share in usual.items()}
        wanted = {move: share for move, share in wanted.items() if share} or {(able or group[::-1])[0]: 1}
        shares |= {move: work * share / sum(wanted.values()) for move, share in wanted.items() if work}
    return shares


def _possible(run: Run, move: Move) -> bool:
    if move.construct:
        return hasattr(run.toolbox, "construct")
    may_shorten = run.config.local_search.parameters.get("squeeze", True)
    return hasattr(run.toolbox, "improve") and (may_shorten or move in moves.REFINING)


def _shortening(run: Run) -> float:
    """The level comes first. Once it has stood still for a while, F gets more of the work."""
    state, best = run.state, run.best_level
    if not run.config.own_judgement and (best is None or run.only_level_counts):
        return 1.0
    if best is not None and best <= state.lower_bound:
        return 0.0
    stuck = _stood_still(run) >= PARAMETERS.stuck_after
    return _parameters(run).shortening_when_stuck if stuck else _parameters(run).shortening


def _stood_still(run: Run) -> int:
    """Generations since the level last fell."""
    return run.state.generation - int(run.state.memory.get("shortened", -1))


def _weighing(run: Run, settings: Settings) -> Iterator[tuple[Move, int]]:
    """It is made once. A later best line has it made again only if one more refutation would be a proof."""
    state, best, times = run.state, run.best_level, settings.moves.get(moves.WEIGH.name, 1)
    if not times or not best or best <= state.lower_bound or run.config.seeding.name != "beam":
        return
    decisive = run.goal.room(best - 1)[1] == run.goal.room(state.lower_bound)[1]
    after = PARAMETERS.weighing_after
    if state.generation == after or (state.generation > after and decisive and _stood_still(run) == after):
        yield (
            moves.WEIGH,
            round(times * min(PARAMETERS.most_weighing, PARAMETERS.weighing_per_task * len(run.problem.tasks))),
        )


def _efforts(shares: dict[Move, float], count: int, longs: int, effort: int) -> Iterator[tuple[Move, int]]:
    """The long moves share `longs` pieces. The others get pieces as far as their work goes."""
    for long in (True, False):
        own = {move: share for move, share in shares.items() if move.long == long}
        work = sum(own.values())
        pieces = longs if long else max(1, round(count * work))
        # One draw places all the pieces, so that each move gets its share to within one.
        marks = (random.random() + np.arange(pieces)) / pieces * work
        for index in np.searchsorted(np.cumsum(list(own.values()))[:-1], marks) if own else ():
            yield list(own)[index], round(count * effort * work / pieces)


def _counts(run: Run, settings: Settings) -> tuple[int, int]:
    """The pieces, and the long ones among them. Where only the clock ends a run, both may follow the workers."""
    count, workers = settings.pieces or PARAMETERS.pieces, run.pool.workers
    if run.config.generations is None and (not settings.pieces or count < PARAMETERS.pieces_per_worker * workers):
        return max(count, PARAMETERS.pieces_per_worker * workers), workers
    return count, max(1, count // PARAMETERS.pieces_per_worker)


def _effort(run: Run, settings: Settings) -> int:
    tasks = len(run.problem.tasks)
    first = max(PARAMETERS.first_effort, PARAMETERS.first_effort_per_task * tasks)
    most = settings.effort or max(first, min(PARAMETERS.full_effort, PARAMETERS.full_effort_per_task * tasks))
    return min(most, round(first * PARAMETERS.growth ** min(run.state.generation + 1, 100)), _affordable(run))


def _affordable(run: Run) -> int:
    """A user's objective may take any time. A run that only the clock ends need not repeat, and may ask it."""
    if not run.config.own_judgement or run.config.generations is not None or not run.config.time_limit:
        return sys.maxsize
    started = time.perf_counter()
    run.toolbox.evaluate(run.state.best or run.state.population[0])
    trials = run.config.time_limit / _LEAST_GENERATIONS / PARAMETERS.pieces / (time.perf_counter() - started)
    return round(max(_LEAST_TRIALS, trials) * climbing.PARAMETERS.work_per_trial)
