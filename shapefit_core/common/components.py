"""Reachability and strongly connected components of any graph, found without recursion."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

Vertex = TypeVar("Vertex", bound=Hashable)

_FINISHED = 1 << 62


def components(
    roots: Iterable[Vertex], successors: Callable[[Vertex], Iterable[Vertex]]
) -> Iterator[list[Vertex]]:
    """The components that `roots` reach, each after all those that it reaches (Tarjan's algorithm)."""
    lowest: dict[Vertex, int] = {}
    unassigned: list[Vertex] = []
    for root in roots:
        if root in lowest:
            continue
        lowest[root] = 0
        unassigned.append(root)
        trail = [(root, 0, iter(successors(root)))]
        while trail:
            vertex, position, unvisited = trail[-1]
            for successor in unvisited:
                if successor not in lowest:
                    lowest[successor] = len(unassigned)
                    trail.append((successor, len(unassigned), iter(successors(successor))))
                    unassigned.append(successor)
                    break
                lowest[vertex] = min(lowest[vertex], lowest[successor])
            else:
                trail.pop()
                if lowest[vertex] == position:
                    component = unassigned[position:]
                    del unassigned[position:]
                    lowest.update(dict.fromkeys(component, _FINISHED))
                    yield component
                else:
                    parent = trail[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[vertex])


def reachable(roots: Iterable[Vertex], successors: Callable[[Vertex], Iterable[Vertex]]) -> set[Vertex]:
    """`roots` and all that they reach."""
    reached = set(roots)
    stack = list(reached)
    while stack:
        for successor in successors(stack.pop()):
            if successor not in reached:
                reached.add(successor)
                stack.append(successor)
    return reached
