"""The front door for a line that stands: from today's orders to their launch order."""

import random
import secrets
import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from ..errors import InputError, Interrupted, listing
from ..formats.day import File, read_day
from ..line.day import Day
from ..line.mix import level_sequence
from ..line.numbers import Number, plain, whole
from ..line.overload_bound import least_overload
from ..line.plan import Plan
from ..line.problem import Problem
from ..parallel import open_pool
from ..plugin.config import Config, Source, load_config
from ..plugin.day_toolbox import day_toolbox, launching
from . import turns
from .day_loops import DayRun, step_of
from .day_result import DayProgress, DayResult
from .pool import require_portable
from .result import Result
from .stopping import timed_search

_BALANCING_SLOTS = (
    "objective",
    "constraint",
    "forming",
    "task_crossover",
    "task_mutation",
    "seeding",
    "local_search",
    "survivors",
)


def sequence(
    line: File | Problem | Plan | Result,
    config: Source | None = None,
    *,
    plan: File | Plan | Result | None = None,
    orders: File | None = None,
    demand: Mapping[str, Number] | Iterable[Number] | None = None,
    units: int | None = None,
    cycle_time: Number | None = None,
    shift_time: Number | None = None,
    window: Number | None = None,
    overrides: Mapping[str, Any] | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    generations: int | None = None,
    workers: int | None = None,
    hostfile: File | None = None,
    on_progress: Callable[[DayProgress], None] | None = None,
    on_note: Callable[[str], None] | None = None,
    **reading: Any,
) -> DayResult:
    """Find the launch order with the least overload, on a moving line whose stations stay as they are.

    `line` is a plan or a result, a line with current stations or with a `plan`, or a file with a table of loads.
    `orders` is a file with today's orders. Without it, `demand` is the units to build, which are neither reduced
    nor rounded. The cycle time, the window and the demand default to the line's, and then to the plan's.
    `reading` takes the arguments of `read` that tell how to read a file, such as `sheet`.

    The other arguments are those of `solve`. Ctrl-C and SIGTERM raise Interrupted, with the best order so far.
    """
    started = time.monotonic()
    note = on_note or (lambda text: None)
    of_a_balance = {"stations", "balance_on", "service_level", "max_moves", "parallel_stations", "max_machines"}
    if settings := sorted(reading.keys() & of_a_balance):
        raise InputError(f"the stations stay as they are, so {listing(settings)} cannot be given")
    seed = secrets.randbelow(10**6) if seed is None else whole(seed, "the seed", 0, 10**15 - 1)
    budget = {"generations": generations, "time_limit": time_limit}
    changes = {**(overrides or {}), **{key: value for key, value in budget.items() if value is not None}}
    chosen = load_config("default" if config is None else config, changes)
    if chosen.generations is None and chosen.time_limit is None:
        raise InputError("the config sets neither generations nor a time_limit")
    require_portable(chosen, workers, hostfile)
    day, notes = read_day(
        line.plan if isinstance(line, Result) else line,
        plan.plan if isinstance(plan, Result) else plan,
        orders,
        **{"demand": demand, "units": units, "cycle_time": cycle_time, "shift_time": shift_time, "window": window},
        **reading,
    )
    for text in (*notes, *_remarks(chosen, workers not in (None, 1) or hostfile is not None)):
        note(text)

    def report(run: DayRun) -> None:
        if on_progress:
            figures = plain(run.overload), plain(run.bound)
            with turns.aside():
                on_progress(DayProgress(max(0, run.generation), run.evaluations, run.clock.seconds, *figures))

    toolbox, step = day_toolbox(day, chosen), step_of(chosen)
    with timed_search(chosen.time_limit, started, note) as (clock, wait):
        setup = partial(day_toolbox, day, chosen)
        with open_pool(
            setup, workers=workers, hostfile=hostfile, on_note=note, on_wait=wait, context=toolbox
        ) as pool:
            level = level_sequence(day.mix)
            first = launching(level, toolbox.sequencer.overload(level))
            run = DayRun(chosen, toolbox, pool, clock, least_overload(day), first, report)
            stopped = _search(run, day, step, seed)
        order = tuple(day.models[model] for model in run.best.models)
        done = max(0, run.generation)
        result = DayResult(
            day, order, run.bound, seed, done, run.evaluations, clock.seconds, stopped, chosen.to_dict()
        )
    if stopped == "interrupted":
        raise Interrupted(result)
    return result


def _search(run: DayRun, day: Day, step: Callable[[DayRun], None], seed: int) -> str:
    """Run generations until there is a reason to stop, and return it."""
    sequencer, last = run.toolbox.sequencer, run.config.generations
    if day.orders:
        listed = [day.models.index(model) for model in day.orders.models]
        # The planner's own order stands unless another is better.
        run.best = max([launching(listed, sequencer.overload(listed)), run.best], key=lambda each: each.fitness)
    if not run.finished and run.config.loop.name == "memetic" and (tried := sequencer.best_of_all()):
        best, run.evaluations = tried
        run.consider([launching(best, sequencer.overload(best))])
        run.bound = run.overload if sequencer.exact else run.bound
        return run.finished or "converged"
    while not run.finished and not run.clock.over() and (last is None or run.generation < last):
        random.seed(f"{seed}:{run.generation}")
        step(run)
        run.generation += 1
    if run.clock.interrupted:
        return "interrupted"
    return run.finished or ("time limit" if run.clock.over() else "generations")


def _remarks(config: Config, spread: bool) -> Iterable[str]:
    """What the user has asked for and will not get."""
    if unused := [slot for slot in _BALANCING_SLOTS if ":" in getattr(config, slot).name]:
        yield f"A day's sequence does not use the config's {listing(unused)}."
    if spread and config.loop.name != "memetic":
        yield f"The loop {config.loop.name!r} sequences in this process alone. The default loop uses the workers."
