"""Lower bounds."""

from .problem import Problem


def lower_bound(problem: Problem) -> int:
    times = problem.arrays.line.times
    work = int(times.sum(axis=0).max())
    return (
        max(int(times.max()), -(-work // problem.stations))
        if problem.stations
        else -(-work // problem.arrays.capacity)
    )
