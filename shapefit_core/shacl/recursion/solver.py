"""Stable and supported models of a circuit, found by clingo. The circuit may grow between questions."""

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

from shapefit_core.common.budget import Budget
from shapefit_core.shacl.recursion.circuit import UNDEFINED, Circuit

if TYPE_CHECKING:
    import clingo

#: The wires that hold: each gate that the circuit had at the time, or its negation.
Model = frozenset[int]

#: clingo stops after this many conflicts, so that the budget is counted in work and not in seconds.
_CONFLICTS_PER_ROUND = 20_000
_WORK_PER_CONFLICT = 20
_SECONDS_BETWEEN_POLLS = 0.02


class Solver:
    """Gates hold only as far as they are derived, but for choices, and for variables unless `founded`."""

    def __init__(self, circuit: Circuit, founded: bool, budget: Budget) -> None:
        import clingo

        self.circuit = circuit
        self._founded = founded
        self._budget = budget
        options = ["--heuristic=Domain", f"--solve-limit={_CONFLICTS_PER_ROUND}"]
        self._control = clingo.Control(options, logger=lambda code, message: None)
        self._preferred = clingo.HeuristicType.True_, clingo.HeuristicType.False_
        self._unsent_preferences: dict[int, int] = {}
        self._choices = {UNDEFINED}
        self._atoms = [0]
        self._gates_added = 1

    def choice(self) -> int:
        """A gate that may hold or not, freely."""
        gate = self.circuit.placeholder()
        self._choices.add(gate)
        return gate

    def prefer(self, wires: Iterable[int], rank: int = 1) -> None:
        """Try these first, the highest rank first, so that no model has more of them than a found one."""
        self._unsent_preferences.update(dict.fromkeys(wires, rank))

    def find(self, assumed: Collection[int] = ()) -> Model | None:
        """A model in which the wires `assumed` hold."""
        self._add_new_gates()
        assumptions = self._literals(assumed)
        while True:
            self._budget.spend(100 + len(self._atoms) // 4)
            with self._control.solve(assumptions, yield_=True, async_=True) as handle:
                handle.resume()
                while not handle.wait(_SECONDS_BETWEEN_POLLS):
                    self._budget.check()
                model = handle.model()
                if model is not None:
                    is_true = model.is_true
                    return frozenset(g if is_true(atom) else -g for g, atom in enumerate(self._atoms) if g)
                if handle.get().unsatisfiable:
                    return None
            self._budget.spend(_CONFLICTS_PER_ROUND * _WORK_PER_CONFLICT)

    def _add_new_gates(self) -> None:
        size = len(self.circuit)
        if self._gates_added == size and not self._unsent_preferences:
            return
        self._budget.spend(10 * (size - self._gates_added))
        with self._control.backend() as backend:
            self._atoms += [backend.add_atom() for _ in range(len(self._atoms), size)]
            for gate in range(self._gates_added, size):
                if gate % 1024 == 0:
                    self._budget.check()
                self._add_gate(backend, gate)
                self._gates_added = gate + 1
            for wire, rank in self._unsent_preferences.items():
                backend.add_heuristic(self._atoms[abs(wire)], self._preferred[wire < 0], rank, 1, [])
            self._unsent_preferences.clear()

    def _add_gate(self, backend: "clingo.Backend", gate: int) -> None:
        atom, needed = self._atoms[gate], self.circuit.needed[gate]
        body = self._literals(self.circuit.inputs[gate])
        if gate in self._choices:
            backend.add_rule([atom], choice=True)
        elif gate in self.circuit.variables and not self._founded:
            backend.add_rule([atom], choice=True)
            backend.add_rule([], [atom, -body[0]])
            backend.add_rule([], [-atom, body[0]])
        elif needed == len(body):
            backend.add_rule([atom], body)
        elif needed == 1:
            for literal in body:
                backend.add_rule([atom], [literal])
        else:
            backend.add_weight_rule([atom], needed, [(literal, 1) for literal in body])

    def _literals(self, wires: Iterable[int]) -> list[int]:
        return [self._atoms[wire] if wire > 0 else -self._atoms[-wire] for wire in wires]
