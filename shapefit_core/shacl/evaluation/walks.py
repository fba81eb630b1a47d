"""Count the value nodes of a path for many focus nodes at once, in time linear in the walks."""

from collections.abc import Callable, Container

from shapefit_core.common.budget import Budget
from shapefit_core.common.components import reachable
from shapefit_core.rdf.graph.column import MANY_NODES
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.shacl.reading.expressions import Along
from shapefit_core.shacl.reading.paths import END, START, Automaton, Position
from shapefit_core.shacl.recursion.bounds import Bounds

#: Value nodes that can be reached from each position, and no more of them than are needed.
_Witnesses = dict[Position, frozenset[int]]
#: For each position, the positions that lead to it.
Predecessors = dict[Position, list[Position]]

_NONE: frozenset[int] = frozenset()


class Walks:
    """Remembers what it found from each position, so that no later question walks past one again."""

    def __init__(self, along: Along, graph: Graph, budget: Budget) -> None:
        self._along = along
        self._graph = graph
        self._budget = budget
        self._lower: _Witnesses = {}
        self._upper: _Witnesses = {}

    def explore(self, nodes: set[int]) -> tuple[Predecessors, set[int]]:
        """The walks from `nodes` as far as they are new, and the value nodes that they end at."""
        return _explore(self._along.path, self._graph, nodes, self._lower, self._budget)

    def counted(self, nodes: set[int], predecessors: Predecessors, inner: Bounds) -> Bounds:
        lower = self._spread(self._lower, predecessors, inner.lower)
        upper = self._spread(self._upper, predecessors, inner.upper)
        self._lower.update(lower)
        self._upper.update(upper)
        needed = self._along.needed
        return Bounds(
            {node for node in nodes if len(self._lower[START, node]) >= needed},
            {node for node in nodes if len(self._upper[START, node]) >= needed},
        )

    def _spread(self, known: _Witnesses, predecessors: Predecessors, holding: set[int]) -> _Witnesses:
        found = {position: known.get(position, _NONE) for position in predecessors}
        found.update({(END, node): frozenset([node]) for node in holding})
        needed = self._along.needed
        stack = [position for position, witnesses in found.items() if witnesses]
        while stack:
            position = stack.pop()
            witnesses = found[position]
            self._budget.spend(1 + len(witnesses) * len(predecessors[position]) // 8)
            for earlier in predecessors[position]:
                if len(found[earlier]) < needed and not witnesses <= found[earlier]:
                    found[earlier] = found[earlier] | witnesses if found[earlier] else witnesses
                    stack.append(earlier)
        return found


def perhaps_with_values(path: Automaton | None, graph: Graph, nodes: set[int], needed: int) -> set[int]:
    """Leaves out nodes with fewer values than `needed`, where a column tells that at once."""
    if path and path.is_short and needed and len(nodes) >= MANY_NODES:
        return path.column(graph, nodes).with_at_least(needed)
    return nodes


def chosen_values(
    path: Automaton | None,
    graph: Graph,
    nodes: set[int],
    choose: Callable[[set[int]], set[int]],
    budget: Budget,
) -> dict[int, list[int]]:
    """The value nodes that `choose` picks from among them all. A node that has none may be left out."""
    nodes = perhaps_with_values(path, graph, nodes, 1)
    if path is None or path.is_single_step:
        values = {node: path.values(graph, node, budget) if path else (node,) for node in nodes}
        chosen = choose(set().union(*values.values()))
        return {node: list(chosen.intersection(ends)) for node, ends in values.items()}
    predecessors, ends = _explore(path, graph, nodes, (), budget)
    chosen = choose(ends)
    # Each walk may be as long as the graph, so start them from whichever side has fewer nodes.
    if len(nodes) <= len(chosen):
        return {node: list(chosen.intersection(path.values(graph, node, budget))) for node in nodes}
    found: dict[int, list[int]] = {node: [] for node in nodes}
    for value in chosen:
        for state, node in reachable([(END, value)], predecessors.__getitem__):
            budget.spend()
            if state == START:
                found[node].append(value)
    return found


def _explore(
    path: Automaton, graph: Graph, nodes: set[int], known: Container[Position], budget: Budget
) -> tuple[Predecessors, set[int]]:
    stack = [(START, node) for node in nodes if (START, node) not in known]
    predecessors: Predecessors = {position: [] for position in stack}
    while stack:
        position = stack.pop()
        budget.spend(2)
        for following in path.after(graph, position):
            if following not in predecessors and following not in known:
                stack.append(following)
            predecessors.setdefault(following, []).append(position)
    return predecessors, {node for state, node in predecessors if state == END}
