"""Turn shapes at nodes into gates. Negation is pushed inwards, until it reaches a variable."""

from collections.abc import Callable, Sequence
from typing import Any

from shapefit_core.common.budget import Budget
from shapefit_core.common.components import components
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.expressions import Along, AtLeast, Expression, Not, Reference
from shapefit_core.shacl.reading.paths import END, START, Position
from shapefit_core.shacl.recursion.bounds import Evaluation
from shapefit_core.shacl.recursion.circuit import FALSE, TRUE, UNDEFINED, Circuit

#: The wire for each node.
Wires = dict[int, int]
#: Gives `TRUE`, `FALSE` or `UNDEFINED` for those nodes at which an expression needs no gates.
Settle = Callable[[Expression, set[int]], Evaluation[Wires]]


class Grounder:
    """Builds only the gates that are asked for.

    A solver's choices depend on the order of the gates, so its circuit is built `by_name` of the nodes.
    """

    def __init__(
        self, catalogue: Catalogue, graph: Graph, settle: Settle, budget: Budget, by_name: bool
    ) -> None:
        self._order: Callable[[int], Any] = graph.term if by_name else int
        self.circuit = Circuit()
        self._catalogue = catalogue
        self._graph = graph
        self._settle = settle
        self._budget = budget
        self._gates: dict[tuple[Term, bool], Wires] = {}
        self._unwired: dict[tuple[Term, bool], set[int]] = {}
        self._walks: dict[tuple[Along, bool], dict[Position, int]] = {}

    def ground(self, shape: Term, nodes: set[int]) -> Evaluation[Wires]:
        wires = yield from self._wires(Reference(shape), nodes, True)
        yield from self.finish()
        return wires

    def finish(self) -> Evaluation[None]:
        """Give every gate its inputs."""
        while self._unwired:
            key = below, positive = next(iter(self._unwired))
            waiting, gates = self._unwired[key].copy(), self._gates[key]
            bodies = yield from self._wires(self._catalogue.bodies[below].expression, waiting, positive)
            for node, wire in bodies.items():
                self.circuit.inputs[gates[node]] = (wire,)
            # Only now are they struck off, so that an interrupted grounding can be taken up again.
            self._unwired[key] -= waiting
            if not self._unwired[key]:
                del self._unwired[key]

    def _wires(self, expression: Expression, nodes: set[int], positive: bool) -> Evaluation[Wires]:
        """Wires for `expression`, or for its negation unless `positive`."""
        if isinstance(expression, Not):
            return (yield from self._wires(expression.inner, nodes, not positive))
        self._budget.spend(2 + len(nodes))
        wires = yield from self._settle(expression, nodes)
        if not positive:
            wires = {node: wire if wire == UNDEFINED else -wire for node, wire in wires.items()}
        if len(wires) == len(nodes):
            return wires
        rest = sorted(nodes.difference(wires), key=self._order)
        match expression:
            case Reference(shape):
                return wires | self._shape_wires(shape, rest, positive)
            case AtLeast():
                return wires | (yield from self._member_wires(expression, rest, positive))
            case Along(path, needed) if path.is_single_step or needed > 1:
                return wires | (yield from self._value_wires(expression, rest, positive))
            case Along():
                return wires | (yield from self._walk_wires(expression, rest, positive))
        return wires | dict.fromkeys(rest, UNDEFINED)

    def _shape_wires(self, shape: Term, nodes: list[int], positive: bool) -> Wires:
        is_variable = shape in self._catalogue.variables
        key = shape, positive or is_variable
        gates = self._gates.setdefault(key, {})
        for node in nodes:
            if node not in gates:
                gates[node] = self.circuit.placeholder()
                self._unwired.setdefault(key, set()).add(node)
                if is_variable:
                    self.circuit.variables[gates[node]] = shape, node
        sign = -1 if is_variable and not positive else 1
        return {node: sign * gates[node] for node in nodes}

    def _member_wires(self, expression: AtLeast, nodes: list[int], positive: bool) -> Evaluation[Wires]:
        size = len(expression.members)
        needed = expression.needed if positive else size - expression.needed + 1
        decisive = TRUE if needed == 1 else FALSE if needed == size else None
        inputs: dict[int, list[int]] = {node: [] for node in nodes}
        undecided = set(nodes)
        for member in expression.members:
            wires = yield from self._wires(member, undecided, positive)
            for node, wire in wires.items():
                inputs[node].append(wire)
            undecided = {node for node, wire in wires.items() if wire != decisive}
        return {node: self.circuit.at_least(needed, wires) for node, wires in inputs.items()}

    def _value_wires(self, expression: Along, nodes: list[int], positive: bool) -> Evaluation[Wires]:
        values = {node: expression.path.values(self._graph, node, self._budget) for node in nodes}
        ends = yield from self._wires(expression.inner, set().union(*values.values()), positive)
        return {
            node: self._counting(expression.needed, sorted([ends[end] for end in values[node]]), positive)
            for node in nodes
        }

    def _walk_wires(self, expression: Along, nodes: list[int], positive: bool) -> Evaluation[Wires]:
        """One gate for each component of the walks: listing the values of a star would be quadratic.

        These gates form no cycle of their own, so they mean the same under every semantics.
        """
        gates = self._walks.setdefault((expression, positive), {})
        after: dict[Position, list[Position]] = {}

        def unbuilt_after(position: Position) -> list[Position]:
            self._budget.spend(4)
            following = expression.path.after(self._graph, position)
            after[position] = sorted(following, key=lambda other: (other[0], self._order(other[1])))
            return [other for other in after[position] if other not in gates]

        groups = list(components([(START, n) for n in nodes if (START, n) not in gates], unbuilt_after))
        ends = yield from self._wires(expression.inner, {n for state, n in after if state == END}, positive)
        for group in groups:
            inputs = [ends[node] for state, node in group if state == END]
            inputs += [gates[other] for position in group for other in after[position] if other in gates]
            gates.update(dict.fromkeys(group, self._counting(1, inputs, positive)))
        return {node: gates[START, node] for node in nodes}

    def _counting(self, needed: int, wires: Sequence[int], positive: bool) -> int:
        return self.circuit.at_least(needed if positive else len(wires) - needed + 1, wires)
