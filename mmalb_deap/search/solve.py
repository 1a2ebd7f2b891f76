"""The front door: from a problem to its best plan."""

import os
import random
import secrets
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from deap import base, tools

from ..errors import InputError, Interrupted, NoPlanError, listing
from ..kernels.compiling import Compilation
from ..line import bounds
from ..line.numbers import whole
from ..line.plan import todays_plan
from ..line.problem import Problem
from ..plugin import deadline
from ..plugin.config import Source, load_config
from ..plugin.fitness import PARETO
from ..plugin.toolbox import register
from . import loops
from .paper import least_makespan
from .pool import OneProcess
from .result import Progress, Result
from .run import CutShort, Run
from .state import State
from .stopping import Clock

File = str | os.PathLike[str]


def solve(
    problem: Problem,
    config: Source = "default",
    *,
    overrides: Mapping[str, Any] | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    generations: int | None = None,
    stations: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_note: Callable[[str], None] | None = None,
) -> Result:
    """Balance and sequence a line.

    `config` is a preset, a TOML file or a mapping, and `overrides` changes single keys of it. The search ends
    after `generations` or `time_limit` seconds, whichever comes first, or when nothing is left to gain. A seed
    and a count of generations fix the result. `stations` asks for the shortest cycle time with that many.

    Nothing is printed: `on_progress` hears of the best line after each improvement and each generation, and
    `on_note` of anything else. Raises NoPlanError if no plan keeps the rules of the line. Ctrl-C and SIGTERM
    raise Interrupted, whose `result` holds the best line so far.
    """
    started = time.monotonic()
    note = on_note or (lambda text: None)
    budget = {"generations": generations, "time_limit": time_limit}
    settings = load_config(config, {**(overrides or {}), **{k: v for k, v in budget.items() if v is not None}})
    if settings.generations is None and settings.time_limit is None:
        raise InputError("the config sets neither generations nor a time_limit")
    problem = problem if stations is None else problem.replace(stations=stations)
    toolbox = register(base.Toolbox(), problem, settings)
    step = loops.step_of(settings)
    if unused := loops.unused_slots(settings):
        note(f"The loop {settings.loop.name!r} does not use {listing(unused)}.")
    seed = secrets.randbelow(10**6) if seed is None else whole(seed, "the seed", 0, 10**15 - 1)
    compilation = Compilation(lambda: note("Compiling the kernels. This happens once and takes some seconds."))
    clock = Clock(settings.time_limit, compilation, started)
    with ExitStack() as stack:
        for context in (_own_randomness(), compilation.watched(), clock.catching_signals()):
            stack.enter_context(context)
        stack.enter_context(deadline.decided_by(clock.over))
        state = State(seed, bounds.lower_bound(problem))
        run = Run(problem, settings, toolbox, OneProcess(toolbox), clock, state, on_progress)
        toolbox.map = run.map
        stopped = _search(run, step)
        result = _result(run, stopped)
    if stopped == "interrupted":
        raise Interrupted(result)
    return result


def _search(run: Run, step: loops.Step) -> str:
    """Run generations until there is a reason to stop, and return it."""
    state, last = run.state, run.config.generations
    with suppress(CutShort):
        if state.generation < 0:
            _start(run)
        while not state.finished and (last is None or state.generation < last):
            if run.clock.over():
                raise CutShort
            random.seed(f"{state.seed}:{state.generation}")
            step(run)
            state.generation += 1
            if state.best:
                run.report()
        return state.finished or "generations"
    return "interrupted" if run.clock.interrupted else "time limit"


def _start(run: Run) -> None:
    """Have a valid plan before any loop runs: the first of the first population, which may be today's line."""
    random.seed(f"{run.state.seed}:{run.state.generation}")
    (first,) = run.toolbox.population(1)
    first.fitness.values = run.toolbox.evaluate(first)
    if first.station_sizes:
        run.state.memory["today"] = run.level(first)
    run.consider([first])


def _result(run: Run, stopped: str) -> Result:
    state, problem = run.state, run.problem
    if state.best is None:
        raise KeyboardInterrupt if stopped == "interrupted" else _no_plan(run, stopped)
    plan = run.toolbox.decode(state.best)
    if plan.violations:
        raise AssertionError(f"the search made a plan that breaks a rule: {plan.violations[0]}")
    least = min(plan.makespan, least_makespan(state.population) or plan.makespan)
    valid = [each for each in (state.best, *state.population) if each.figures and not each.figures.faults]
    front = tools.ParetoFront(similar=lambda one, other: True)
    if state.best.fitness.objective == PARETO:
        front.update(valid)
    last = run.report()
    return Result(
        plan=plan,
        lower_bound=run.lower_bound,
        reference_makespan=least if loops.rescores(run.config) else problem.reference_makespan,
        least_makespan=least,
        seed=state.seed,
        generations=last.generation,
        evaluations=state.evaluations,
        seconds=last.seconds,
        stopped=stopped,
        config=run.config.to_dict(),
        history=(*state.history, last),
        front=tuple(map(run.toolbox.decode, front)),
    )


def _no_plan(run: Run, stopped: str) -> NoPlanError:
    problem = run.problem
    today = todays_plan(problem)
    broken = f" Today's line is not valid either: {listing(today.violations, 3)}." if today else ""
    if stopped == "impossible":
        return NoPlanError(f"no plan keeps all the rules of this line: the search tried every way.{broken}")
    advice = "give it longer" if run.config.loop.name == "memetic" else "use the default search"
    return NoPlanError(f"found no plan that keeps all the rules of this line. Relax a rule, or {advice}.{broken}")


@contextmanager
def _own_randomness() -> Iterator[None]:
    """DEAP's operators draw from the module `random`, which the caller gets back as it was."""
    callers = random.getstate()
    try:
        yield
    finally:
        random.setstate(callers)
