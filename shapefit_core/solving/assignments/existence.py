"""Find an assignment under which something fits, or prove that there is none."""

from collections.abc import Sequence
from itertools import count, product
from typing import NamedTuple

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.common.memo import cached_property
from shapefit_core.fitting.clash import minimal_clash
from shapefit_core.fitting.existence import Decision
from shapefit_core.fitting.outcome import Examples, Outcome
from shapefit_core.fitting.product.diagram import Diagram
from shapefit_core.fitting.product.quotient import Quotient
from shapefit_core.fitting.shape import Shape, Step
from shapefit_core.fitting.smallest import any_fitting, smallest_fitting
from shapefit_core.fitting.structure import Structure
from shapefit_core.shacl.recursion.circuit import FALSE, TRUE
from shapefit_core.solving.assignments.choice import Assignment, Chooser
from shapefit_core.solving.assignments.labels import COPY, side_by_side

#: Where there are only a few assignments, trying each is far cheaper than building the game.
_ASSIGNMENTS_TRIED_ONE_BY_ONE = 4
_HEAD_START = 200_000

#: A node of the product, as the set of its members, and the node that is to simulate it.
_Pair = tuple[frozenset[int], int]


class Witness(NamedTuple):
    shape: Shape
    assignment: Assignment


def find_witness(
    chooser: Chooser, examples: Examples, required: Sequence[int] = (), fixed: Structure | None = None
) -> Witness | None:
    """A fitting under an assignment in which the wires `required` hold.

    Negatives that lie in the second copy are labelled by `fixed`, whatever is chosen.
    """
    assumed, budget = list(required), chooser.budget
    game = _Game(chooser, fixed or chooser.labelling.plain, examples)
    for tried in count(1):
        assignment = chooser.find(assumed)
        if assignment is None:
            break
        structure = side_by_side([assignment.structure, fixed]) if fixed else assignment.structure
        outcome = decide(structure, examples, budget)
        if outcome.shape is not None:
            return Witness(outcome.shape, assignment)
        if tried < _ASSIGNMENTS_TRIED_ONE_BY_ONE:
            assumed.append(-chooser.circuit.all(assignment.chosen()))
        else:
            clash = minimal_clash(structure, examples, budget, outcome.clash).examples
            assumed += [
                game.tells_apart(frozenset(clash.positives), negative) for negative in clash.negatives
            ]
    return None


def decide(
    structure: Structure, examples: Examples, budget: Budget, smallest: bool = False, counts: bool = False
) -> Outcome:
    """Never `unknown`. Here `none` is the common answer, so the method that proves it has a head start."""
    if not counts:
        with budget.turn(_HEAD_START):
            if (outcome := Decision(structure, examples, budget).run()).verdict == "none":
                return outcome
    outcome = (smallest_fitting if smallest else any_fitting)(structure, examples, budget, counts=counts)
    if outcome.verdict == "unknown":
        raise OutOfBudgetError(outcome.stopped_by or "time")
    return outcome


class _Game:
    """Simulation under all assignments at once. Not to simulate is a least fixpoint, as gates are."""

    def __init__(self, chooser: Chooser, fixed: Structure, examples: Examples) -> None:
        self._chooser = chooser
        self._fixed = fixed
        self._fixed_roots = [node % COPY for node in examples.negatives if node >= COPY]
        self._structure = chooser.labelling.plain
        self._gates: dict[_Pair, int] = {}
        self._unwired: list[_Pair] = []

    def tells_apart(self, members: frozenset[int], other: int) -> int:
        """A wire that holds if some shape holds at all of `members` and not at `other`."""
        wire = self._wire(members, other)
        while self._unwired:
            pair = self._unwired.pop()
            inputs = self._atoms_lacking(*pair)
            steps = self._steps(pair[0])
            if TRUE not in inputs and any(self._is_dead_end(step, pair[1]) for step in steps):
                inputs = [TRUE]
            if TRUE not in inputs:
                inputs += [wire for step in steps for wire in self._unanswered(step, *pair)]
            self._chooser.circuit.inputs[self._gates[pair]] = inputs
        return wire

    @cached_property
    def _stand_ins(self) -> dict[int, int]:
        """For each node of the fixed copy, the first that looks the same."""
        budget = self._chooser.budget
        diagram = Diagram.of_structure(self._fixed)
        _, class_of = Quotient(diagram, diagram.reachable(self._fixed_roots, budget)).finish(budget)
        first: dict[int, int] = {}
        return {node: first.setdefault(class_of[node], node) for node in self._chooser.in_order(class_of)}

    def _wire(self, members: frozenset[int], other: int) -> int:
        self._chooser.budget.spend(2)
        if other in members:
            return FALSE
        if (members, other) not in self._gates:
            self._gates[members, other] = self._chooser.circuit.placeholder()
            self._unwired.append((members, other))
        return self._gates[members, other]

    def _atoms_lacking(self, members: frozenset[int], other: int) -> list[int]:
        ordered = self._chooser.in_order(members)
        labels = self._chooser.labels([*ordered, other % COPY])
        has = labels[other] if other < COPY else dict.fromkeys(self._fixed.atoms(other % COPY), TRUE)
        return [
            self._chooser.circuit.all([*(labels[n].get(atom, FALSE) for n in ordered), -has.get(atom, FALSE)])
            for atom in sorted(labels[ordered[0]])
        ]

    def _steps(self, members: frozenset[int]) -> list[Step]:
        """What answers each plain step of a single node answers its stars too."""
        used = [set(self._structure.edges[member]) for member in members]
        stars = {step.starred for step in set.union(*used)} if len(members) > 1 else set()
        return sorted(set.intersection(*used) | (stars & self._structure.steps))

    def _is_dead_end(self, step: Step, other: int) -> bool:
        return not step.star and step not in self._structure.edges[other % COPY]

    def _unanswered(self, step: Step, members: frozenset[int], other: int) -> list[int]:
        """For each demand that `step` makes, a wire that holds if no successor of `other` simulates it."""
        chooser, image = self._chooser, self._structure.image
        answers = chooser.in_order(image(step, [other % COPY], chooser.budget))
        if other >= COPY:
            answers = list(dict.fromkeys(COPY + self._stand_ins[answer] for answer in answers))
        # A node simulates every tuple that it is a member of.
        moves = [
            image(step, [member], chooser.budget).difference(answers) for member in chooser.in_order(members)
        ]
        return [
            chooser.circuit.all([self._wire(demand, answer) for answer in answers])
            for demand in map(frozenset, product(*map(chooser.in_order, moves)))
        ]
