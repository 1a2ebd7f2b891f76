"""Walks over a precedence graph, given as the predecessors of each node."""

import heapq
from collections.abc import Sequence

Graph = Sequence[Sequence[int]]


def reverse(predecessors: Graph) -> list[list[int]]:
    successors: list[list[int]] = [[] for _ in predecessors]
    for node, earlier in enumerate(predecessors):
        for before in earlier:
            successors[before].append(node)
    return successors


def topological_order(predecessors: Graph) -> list[int]:
    """The lowest ready node first. Nodes on or behind a loop are left out."""
    successors = reverse(predecessors)
    waiting = [len(earlier) for earlier in predecessors]
    ready = [node for node, count in enumerate(waiting) if not count]
    order = []
    while ready:
        order.append(heapq.heappop(ready))
        for after in successors[order[-1]]:
            waiting[after] -= 1
            if not waiting[after]:
                heapq.heappush(ready, after)
    return order


def find_loop(predecessors: Graph) -> list[int]:
    """The nodes of one loop, each before the next, or nothing."""
    stuck = set(range(len(predecessors))).difference(topological_order(predecessors))
    if not stuck:
        return []
    seen: dict[int, int] = {}
    node = min(stuck)
    while node not in seen:
        seen[node] = len(seen)
        node = next(before for before in predecessors[node] if before in stuck)
    return [node, *reversed(list(seen)[seen[node] + 1 :])]


def strong_components(predecessors: Graph) -> list[list[int]]:
    """The sets of nodes that reach each other, in topological order (Kosaraju's method)."""
    successors = reverse(predecessors)
    finished: list[int] = []
    seen = [False] * len(predecessors)
    for root in reversed(range(len(predecessors))):
        finished += _depth_first(root, successors, seen)
    seen = [False] * len(predecessors)
    return [_depth_first(root, predecessors, seen) for root in reversed(finished) if not seen[root]]


def _depth_first(root: int, neighbours: Graph, seen: list[bool]) -> list[int]:
    """The unseen nodes that `root` reaches, in the order in which the walk leaves them."""
    if seen[root]:
        return []
    seen[root] = True
    left = []
    stack = [(root, iter(neighbours[root]))]
    while stack:
        node = next((node for node in stack[-1][1] if not seen[node]), None)
        if node is None:
            left.append(stack.pop()[0])
        else:
            seen[node] = True
            stack.append((node, iter(neighbours[node])))
    return left
