"""The generations of a search for a day's sequence.

In the default loop, a generation breeds a few sequences and cools them side by side. After each stage of cooling
the worse half takes over from the better half, so that what separate workers gain adds up.
"""

import random
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from operator import attrgetter
from typing import Annotated, Any, NamedTuple

from deap import base
from pydantic import Field

from ..heuristics.launch_order import Annealed
from ..line.mix import level_sequence
from ..plugin import catalog
from ..plugin.config import Config
from ..plugin.day_toolbox import launching
from ..plugin.individual import Individual
from . import loops
from .paper import Probability
from .pool import Pool
from .stopping import Clock


class Cooling(NamedTuple):
    """Temperatures are shares of the spread of the loads, and steps are simulated units of some 20 ns each."""

    hot: float = 0.2  # above this a sequence is as good as random
    cold: float = 0.04  # below this it is frozen
    first_steps: int = 1_000_000  # an easy day is done at once
    growth: int = 4  # one long cooling beats many short ones, so the earlier ones must cost little
    most_steps: int = 64_000_000  # where no clock says how long the last cooling may be
    least_stages: int = 20
    most_steps_in_a_stage: int = 4_000_000  # so that the clock and Ctrl-C are heard
    chains: int = 2  # where the result has to be the same for any number of workers
    steps_to_converge: int = 20_000  # times the squared units: far more than cooling a small day takes


COOLING = Cooling()


class Stage(NamedTuple):
    seed: int
    sequence: list[int]
    temperature: float
    steps: int
    enough: Fraction


@dataclass
class DayRun:
    """`best` starts as the level sequence, and `bound` is in the unit of the loads."""

    config: Config
    toolbox: base.Toolbox
    pool: Pool
    clock: Clock
    bound: Fraction
    best: Individual
    report: Callable[["DayRun"], None]
    population: list[Individual] = field(default_factory=list)
    generation: int = -1
    evaluations: int = 0
    idle_steps: int = 0
    seconds_per_step: float = 0.0

    def consider(self, individuals: Iterable[Individual]) -> None:
        winner = max([self.best, *individuals], key=attrgetter("fitness"))
        if winner is not self.best:
            self.best, self.idle_steps = self.toolbox.clone(winner), 0
            self.report(self)

    @property
    def overload(self) -> Fraction:
        return int(self.best.fitness.values[0]) * self.toolbox.sequencer.tick

    @property
    def finished(self) -> str:
        """Why there is no reason to go on, or nothing."""
        if self.overload <= self.bound:
            return "optimal"
        return "converged" if self.idle_steps > COOLING.steps_to_converge * len(self.best.models) ** 2 else ""


def step_of(config: Config) -> Callable[[DayRun], None]:
    if config.loop.name == "memetic":
        own = {key: value for key, value in config.loop.parameters.items() if key in ("pieces", "cxpb", "mutpb")}
        return catalog.bound("loop", type(config.loop)(name="memetic", **own), _cool, 1)
    loop = loops.deap_style_loop(config)
    return lambda run: _evolve(run, loop)


def _cool(
    run: DayRun,
    pieces: Annotated[int, Field(ge=1)] | None = None,
    cxpb: Probability = 0.2,
    mutpb: Probability = 0.2,
) -> None:
    counted = run.config.generations is not None
    chains = [_bred(run, cxpb, mutpb) for _ in range(pieces or (COOLING.chains if counted else run.pool.workers))]
    if run.config.local_search.name != "none":
        chains = _cooled(run, chains, counted)
    run.consider(chains)
    run.population = sorted([*chains, *run.population], key=attrgetter("fitness"), reverse=True)[
        : run.config.population
    ]


def _bred(run: DayRun, cxpb: float, mutpb: float) -> Individual:
    toolbox = run.toolbox
    child, other = (toolbox.clone(toolbox.select(run.population or [run.best], 1)[0]) for _ in range(2))
    if random.random() < cxpb:
        child, _ = toolbox.mate(child, other)
    (child,) = toolbox.mutate(child, mutpb)
    run.evaluations += 1
    return launching(child.models, toolbox.evaluate(child)[0])


def _cooled(run: DayRun, chains: list[Individual], counted: bool) -> list[Individual]:
    steps = COOLING.first_steps * COOLING.growth ** min(run.generation + 1, 20)
    steps = min(steps, COOLING.most_steps) if counted else steps
    stage_steps = min(steps // COOLING.least_stages, COOLING.most_steps_in_a_stage)
    started, remaining = run.clock.seconds, run.clock.remaining
    # If the next cooling would be cut short, this is the last, and it takes all the time that is left.
    last = not counted and (1 + COOLING.growth) * steps * run.seconds_per_step > remaining
    done, share = 0, 0.0
    while share < 1 and not run.clock.over() and run.finished != "optimal":
        temperature = COOLING.hot * (COOLING.cold / COOLING.hot) ** share
        stages = [
            Stage(random.getrandbits(64), each.models, temperature, stage_steps, run.bound) for each in chains
        ]
        outcomes = sorted(run.pool.map(annealed, stages), key=attrgetter("overload"))
        run.evaluations += sum(outcome.trials for outcome in outcomes)
        run.idle_steps += stage_steps
        run.consider(launching(outcome.best, outcome.least) for outcome in outcomes)
        better = [
            launching(each.sequence, each.overload) for each in outcomes[: (len(outcomes) + 1) // 2]
        ] or chains
        chains = [better[n % len(better)] for n in range(len(chains))]
        done += stage_steps
        by_clock = (run.clock.seconds - started) / remaining
        share = by_clock if last else done / steps if counted else max(done / steps, by_clock)
    run.seconds_per_step = (run.clock.seconds - started) / max(1, done)
    return chains


def annealed(toolbox: base.Toolbox, stage: Stage) -> Annealed:
    random.seed(stage.seed)
    return toolbox.sequencer.anneal(stage.sequence, stage.temperature, stage.steps, stage.enough)


def _evolve(run: DayRun, loop: Callable[..., Any]) -> None:
    """One generation of the paper's loop, one of DEAP's or a user's."""
    toolbox = run.toolbox

    def counting_map(function: Callable[..., Any], individuals: Iterable[Individual]) -> list[Any]:
        values = list(map(function, individuals))
        run.evaluations += len(values)
        return values

    toolbox.map = counting_map
    if run.population:
        population = loops.next_generation(loop, run.config, toolbox, run.population)
    else:
        population = [launching(level_sequence(toolbox.sequencer.day.mix))]
        while len(population) < run.config.population and not run.clock.over():
            population.append(toolbox.individual())
    new = [individual for individual in population if not individual.fitness.valid]
    for individual, values in zip(new, toolbox.map(toolbox.evaluate, new), strict=True):
        individual.fitness.values = values
    run.population = population
    run.consider(population)
