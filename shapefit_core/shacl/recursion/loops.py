"""Find the loop that leaves a circuit without a model."""

from bisect import bisect_left
from collections import deque

from shapefit_core.common.budget import Budget
from shapefit_core.rdf.terms import Term
from shapefit_core.shacl.recursion.circuit import UNDEFINED, Circuit
from shapefit_core.shacl.recursion.solver import Solver


def loop_at_fault(circuit: Circuit, founded: bool, budget: Budget) -> list[tuple[Term, int]]:
    """The variables on a cycle with an odd number of negations, in a circuit that has no model.

    Other such cycles may be harmless. This one lies in the first component that no model of the
    components before it can be extended to.
    """
    groups = list(circuit.cycles(range(UNDEFINED + 1, len(circuit)), budget))

    def has_no_model(last: int) -> bool:
        earlier = Circuit()
        earlier.needed, earlier.inputs = circuit.needed.copy(), circuit.inputs.copy()
        earlier.variables = circuit.variables.copy()
        for gate in (gate for group in groups[last + 1 :] for gate in group):
            earlier.needed[gate], earlier.inputs[gate] = 1, ()
            earlier.variables.pop(gate, None)
        return Solver(earlier, founded, budget).find() is None

    group = set(groups[bisect_left(range(len(groups)), True, key=has_no_model)])
    start = min(group.intersection(circuit.variables))
    cycle = _shortest_odd_cycle(circuit, group, start)
    return [circuit.variables[gate] for gate in cycle if gate in circuit.variables]


def _shortest_odd_cycle(circuit: Circuit, group: set[int], start: int) -> list[int]:
    """A search for a walk from `start` to `-start`, on which each negation flips the sign."""
    came_from = {start: start}
    queue = deque([start])
    while -start not in came_from:
        signed = queue.popleft()
        for wire in circuit.inputs[abs(signed)]:
            following = wire if signed > 0 else -wire
            if abs(wire) in group and following not in came_from:
                came_from[following] = signed
                queue.append(following)
    walk = [came_from[-start]]
    while walk[-1] != start:
        walk.append(came_from[walk[-1]])
    cycle = [abs(signed) for signed in reversed(walk)]
    # A walk that leads to an odd cycle and back again meets the start of that cycle with both signs.
    seen: dict[int, int] = {}
    for index, gate in enumerate(cycle):
        if seen.setdefault(gate, index) != index:
            return cycle[seen[gate] : index]
    return cycle
