"""Put questions about shapes to the solver, and read its models as labels."""

from collections.abc import Collection, Iterable, Sequence

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import cached_property
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Atom, Branch, Shape, Step
from shapefit_core.shacl.evaluation.assignments import Choices
from shapefit_core.shacl.recursion.circuit import FALSE, TRUE, Circuit
from shapefit_core.shacl.recursion.grounding import Wires
from shapefit_core.shacl.recursion.solver import Model
from shapefit_core.solving.assignments.labels import Labelling


class Chooser:
    """Gates are built in the order of the nodes' names, so the solver's choices do not depend on numbers."""

    def __init__(self, labelling: Labelling, budget: Budget) -> None:
        self.labelling = labelling
        self.budget = budget
        self._labels: dict[int, dict[Atom, int]] = {}

    @cached_property
    def choices(self) -> Choices:
        return Choices(self.labelling.assignments)

    @property
    def circuit(self) -> Circuit:
        return self.choices.circuit

    def find(self, assumed: Collection[int] = ()) -> "Assignment | None":
        model = self.choices.find(assumed)
        return None if model is None else Assignment(self, model)

    def in_order(self, nodes: Iterable[int]) -> list[int]:
        return sorted(nodes, key=self.labelling.assignments.graph.term)

    def labels(self, nodes: Iterable[int]) -> dict[int, dict[Atom, int]]:
        """A table that covers `nodes`, of the atoms that each may have and the wires that decide it."""
        fresh = self.in_order(node for node in nodes if node not in self._labels)
        self.budget.spend(1 + 2 * len(fresh))
        undecided, lower = self.labelling.undecided(fresh), self.labelling.lower.atoms_at(fresh)
        labels = {node: dict.fromkeys(lower[node], TRUE) for node in fresh}
        for atom in sorted(frozenset().union(*undecided.values())):
            wires = self.choices.wires(atom.name, (node for node in fresh if atom in undecided[node]))
            # Preferring the same shape everywhere keeps nodes that look alike from differing by chance.
            shapes = self.labelling.shapes
            self.choices.solver.prefer(wires.values(), rank=len(shapes) - shapes.index(atom.name))
            for node, wire in wires.items():
                labels[node][atom] = wire
        self._labels.update(labels)
        return self._labels

    def fits(self, shape: Shape, examples: Examples) -> int:
        holds = self.holds(shape, examples.positives + examples.negatives)
        return self.circuit.all(
            [*(holds[n] for n in examples.positives), *(-holds[n] for n in examples.negatives)]
        )

    def holds(self, shape: Shape, nodes: Iterable[int]) -> Wires:
        parts, structure = shape.parts(), self.labelling.plain
        asked: dict[Shape, set[int]] = {part: set() for part in parts}
        asked[shape].update(nodes)
        reached: dict[tuple[Shape, Branch], set[int]] = {}
        for part in reversed(parts):
            for branch in part.branches:
                reached[part, branch] = structure.image(branch.step, asked[part], self.budget)
                asked[branch.shape] |= reached[part, branch]
        wires: dict[Shape, Wires] = {}
        for part in parts:
            labels = self.labels(asked[part] if part.atoms else ())
            branches = [
                self.leads_to(
                    b.step, reached[part, b] if b.step.star else asked[part], wires[b.shape], b.at_least
                )
                for b in part.branches
            ]
            wires[part] = {
                node: self.circuit.all(
                    [*(labels[node].get(atom, FALSE) for atom in part.atoms), *(b[node] for b in branches)]
                )
                for node in self.in_order(asked[part])
            }
        return wires[shape]

    def leads_to(self, step: Step, nodes: Iterable[int], ends: Wires, at_least: int = 1) -> Wires:
        """Wires for `∃step.ends`. For a starred step, `nodes` must be closed under it."""
        successors, circuit, ordered = (
            self.labelling.plain.successors[step],
            self.circuit,
            self.in_order(nodes),
        )
        self.budget.spend(1 + 3 * len(ordered))
        if not step.star:
            return {
                n: circuit.at_least(at_least, sorted(ends[end] for end in successors[n])) for n in ordered
            }
        gates = {node: circuit.placeholder() for node in ordered}
        for node, gate in gates.items():
            circuit.inputs[gate] = (ends[node], *sorted(gates[end] for end in successors[node]))
        return gates


class Assignment:
    """One assignment, as a structure. Its model is extended when labels are asked for that it lacks."""

    def __init__(self, chooser: Chooser, model: Model = frozenset([TRUE])) -> None:
        self.model = model
        self.structure = chooser.labelling.plain.relabelled(self._label)
        self._chooser = chooser
        self._covered: set[int] = set()

    def chosen(self) -> list[int]:
        """The wires that tell this assignment from all others, as far as it has been chosen."""
        variables = self._chooser.circuit.variables
        return sorted(wire for wire in self.model if abs(wire) in variables)

    def _label(self, nodes: Sequence[int]) -> list[frozenset[Atom]]:
        labels = self._chooser.labels(nodes)
        lacking = {
            node
            for node in nodes
            if any(wire not in self.model and -wire not in self.model for wire in labels[node].values())
        }
        if lacking:
            self._extend(lacking)
        return [
            frozenset(atom for atom, wire in labels[node].items() if wire in self.model) for node in nodes
        ]

    def _extend(self, nodes: set[int]) -> None:
        """Cover as many nodes again as before, so that a walk along a chain asks the solver only rarely."""
        chooser, frontier = self._chooser, nodes
        edges = chooser.labelling.plain.edges
        while frontier and len(nodes) <= len(self._covered):
            chooser.budget.spend(len(frontier))
            frontier = {end for node in frontier for ends in edges[node].values() for end in ends} - nodes
            nodes |= frontier
        chooser.labels(nodes)
        model = chooser.choices.find(self.chosen())
        assert model is not None, "every model of the circuit extends to the whole graph"
        self.model = model
        self._covered |= nodes
