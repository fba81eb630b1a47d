"""The assignments of a catalogue on a graph: their bounds, and a way to choose among them."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.shacl.evaluation.evaluator import Evaluator, constants
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.expressions import Expression, Reference
from shapefit_core.shacl.recursion.bounds import Bounds, Evaluation
from shapefit_core.shacl.recursion.circuit import UNDEFINED
from shapefit_core.shacl.recursion.grounding import Grounder, Wires
from shapefit_core.shacl.recursion.loops import loop_at_fault
from shapefit_core.shacl.recursion.semantics import Semantics
from shapefit_core.shacl.recursion.solver import Model, Solver

#: Shapes at nodes, each of which depends on the next, and the last on the first.
Loop = tuple[tuple[Term, Term], ...]


class Assignments:
    """The well-founded model bounds the stable assignments, and the least fixpoint the supported ones."""

    def __init__(self, catalogue: Catalogue, graph: Graph, semantics: Semantics, budget: Budget) -> None:
        self.catalogue = catalogue
        self.graph = graph
        self.semantics = semantics
        self.budget = budget
        self.evaluator = Evaluator(catalogue, graph, semantics != "supported", budget)

    def lower(self, shape: Term, nodes: Iterable[int]) -> set[int]:
        """Those of `nodes` at which `shape` surely holds."""
        return self.bounds(shape, nodes).lower

    def upper(self, shape: Term, nodes: Iterable[int]) -> set[int]:
        """Those of `nodes` at which `shape` holds or is undecided."""
        return self.bounds(shape, nodes).upper

    def bounds(self, shape: Term, nodes: Iterable[int]) -> Bounds:
        return self.evaluator.bounds(Reference(shape), nodes)

    @cached_property
    def lenient(self) -> Evaluator:
        """Lets a cycle rest on itself. What fails in the bounds alone comes from an unfounded cycle."""
        evaluator = Evaluator(self.catalogue, self.graph, False, self.budget)
        evaluator.runaway = self.runaway
        return evaluator

    def can_vary(self, shape: Term) -> bool:
        """Whether two assignments might disagree on `shape`."""
        return self.semantics != "well-founded" and self.catalogue.is_recursive(shape)

    @property
    def runaway(self) -> dict[Triple, str]:
        """The patterns and queries that were abandoned. Nothing is proved while there are any."""
        return self.evaluator.runaway

    @property
    def reads_whole_graph(self) -> bool:
        """Whether any node at all might rule out an assignment."""
        return self.semantics != "well-founded" and bool(self.catalogue.self_denying)

    @cached_property
    def loop(self) -> Loop:
        """Empty if there is an assignment, and else a loop that rules out every one."""
        if not self.reads_whole_graph:
            return ()
        choices = Choices(self)
        if choices.find() is not None:
            return ()
        pairs = loop_at_fault(choices.circuit, self.evaluator.founded, self.budget)
        return tuple((shape, self.graph.term(node)) for shape, node in pairs)


class Choices:
    """What the bounds leave undecided, as a circuit whose models are the assignments.

    The circuit holds what was asked for, and the self-denying shapes at every node. What remains has
    no cycle with an odd number of negations, so each model extends to an assignment of the whole graph.
    """

    def __init__(self, assignments: Assignments) -> None:
        catalogue, graph, budget = assignments.catalogue, assignments.graph, assignments.budget
        self._evaluator = assignments.evaluator
        self._grounder = Grounder(catalogue, graph, self._settle_decided, budget, by_name=True)
        self.circuit = self._grounder.circuit
        self.solver = Solver(self.circuit, self._evaluator.founded, budget)
        everywhere = graph.nodes() if catalogue.self_denying else set()
        for shape in catalogue.self_denying:
            self.wires(shape, everywhere)

    def wires(self, shape: Term, nodes: Iterable[int]) -> Wires:
        """For each node, a wire that holds in a model if `shape` holds there."""
        return self._evaluator.run(self._grounder.ground(shape, set(nodes)))

    def find(self, assumed: Collection[int] = ()) -> Model | None:
        """An assignment under which the wires `assumed` hold."""
        self._evaluator.run(self._grounder.finish())
        return self.solver.find(assumed)

    def find_most(self, wanted: Collection[int]) -> Model:
        """An assignment with all of `wanted`, or else with a part that cannot be added to. One must exist."""
        self.solver.prefer(wanted)
        model = self.find(wanted) or self.find()
        assert model is not None
        return model

    def evaluator(self, model: Model) -> Evaluator:
        """Evaluates under `model`, which must be a model of all that has been asked for."""
        bounded = self._evaluator
        chosen = ((variable, gate in model) for gate, variable in self.circuit.variables.items())
        evaluator = Evaluator(bounded.catalogue, bounded.graph, bounded.founded, bounded.budget, chosen)
        evaluator.runaway = bounded.runaway
        return evaluator

    def _settle_decided(self, expression: Expression, nodes: set[int]) -> Evaluation[Wires]:
        bounds = yield from self._evaluator.evaluate(expression, nodes)
        return {node: wire for node, wire in constants(nodes, bounds).items() if wire != UNDEFINED}
