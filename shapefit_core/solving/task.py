"""A problem made ready for the algorithms. Everything is lazy, so unrelated data costs nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo
from shapefit_core.constraints.place import Leg
from shapefit_core.constraints.scope import Scope
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Atom, Step
from shapefit_core.fitting.structure import Hierarchy, Labeller, Structure
from shapefit_core.project.problem import Marked, Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.vocabulary import OWL, RDF, RDFS
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.solving.assignments.fittings import Labelling
from shapefit_core.solving.signature import Signature, signature_of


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
        return Assignments(self.project.catalogue, self.graph, self.problem.semantics, self.budget)

    @cached_property
    def labelling(self) -> Labelling:
        graph, steps = self.graph, self.signature.steps
        structure = Structure(
            steps,
            graph.outgoing,
            graph.incoming,
            self._class_labeller(),
            graph.neighbours_by,
            labels_are_cheap=True,
            edges_from=graph.edges_from,
            hierarchy=self._hierarchy(),
        )
        if self.problem.allowed & {"values", "datatypes"}:
            structure = structure.relabelled(self._allowance_labeller(structure))
        return Labelling(structure, self.assignments, self.signature.shapes)

    @cached_property
    def scope(self) -> Scope:
        """The signature as constraints have it. Shapes that assignments differ on are left to trees."""
        signature, problem = self.signature, self.problem
        plain = (step for step in signature.steps if not step.star)
        return Scope(
            self.assignments,
            self.project.classes,
            frozenset(Leg(step.predicate, "backwards" if step.inverse else "forwards") for step in plain),
            signature.allows_class,
            tuple(shape for shape in signature.shapes if not self.assignments.can_vary(shape)),
            signature.excluded.union(problem.positives, problem.negatives),
            self.written_legs,
        )

    def marked(self, examples: Examples) -> Marked:
        term = self.graph.term
        return Marked(tuple(map(term, examples.positives)), tuple(map(term, examples.negatives)))

    def _hierarchy(self) -> Hierarchy:
        graph, classes = self.graph, self.project.classes

        def superclasses(atom: Atom) -> set[Atom]:
            above = classes.superclasses(graph.table.numbers[atom.name])
            return {Atom("class", graph.term(class_)) for class_ in above}

        return Hierarchy(
            Memo(superclasses).__getitem__ if RDFS.subClassOf in graph.predicates else None,
            frozenset(Atom("class", name) for name in (OWL.Thing, RDFS.Resource)),
        )

    def _class_labeller(self) -> Labeller:
        graph, superclasses = self.graph, self.project.classes.superclasses

        def own_atom(class_: int) -> list[Atom]:
            return [Atom("class", name)] if self.signature.allows_class(name := graph.term(class_)) else []

        own = Memo(own_atom).__getitem__
        inherited = Memo[int, frozenset[Atom]](
            lambda type_: frozenset().union(*map(own, superclasses(type_)))
        )
        by_types = Memo[Sequence[int], frozenset[Atom]](
            lambda types: frozenset().union(*map(inherited.__getitem__, types))
        )
        types_of = graph.neighbours_by(RDF.type)
        return lambda nodes: map(by_types.__getitem__, map(types_of.__getitem__, nodes))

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
