"""A `map` for a toolbox that sends SCOOP batches, since one evaluation is far cheaper than one future."""

import math
import pickle
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, repeat
from typing import Any

_SECONDS_PER_BATCH = 0.025
_SECONDS_TO_PROBE = 0.002
# A few batches for each worker even out their ends. More would only cost messages.
_BATCHES_PER_WORKER = 8

_Calls = Sequence[tuple[Any, ...]]


def batch_map(function: Callable[..., Any], *iterables: Iterable[Any]) -> list[Any]:
    """`list(map(function, *iterables))`, to register as `toolbox.map` in place of SCOOP's `futures.map`.

    Under `python -m scoop` it times the first calls, and spreads the rest in batches of at least 25 ms. Less
    work than two batches stays in this process, as all of it does without SCOOP. This package's
    `toolbox.evaluate` takes each batch in one compiled call.
    """
    calls = list(zip(*iterables, strict=False))
    if "scoop.futures" not in sys.modules:
        return _apply(function, calls)
    from . import engine

    workers = engine.size_of_callers_pool()
    if workers == 1 or not calls:
        return _apply(function, calls)
    done, seconds_each = _probe(function, calls)
    rest = calls[len(done) :]
    count = min(len(rest), _BATCHES_PER_WORKER * workers, int(len(rest) * seconds_each / _SECONDS_PER_BATCH))
    if count < 2:
        return done + _apply(function, rest)
    if not _pickles(function):
        # SCOOP has a way of its own to share a lambda, but only one that it calls itself.
        return done + engine.map_on_callers_pool(function, *zip(*rest, strict=True))
    size = math.ceil(len(rest) / count)
    batches = [rest[start : start + size] for start in range(0, len(rest), size)]
    return done + list(chain.from_iterable(engine.map_on_callers_pool(_apply, repeat(function), batches)))


def _probe(function: Callable[..., Any], calls: _Calls) -> tuple[list[Any], float]:
    """The results of the first calls, and the seconds that one takes."""
    done: list[Any] = []
    while True:
        batch = calls[len(done) : 4 * len(done) + 1]
        started = time.perf_counter()
        done += _apply(function, batch)
        seconds = time.perf_counter() - started
        if seconds >= _SECONDS_TO_PROBE or len(done) == len(calls):
            return done, seconds / len(batch)


def _apply(function: Callable[..., Any], calls: _Calls) -> list[Any]:
    # `functools.wraps` copies `batch` to a wrapper, which a batch would then pass by.
    if calls and len(calls[0]) == 1 and hasattr(function, "batch") and not hasattr(function, "__wrapped__"):
        return list(function.batch([individual for (individual,) in calls]))
    return [function(*arguments) for arguments in calls]


def _pickles(function: Callable[..., Any]) -> bool:
    try:
        pickle.dumps(function)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True
