"""Stable and supported models of a circuit, found by clingo. The circuit may grow between questions."""

from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING

from shapefit_core.budget import Budget
from shapefit_core.shacl.circuit import UNDEFINED, Circuit

if TYPE_CHECKING:
    import clingo

#: The gates that hold.
Model = frozenset[int]

#: clingo stops after this many conflicts, so that the budget is counted in work and not in seconds.
_CONFLICTS_PER_ROUND = 20_000
_WORK_PER_CONFLICT = 20
_SECONDS_BETWEEN_POLLS = 0.02


def holds(wire: int, model: Model) -> bool:
    return wire in model if wire > 0 else -wire not in model


class Solver:
    """Gates hold only as far as they are derived, but for choices, and for variables unless `founded`."""

    def __init__(self, circuit: Circuit, founded: bool, budget: Budget) -> None:
        import clingo

        self.circuit = circuit
        self._founded = founded
        self._budget = budget
        # Trying "true" first finds the assignments in which the most shapes hold early.
        options = ["--sign-def=pos", f"--solve-limit={_CONFLICTS_PER_ROUND}"]
        self._control = clingo.Control(options, logger=lambda code, message: None)
        self._choices = {UNDEFINED}
        self._atoms = [0]
        self._gates_added = 1

    def choice(self) -> int:
        """A gate that may hold or not, freely."""
        gate = self.circuit.placeholder()
        self._choices.add(gate)
        return gate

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
                    return frozenset(gate for gate, atom in enumerate(self._atoms) if gate and is_true(atom))
                if handle.get().unsatisfiable:
                    return None
            self._budget.spend(_CONFLICTS_PER_ROUND * _WORK_PER_CONFLICT)

    def find_most(self, wanted: Sequence[int]) -> Model | None:
        """A model in which each wire of `wanted` holds, unless those that hold before it rule that out."""
        model = self.find()
        if model is None:
            return None
        kept: list[int] = []
        stack = [wanted]
        while stack:
            wires = stack.pop()
            better = model if all(holds(wire, model) for wire in wires) else self.find([*kept, *wires])
            if better is not None:
                model = better
                kept += wires
            elif len(wires) > 1:
                stack += [wires[len(wires) // 2 :], wires[: len(wires) // 2]]
        return model

    def _add_new_gates(self) -> None:
        size = len(self.circuit)
        if self._gates_added == size:
            return
        self._budget.spend(10 * (size - self._gates_added))
        with self._control.backend() as backend:
            self._atoms += [backend.add_atom() for _ in range(len(self._atoms), size)]
            for gate in range(self._gates_added, size):
                if gate % 1024 == 0:
                    self._budget.check()
                self._add_gate(backend, gate)
                self._gates_added = gate + 1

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
