"""The settings of a line that a stored plan carries, so that `evaluate` need not be told them again."""

from fractions import Fraction
from typing import Any

from ..line.numbers import exact, plain
from ..line.problem import Problem

SINGLE_VALUES = ("cycle_time", "stations", "units", "service_level", "max_moves")


def settings_of(problem: Problem) -> dict[str, Any]:
    """Arguments of `Problem`, ready for JSON. None stands for "not given"."""
    demand = problem.demand and dict(zip(problem.models, map(_stored, problem.demand), strict=True))
    return {
        **{key: getattr(problem, key) for key in SINGLE_VALUES},
        "cycle_time": problem.cycle_time and _stored(problem.cycle_time),
        "models": list(problem.models),
        "demand": demand,
    }


def _stored(value: Fraction) -> float | str:
    """A number, or text such as "200/3" where no decimal is exact."""
    return plain(value) if exact(plain(value), "a setting") == value else str(value)
