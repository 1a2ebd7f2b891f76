"""Mixed-model assembly line balancing and sequencing, as a DEAP plugin."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError, Interrupted, MmalbError, NoPlanError, OperatorError, WorkerError

if TYPE_CHECKING:
    from .formats import read
    from .line.plan import Plan
    from .line.problem import Problem
    from .line.task import Task
    from .search.result import Result

__version__ = "0.1.0"

# Loaded on first use, so that `mmalb --help` does not wait for NumPy, Numba and DEAP.
_HOMES = {
    "Plan": "line.plan",
    "Problem": "line.problem",
    "Result": "search.result",
    "Task": "line.task",
    "read": "formats",
}

__all__ = [
    "InputError",
    "Interrupted",
    "MmalbError",
    "NoPlanError",
    "OperatorError",
    "Plan",
    "Problem",
    "Result",
    "Task",
    "WorkerError",
    "read",
]


def __getattr__(name: str) -> Any:
    if name == "operators":
        return import_module(".operators", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "operators", "__version__"]
