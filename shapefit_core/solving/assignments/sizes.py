"""Let the solver choose a shape of a given size and an assignment together."""

from collections.abc import Iterable
from typing import TypeVar

from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Atom, Branch, Shape, Step
from shapefit_core.fitting.simplify import without_needless_parts
from shapefit_core.shacl.recursion.circuit import FALSE
from shapefit_core.shacl.recursion.grounding import Wires
from shapefit_core.shacl.recursion.solver import Model
from shapefit_core.solving.assignments.choice import Chooser
from shapefit_core.solving.assignments.existence import Witness

Option = TypeVar("Option")


def witness_of_size(chooser: Chooser, examples: Examples, size: int) -> Witness | None:
    """A fitting of `size` steps, if no smaller one exists. None proves that there is none of that size."""
    tree = _Tree(chooser, examples, size)
    assignment = chooser.find(tree.conditions)
    if assignment is None:
        return None
    shape = without_needless_parts(
        assignment.structure, tree.shape(assignment.model), examples, chooser.budget
    )
    return Witness(shape, assignment)


class _Tree:
    """Parts 0 to `size` of a shape. Each chooses its atoms, and but for the root a parent and a step."""

    def __init__(self, chooser: Chooser, examples: Examples, size: int) -> None:
        self._chooser = chooser
        self._circuit = chooser.circuit
        self.conditions: list[int] = []
        #: Part `i` is at most `i` steps from the root, so it is only ever asked about these nodes.
        self._nearby = [set(examples.positives + examples.negatives)]
        structure = chooser.labelling.plain
        steps: set[Step] = set()
        for _ in range(size):
            nodes = self._nearby[-1]
            plain = {step for node in nodes for step in structure.edges[node]}
            steps |= plain | ({step.starred for step in plain} & structure.steps)
            self._nearby.append(
                nodes.union(*(structure.image(step, nodes, chooser.budget) for step in steps))
            )
        self._labels = chooser.labels(self._nearby[-1])
        self._atoms = [self._any_of({a for n in nodes for a in self._labels[n]}) for nodes in self._nearby]
        self._parents = {part: self._one_of(range(part)) for part in range(1, size + 1)}
        self._steps = {part: self._one_of(sorted(steps)) for part in range(1, size + 1)}
        self._number_breadth_first()

        leads: dict[int, Wires] = {}
        for part in range(size, 0, -1):
            leads[part] = self._leads_to(part, self._holds(part, leads))
        holds = self._holds(0, leads)
        self.conditions += [*(holds[n] for n in examples.positives), *(-holds[n] for n in examples.negatives)]

    def shape(self, model: Model) -> Shape:
        def chosen(options: dict[Option, int]) -> list[Option]:
            return [option for option, wire in options.items() if wire in model]

        branches: list[list[Branch]] = [[] for _ in self._atoms]
        for part in reversed(self._parents):
            below = Shape(chosen(self._atoms[part]), branches[part])
            branches[chosen(self._parents[part])[0]].append(Branch(chosen(self._steps[part])[0], below))
        return Shape(chosen(self._atoms[0]), branches[0])

    def _holds(self, part: int, leads: dict[int, Wires]) -> Wires:
        circuit, wires = self._circuit, {}
        for node in self._chooser.in_order(self._nearby[part]):
            self._chooser.budget.spend(2 * (1 + len(self._atoms[part]) + len(leads)))
            label = self._labels[node]
            atoms = [circuit.any([-has, label.get(atom, FALSE)]) for atom, has in self._atoms[part].items()]
            children = [circuit.any([-self._parents[child][part], leads[child][node]]) for child in leads]
            wires[node] = circuit.all(atoms + children)
        return wires

    def _leads_to(self, part: int, holds: Wires) -> Wires:
        """Where the step of `part` leads to a node at which `part` holds."""
        chooser, nodes = self._chooser, self._nearby[part - 1]
        options: dict[int, list[int]] = {node: [] for node in chooser.in_order(nodes)}
        for step, is_taken in self._steps[part].items():
            among = chooser.labelling.plain.image(step, nodes, chooser.budget) if step.star else nodes
            leads = chooser.leads_to(step, among, holds)
            for node, wires in options.items():
                wires.append(self._circuit.all([is_taken, leads[node]]))
        return {node: self._circuit.any(wires) for node, wires in options.items()}

    def _number_breadth_first(self) -> None:
        """Every tree can be numbered so, which spares the solver the other numberings."""
        for part in list(self._parents)[1:]:
            for parent, is_parent in self._parents[part - 1].items():
                later = [wire for other, wire in self._parents[part].items() if other >= parent]
                self.conditions.append(self._circuit.any([-is_parent, *later]))

    def _any_of(self, atoms: Iterable[Atom]) -> dict[Atom, int]:
        return {atom: self._chooser.choices.solver.choice() for atom in sorted(atoms)}

    def _one_of(self, options: Iterable[Option]) -> dict[Option, int]:
        choices = {option: self._chooser.choices.solver.choice() for option in options}
        wires = list(choices.values())
        self.conditions += [self._circuit.any(wires), -self._circuit.at_least(2, wires)]
        return choices
