"""Reasons to drop a partial line from the beam. None of them loses the last of the shortest lines."""

from typing import NamedTuple

from .arrays import Bits, Floats, Ints, Line, Rules, Stations
from .bits import bit, has, lowest
from .compiling import inline, kernel, step
from .joining import keeps_pace, may_join


class Guide(NamedTuple):
    """What steers and bounds one beam search. Its tasks are numbered by priority, the first to try as 0."""

    capacity: int
    prices: Floats  # [model]: how much its work counts in a score, at the level at hand
    blend: float  # how much the busiest model's work counts in a score
    skip_reward: float  # for each model that has no work at a station
    station_cost: float
    move_cost: float
    keys: Ints  # [task]: random bits
    fitting: Bits  # [model, idle time >> shift, word]: at least all the tasks that fit that idle time
    shift: int
    weights: Ints  # [task, measure]: the times of each model, then bin-packing weights
    limits: Ints  # [measure]: the most weight that a station can hold
    full_only: bool  # whether a station must take every task that it can
    # The rest depends on the end from which the line grows.
    worth: Floats  # [task]: the bonus for having placed it
    tail: Ints  # [task]: the stations needed from its own to the end of the line
    rivals: Bits  # [task, word]: the tasks that come before all its successors; no rows if not to be used


@kernel
def find_rivals(line: Line, ancestors: Bits, rivals: Bits) -> None:
    """`rivals` starts out full."""
    for task in range(len(rivals)):
        for arc in range(line.after_start[task], line.after_start[task + 1]):
            for word in range(rivals.shape[1]):
                rivals[task, word] &= ancestors[line.after[arc], word]


@step
def leaves_room(
    line: Line, rules: Rules | None, guide: Guide, station: Stations, number: int, ready: Bits, idle: Bits
) -> bool:
    """Whether a ready task could join at no cost. The fuller station is then at least as good."""
    for word in range(len(ready)):
        members = ready[word] & idle[word]
        while members:
            task = 64 * word + lowest(members)
            members ^= bit(task)
            if may_join(line, rules, station, 0, number, task, guide.capacity):
                if rules is None:
                    return True
                if not _at_home_later(rules, task, number):
                    return True
    return False


@inline
def _at_home_later(rules: Rules, task: int, number: int) -> bool:
    later = False
    for member in range(rules.home_start[task], rules.home_start[task + 1]):
        later |= rules.homes[member] > number
    return later


@step
def is_dominated(line: Line, guide: Guide, station: Stations, chosen: Ints, depth: int, ready: Bits) -> bool:
    """Jackson's rule: a task could give its place to a ready one that is no shorter and holds up no less."""
    for index in range(depth):
        task = chosen[index]
        for word in range(len(ready)):
            members = ready[word] & guide.rivals[task, word]
            while members:
                rival = 64 * word + lowest(members)
                members ^= bit(rival)
                longer, replaces = False, True
                for model in range(line.times.shape[1]):
                    extra = line.times[rival, model] - line.times[task, model]
                    longer |= extra > 0
                    replaces &= 0 <= extra <= guide.capacity - station.load[0, model]
                replaces = replaces and keeps_pace(
                    line.pace, line.times, station.load, 0, rival, task, guide.capacity, 1
                )
                if replaces and (longer or rival < task or not has(guide.rivals[rival], task)):
                    return True
    return False


@step
def tail_too_long(guide: Guide, ready: Bits, spare: int) -> bool:
    for word in range(len(ready)):
        members = ready[word]
        while members:
            task = 64 * word + lowest(members)
            members ^= bit(task)
            if guide.tail[task] > spare:
                return True
    return False


@step
def misses_a_zone(line: Line, rules: Rules, guide: Guide, placed: Bits, number: int, due: Ints) -> bool:
    """Whether more work is due by some station than the stations up to it can hold."""
    for model in range(line.times.shape[1]):
        for station in range(rules.horizon):
            due[station] = 0
        for task in range(len(line.times)):
            if rules.latest[task] < rules.horizon and not has(placed, task):
                if rules.latest[task] <= number:
                    return True
                due[rules.latest[task]] += line.times[task, model]
        work = 0
        for station in range(number + 1, rules.horizon):
            work += due[station]
            if (work - 1) // guide.capacity >= station - number:
                return True
    return False


@step
def moves_to_come(rules: Rules, placed: Bits, number: int, spare: int, sizes: Ints) -> int:
    """The tasks whose station is past, and those of the smallest stations that will have to be freed."""
    moves = ahead = 0
    for station in range(rules.horizon):
        sizes[station] = 0
    for task in range(len(rules.zone)):
        if not has(placed, task):
            for member in range(rules.home_start[task], rules.home_start[task + 1]):
                home = rules.homes[member]
                if home <= number:
                    moves += 1
                else:
                    ahead += sizes[home] == 0
                    sizes[home] += 1
    for _ in range(ahead - spare):
        smallest = -1
        for station in range(number + 1, rules.horizon):
            if sizes[station] > 0 and (smallest < 0 or sizes[station] < sizes[smallest]):
                smallest = station
        moves += sizes[smallest]
        sizes[smallest] = 0
    return moves
