"""Beam search, one station a level: a node's children are the loads that a depth-first walk finds."""

from typing import NamedTuple

import numpy as np

from .arrays import Bits, Floats, Ints, Line, Rules, Stations
from .bits import bit, flip, has, lowest
from .compiling import inline, kernel, step
from .joining import clear, join, leave, may_join
from .nodes import Nodes, is_full, make_room, twin_of, worst_score
from .pruning import Guide, is_dominated, leaves_room, misses_a_zone, moves_to_come, tail_too_long


class Walk(NamedTuple):
    """The state of the walk over one station's loads."""

    chosen: Ints  # [depth]
    limit: Ints  # [depth]: the count of steps at which the walk gives up there
    gain: Floats  # [depth]: the worth of the tasks chosen before
    untried: Bits  # [depth, word]: the tasks that may still be chosen there
    placed: Bits
    ready: Bits
    idle: Bits  # the tasks that may fit the idle time
    scratch: Ints
    status: Ints


# The entries of `Walk.status`. TARGET is the most stations that a line may have. WINNER is the parent of the
# last complete line found, which sets TARGET lower. TRUNCATED says that a hopeful line was dropped.
# BEYOND counts the stations at the other end of the line, and TURNED says that the last level was one of them.
TARGET, WINNER, TRUNCATED, WORK, BEYOND, TURNED = range(6)
_FINISHED = -1e30  # the score of a line with no work left


@kernel
def expand(
    line: Line,
    rules: Rules | None,
    guide: Guide,
    walk: Walk,
    station: Stations,
    number: int,
    parents: Nodes,
    which: Ints,
    children: Nodes,
    most_steps: int,
    scatter: float,
    stint: int,
) -> int:
    """Offer to `children` the loads for station `number` of the parents `which`, in `most_steps` steps each.

    Return how many parents were done when the work passed `stint`.
    """
    for done in range(len(which)):
        if walk.status[WORK] >= stint:
            return done
        parent = which[done]
        clear(rules, station, 0)
        if walk.status[TURNED]:
            _turn(line, parents.placed[parent], parents.ready[parent])
            walk.status[WORK] += len(line.times) // 32
        station.moves[0] = parents.moves[parent]
        for word in range(len(walk.placed)):
            walk.placed[word] = parents.placed[parent, word]
            walk.untried[0, word] = parents.ready[parent, word]
        depth = steps = 0
        fresh = True
        walk.limit[0] = most_steps
        while True:
            task = _next_task(line, rules, guide, walk, station, number, depth)
            if fresh:
                ends = task < 0 and depth > 0
                if rules is not None:
                    ends |= number < rules.horizon and (depth == 0 or len(rules.homes) > 0)
                worth, score = _appraise(guide, walk, station, parents, parent, depth) if ends else (0.0, np.inf)
                # Most loads end here. Until a line has been dropped, though, it matters whether they had hope.
                if score < (worst_score(children) if walk.status[TRUNCATED] else np.inf):
                    _admit(
                        line, rules, guide, walk, station, number, parents, parent, children, depth, worth, score
                    )
            if task >= 0 and not fresh and steps >= walk.limit[depth]:
                walk.status[TRUNCATED] = 1
                task = -1
            fresh = task >= 0
            if fresh:
                _descend(line, rules, guide, walk, station, number, depth, task)
                walk.limit[depth + 1] = walk.limit[depth] - int(scatter * (walk.limit[depth] - steps))
                depth += 1
                steps += 1
            elif depth > 0:
                depth -= 1
                leave(line, rules, station, 0, number, walk.chosen[depth])
                flip(walk.placed, walk.chosen[depth])
            else:
                break
        walk.status[WORK] += steps + 2
    return len(which)


@inline
def _next_task(
    line: Line, rules: Rules | None, guide: Guide, walk: Walk, station: Stations, number: int, depth: int
) -> int:
    for word in range(len(walk.placed)):
        while walk.untried[depth, word]:
            task = 64 * word + lowest(walk.untried[depth, word])
            walk.untried[depth, word] ^= bit(task)
            if may_join(line, rules, station, 0, number, task, guide.capacity):
                return task
    return -1


@inline
def _descend(
    line: Line, rules: Rules | None, guide: Guide, walk: Walk, station: Stations, number: int, depth: int, task: int
) -> None:
    """Add `task`. What was tried before it at this depth stays out, so each load is met once."""
    join(line, rules, station, 0, number, task)
    flip(walk.placed, task)
    walk.chosen[depth] = task
    walk.gain[depth + 1] = walk.gain[depth] + guide.worth[task]
    untried = walk.untried[depth + 1]
    _keep_fitting(guide, station, walk.untried[depth], untried)
    for arc in range(line.after_start[task], line.after_start[task + 1]):
        after = line.after[arc]
        if station.load[0, 0] + line.times[after, 0] <= guide.capacity and _is_ready(line, walk.placed, after):
            untried[after >> 6] |= bit(after)


@inline
def _keep_fitting(guide: Guide, station: Stations, tasks: Bits, kept: Bits) -> None:
    fitting = guide.fitting[0, (guide.capacity - station.load[0, 0]) >> guide.shift]
    for word in range(len(kept)):
        kept[word] = tasks[word] & fitting[word]
    for model in range(1, len(guide.fitting)):
        fitting = guide.fitting[model, (guide.capacity - station.load[0, model]) >> guide.shift]
        for word in range(len(kept)):
            kept[word] &= fitting[word]


@inline
def _is_ready(line: Line, placed: Bits, task: int) -> bool:
    for arc in range(line.before_start[task], line.before_start[task + 1]):
        if not has(placed, line.before[arc]):
            return False
    return not has(placed, task)


@inline
def _turn(line: Line, placed: Bits, ready: Bits) -> None:
    """Find the tasks that are ready at this end."""
    for word in range(len(ready)):
        ready[word] = 0
    for task in range(len(line.times)):
        if not has(placed, task) and _is_ready(line, placed, task):
            flip(ready, task)


@inline
def _appraise(
    guide: Guide, walk: Walk, station: Stations, parents: Nodes, parent: int, depth: int
) -> tuple[float, float]:
    """The worth and the score of the line with the load at hand. The score is infinite if too much work is left."""
    manned = parents.manned[parent] + (depth > 0)
    busiest = skipped = 0
    priced = 0.0
    for model in range(station.load.shape[1]):
        busiest = max(busiest, parents.left[parent, model] - station.load[0, model])
        priced += guide.prices[model] * (parents.left[parent, model] - station.load[0, model])
        skipped += station.load[0, model] == 0
    worth = parents.worth[parent] - walk.gain[depth] - guide.skip_reward * skipped * (depth > 0)
    if busiest > (walk.status[TARGET] - manned) * guide.capacity:
        return worth, np.inf
    if busiest == 0:
        return worth, _FINISHED
    return worth, worth + priced + guide.blend * busiest + guide.station_cost * manned


@step
def _admit(
    line: Line,
    rules: Rules | None,
    guide: Guide,
    walk: Walk,
    station: Stations,
    number: int,
    parents: Nodes,
    parent: int,
    children: Nodes,
    depth: int,
    worth: float,
    score: float,
) -> None:
    manned, moves = parents.manned[parent] + (depth > 0), station.moves[0]
    spare = walk.status[TARGET] - manned
    key = parents.key[parent] + (depth > 0) + 977 * (moves - parents.moves[parent])
    for index in range(depth):
        key += guide.keys[walk.chosen[index]]
    twin = twin_of(children, key, walk.placed, manned, moves)
    if twin >= 0:
        return
    walk.status[WORK] += 4
    for measure in range(len(guide.limits)):
        if _left(guide, walk, parents, parent, depth, measure) > spare * guide.limits[measure]:
            return
    if not _find_ready(line, walk, parents.ready[parent], depth):
        walk.status[TARGET], walk.status[WINNER] = manned - 1, parent
        return
    if guide.full_only and depth > 0:
        _keep_fitting(guide, station, walk.ready, walk.idle)
        if leaves_room(line, rules, guide, station, number, walk.ready, walk.idle):
            return
    if len(guide.rivals) and is_dominated(line, guide, station, walk.chosen, depth, walk.ready):
        return
    if tail_too_long(guide, walk.ready, spare + walk.status[BEYOND]):
        return
    if rules is not None and number < rules.horizon:
        walk.status[WORK] += len(line.times) // 8
        to_come = moves_to_come(rules, walk.placed, number, spare, walk.scratch)
        if moves + to_come > rules.max_moves or misses_a_zone(
            line, rules, guide, walk.placed, number, walk.scratch
        ):
            return
        score += guide.move_cost * (moves + to_come)
    if is_full(children):
        walk.status[TRUNCATED] = 1
        if score >= worst_score(children):
            return
    child = make_room(children, key, score)
    for word in range(len(walk.placed)):
        children.placed[child, word] = walk.placed[word]
        children.ready[child, word] = walk.ready[word]
    for measure in range(len(guide.limits)):
        children.left[child, measure] = _left(guide, walk, parents, parent, depth, measure)
    children.worth[child], children.parent[child] = worth, parent
    children.manned[child], children.moves[child] = manned, moves


@inline
def _left(guide: Guide, walk: Walk, parents: Nodes, parent: int, depth: int, measure: int) -> int:
    left = parents.left[parent, measure]
    for index in range(depth):
        left -= guide.weights[walk.chosen[index], measure]
    return left


@inline
def _find_ready(line: Line, walk: Walk, ready_before: Bits, depth: int) -> bool:
    """Fill `walk.ready`. False if no task is ready, because the line is complete."""
    for word in range(len(walk.ready)):
        walk.ready[word] = ready_before[word]
    for index in range(depth):
        task = walk.chosen[index]
        for arc in range(line.after_start[task], line.after_start[task + 1]):
            if _is_ready(line, walk.placed, line.after[arc]):
                walk.ready[line.after[arc] >> 6] |= bit(line.after[arc])
    some = False
    for word in range(len(walk.ready)):
        walk.ready[word] &= ~walk.placed[word]
        some |= walk.ready[word] != 0
    return some
