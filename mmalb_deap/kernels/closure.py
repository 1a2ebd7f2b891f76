"""What follows from the whole precedence graph: the tasks and the work behind each task."""

from .arrays import Bits, Ints, Line
from .bits import bit, lowest
from .compiling import kernel


@kernel
def close(line: Line, order: Ints, followers: Bits) -> None:
    """Fill the empty `followers[task]` with all that must come after the task. `order` is topological."""
    for index in range(len(order) - 1, -1, -1):
        task = order[index]
        for arc in range(line.after_start[task], line.after_start[task + 1]):
            after = line.after[arc]
            followers[task, after >> 6] |= bit(after)
            for word in range(followers.shape[1]):
                followers[task, word] |= followers[after, word]


@kernel
def add_up(sets: Bits, weights: Ints, totals: Ints) -> None:
    """Add to `totals[row]` the rows of `weights` that are members of `sets[row]`."""
    for row in range(len(sets)):
        for word in range(sets.shape[1]):
            members = sets[row, word]
            while members:
                member = 64 * word + lowest(members)
                members ^= bit(member)
                for column in range(weights.shape[1]):
                    totals[row, column] += weights[member, column]
