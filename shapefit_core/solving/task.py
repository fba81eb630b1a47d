"""A problem made ready for the algorithms. Everything is lazy, so unrelated data costs nothing."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import filterfalse

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import cached_property
from shapefit_core.constraints.place import Leg
from shapefit_core.constraints.scope import Scope
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Atom, Step
from shapefit_core.fitting.structure import Labeller, Structure
from shapefit_core.project.problem import Marked, Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.graph.adjacency import NO_EDGES
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import is_literal
from shapefit_core.rdf.vocabulary import RDF
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.validation.entailment import entailed
from shapefit_core.solving.assignments.fittings import Labelling
from shapefit_core.solving.class_atoms import class_labeller, class_sieve, hierarchy_of
from shapefit_core.solving.signature import Signature, allows_step, signature_of


@dataclass(frozen=True, eq=False)
class Task:
    """Labelling a node may evaluate named shapes, which spends `budget`."""

    project: Project
    problem: Problem
    budget: Budget
    #: Allowed besides those that the problem allows.
    more_steps: frozenset[Step] = frozenset()
    #: Where a written shape is to gain a constraint: its paths, and unmarked nodes that it accepts.
    written_legs: tuple[Leg, ...] = ()
    peers: tuple[int, ...] = ()
    #: It is proved already that no ELI* shape fits all the examples.
    has_no_tree: bool = False

    @property
    def graph(self) -> Graph:
        return self.project.dataset.data

    @property
    def counts(self) -> bool:
        return "counts" in self.problem.allowed

    @property
    def structure(self) -> Structure:
        """Named shapes are read as holding where they hold under every assignment."""
        return self.labelling.lower

    @cached_property
    def signature(self) -> Signature:
        return signature_of(self.project, self.problem, self.more_steps)

    @cached_property
    def examples(self) -> Examples:
        number = self.graph.table.numbers.__getitem__
        return Examples(
            tuple(map(number, self.problem.positives)), tuple(map(number, self.problem.negatives))
        )

    @cached_property
    def assignments(self) -> Assignments:
        graph = entailed(self.project.catalogue, self.graph, self.budget)
        return Assignments(self.project.catalogue, graph, self.problem.semantics, self.budget)

    @cached_property
    def labelling(self) -> Labelling:
        structure = self._open_structure() if self.graph.is_remote else self._listed_structure()
        if self.problem.allowed & {"values", "datatypes"}:
            structure = structure.relabelled(self._allowance_labeller(structure))
        return Labelling(structure, self.assignments, self.signature.shapes)

    @cached_property
    def scope(self) -> Scope:
        """The signature as constraints have it. Shapes that assignments differ on are left to trees."""
        signature, problem = self.signature, self.problem
        return Scope(
            self.assignments,
            self.project.classes,
            lambda leg: self._allows(Step(leg.predicate, leg.way == "backwards")),
            signature.allows_class,
            tuple(shape for shape in signature.shapes if not self.assignments.can_vary(shape)),
            signature.excluded.union(problem.positives, problem.negatives),
            self.written_legs,
            self._goes_back_from_literals or not self.graph.is_remote,
        )

    def marked(self, examples: Examples) -> Marked:
        term = self.graph.term
        return Marked(tuple(map(term, examples.positives)), tuple(map(term, examples.negatives)))

    def _listed_structure(self) -> Structure:
        graph, classes = self.graph, self.project.classes
        return Structure(
            self.signature.steps,
            graph.outgoing,
            graph.incoming,
            class_labeller(graph, classes, self.signature),
            graph.neighbours_by,
            labels_are_cheap=True,
            edges_from=graph.edges_from,
            hierarchy=hierarchy_of(graph, classes),
            sieve=class_sieve(graph, classes, self.signature),
        )

    def _open_structure(self) -> Structure:
        from shapefit_core.fitting.open_structure import OpenStructure

        graph, classes, language = self.graph, self.project.classes, self.problem.tree_language
        by_classes = class_labeller(graph, classes, self.signature)

        def label(nodes: Sequence[int]) -> Iterable[frozenset[Atom]]:
            graph.prefetch(nodes, [RDF.type])
            return by_classes(nodes)

        def is_dead_end(node: int) -> bool:
            return not self._goes_back_from_literals and is_literal(graph.term(node))

        def prefetch(nodes: Collection[int], predicates: Collection[str], inverse: bool) -> None:
            graph.prefetch(filterfalse(is_dead_end, nodes), predicates, inverse)

        return OpenStructure(
            self._allows,
            "*" in language,
            "I" in language,
            graph.outgoing,
            lambda node: NO_EDGES if is_dead_end(node) else graph.incoming(node),
            label,
            hierarchy_of(graph, classes),
            prefetch,
        )

    def _allows(self, step: Step) -> bool:
        if step in self.signature.steps:
            return True
        return self.graph.is_remote and allows_step(self.graph, self.problem, step)

    @property
    def _goes_back_from_literals(self) -> bool:
        """Where it cannot, a store is not asked what else has the same literal."""
        return self.problem.only is not None

    def _allowance_labeller(self, with_classes: Structure) -> Labeller:
        from shapefit_core.solving.values import datatype_atoms, value_atoms

        graph, excluded, allowed = self.graph, self.signature.excluded, self.problem.allowed
        sources: list[Callable[[int], list[Atom]]] = []
        if "datatypes" in allowed:
            sources.append(lambda node: datatype_atoms(graph.term(node), excluded))
        if "values" in allowed:
            sources.append(value_atoms(graph, with_classes, self.examples, excluded, self.budget))

        def label(nodes: Sequence[int]) -> Iterable[frozenset[Atom]]:
            for node, classes in zip(nodes, with_classes.label(nodes), strict=True):
                yield classes.union(*(atoms_of(node) for atoms_of in sources))

        return label
