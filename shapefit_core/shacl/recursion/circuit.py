"""Ground shapes as a circuit of threshold gates, and its three-valued fixpoints.

A wire is the number of a gate, or minus that number for the gate's negation. A gate reads a positive
wire from the assignment that is being built, and a negative one from the assignment that is assumed.
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence

from shapefit_core.common.budget import Budget
from shapefit_core.common.components import components
from shapefit_core.rdf.terms import Term

TRUE, FALSE = 1, -1
#: A gate that holds if it does not, which leaves it undefined in every fixpoint.
UNDEFINED = 2


class Circuit:
    """Gate `g` holds if at least `needed[g]` of the wires `inputs[g]` do. There is no gate 0."""

    def __init__(self) -> None:
        self.needed = [0, 0, 1]
        self.inputs: list[Sequence[int]] = [(), (), (-UNDEFINED,)]
        #: The gates to which an assignment gives a value, each with its shape and node.
        self.variables: dict[int, tuple[Term, int]] = {}

    def __len__(self) -> int:
        return len(self.needed)

    def placeholder(self) -> int:
        """A gate that holds if any of its inputs does. Set them later, to close a cycle."""
        self.needed.append(1)
        self.inputs.append(())
        return len(self.needed) - 1

    def at_least(self, needed: int, wires: Sequence[int]) -> int:
        needed -= wires.count(TRUE)
        inputs = tuple([wire for wire in wires if wire != TRUE and wire != FALSE])
        if needed <= 0:
            return TRUE
        if needed > len(inputs):
            return FALSE
        if len(inputs) == 1:
            return inputs[0]
        self.needed.append(needed)
        self.inputs.append(inputs)
        return len(self.needed) - 1

    def any(self, wires: Sequence[int]) -> int:
        return self.at_least(1, wires)

    def all(self, wires: Sequence[int]) -> int:
        return self.at_least(len(wires), wires)

    def cycles(self, gates: Iterable[int], budget: Budget) -> Iterator[list[int]]:
        """The strongly connected components of `gates`, each after those that it reads."""
        among = dict.fromkeys(gates)

        def read_by(gate: int) -> list[int]:
            budget.spend(2)
            return [other for other in map(abs, self.inputs[gate]) if other in among]

        return components(among, read_by)


def three_valued(circuit: Circuit, founded: bool, budget: Budget) -> set[int]:
    """The wires that hold in the least three-valued fixpoint, or if `founded` in the well-founded one."""
    state = _Propagation(circuit, budget)
    state.assume([TRUE])
    # Working one component at a time, from the bottom up, keeps a chain of small cycles linear.
    stack = [circuit.cycles(state.undecided(range(1, len(circuit))), budget)] if founded else []
    while stack:
        cycle = next(stack[-1], None)
        if cycle is None:
            stack.pop()
        elif unfounded := state.unfounded(cycle):
            state.assume([-gate for gate in unfounded])
            stack.append(circuit.cycles(state.undecided(cycle), budget))
    return state.holding


class _Propagation:
    def __init__(self, circuit: Circuit, budget: Budget) -> None:
        self.holding: set[int] = set()
        self._circuit = circuit
        self._budget = budget
        # The gates that read each wire form a linked list. Flat arrays keep a large circuit in the cache.
        # A negative wire counts from the end, and link 0 ends a list.
        self._first_link = array("i", [0]) * (2 * len(circuit))
        self._next_link, self._reader = array("i", [0]), array("i", [0])
        for gate, inputs in enumerate(circuit.inputs):
            budget.spend()
            for wire in inputs:
                self._next_link.append(self._first_link[wire])
                self._first_link[wire] = len(self._reader)
                self._reader.append(gate)
        #: How many more inputs must hold for each gate to hold, and how many more may fail before it does.
        self._missing = circuit.needed.copy()
        self._spare = [len(inputs) - n for inputs, n in zip(circuit.inputs, circuit.needed, strict=True)]

    def undecided(self, gates: Iterable[int]) -> list[int]:
        return [gate for gate in gates if gate not in self.holding and -gate not in self.holding]

    def assume(self, wires: list[int]) -> None:
        """Let `wires` hold, with all that follows from them."""
        while wires:
            wire = wires.pop()
            if wire in self.holding:
                continue
            self._budget.spend()
            self.holding.add(wire)
            for gate in self._readers(wire):
                self._missing[gate] -= 1
                if self._missing[gate] == 0:
                    wires.append(gate)
            for gate in self._readers(-wire):
                self._spare[gate] -= 1
                if self._spare[gate] == -1:
                    wires.append(-gate)

    def unfounded(self, gates: list[int]) -> list[int]:
        """The undecided ones of `gates` that can hold only if one of them already does."""
        doubted = dict.fromkeys(self.undecided(gates), 0)
        self._budget.spend(2 * len(gates))
        for gate in doubted:
            doubted[gate] = sum(wire in doubted for wire in self._circuit.inputs[gate]) - self._spare[gate]
        possible = [gate for gate, lacking in doubted.items() if lacking <= 0]
        while possible:
            for gate in self._readers(possible.pop()):
                if gate in doubted:
                    doubted[gate] -= 1
                    if doubted[gate] == 0:
                        possible.append(gate)
        return [gate for gate, lacking in doubted.items() if lacking > 0]

    def _readers(self, wire: int) -> Iterator[int]:
        link = self._first_link[wire]
        while link:
            yield self._reader[link]
            link = self._next_link[link]
