"""Strongly connected components, over which a star costs one pass instead of one walk per node."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

from shapefit_core.budget import Budget


def components(
    roots: Iterable[int], successors: Mapping[int, Sequence[int]], done: Container[int], budget: Budget
) -> Iterator[list[int]]:
    """The components that `roots` reach outside `done`, each after those that it leads to (Tarjan).

    The caller adds the nodes of each component to `done` before it asks for the next.
    """
    lowest: dict[int, int] = {}
    open_nodes: list[int] = []
    for root in roots:
        if root in done:
            continue
        lowest[root] = 0
        open_nodes.append(root)
        stack = [(root, 0, iter(successors[root]))]
        while stack:
            budget.spend(2)
            node, position, unvisited = stack[-1]
            for end in unvisited:
                if end in done:
                    continue
                if end not in lowest:
                    lowest[end] = len(open_nodes)
                    stack.append((end, len(open_nodes), iter(successors[end])))
                    open_nodes.append(end)
                    break
                lowest[node] = min(lowest[node], lowest[end])
            else:
                stack.pop()
                if lowest[node] == position:
                    yield open_nodes[position:]
                    del open_nodes[position:]
                else:
                    lowest[stack[-1][0]] = min(lowest[stack[-1][0]], lowest[node])
