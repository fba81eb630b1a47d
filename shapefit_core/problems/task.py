"""A problem made ready for the algorithms. Everything is lazy, so unrelated data costs nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from shapefit_core.budget import Budget
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Atom
from shapefit_core.fitting.structure import Labeller, Memo, Structure
from shapefit_core.problems.assignments import Labelling
from shapefit_core.problems.problem import Marked, Problem
from shapefit_core.problems.project import Project
from shapefit_core.problems.signature import Signature, signature_of
from shapefit_core.rdf.graph import Graph
from shapefit_core.rdf.vocabulary import RDF
from shapefit_core.shacl.assignments import Assignments


@dataclass(frozen=True, eq=False)
class Task:
    """Labelling a node may evaluate named shapes, which spends `budget`."""

    project: Project
    problem: Problem
    budget: Budget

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
        return signature_of(self.project, self.problem)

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
        structure = self._structure(self._class_labeller())
        if self.problem.allowed & {"values", "datatypes"}:
            structure = self._structure(self._allowance_labeller(structure))
        return Labelling(structure, self.assignments, self.signature.shapes)

    def marked(self, examples: Examples) -> Marked:
        term = self.graph.term
        return Marked(tuple(map(term, examples.positives)), tuple(map(term, examples.negatives)))

    def _structure(self, label: Labeller) -> Structure:
        return Structure(self.signature.steps, self.graph.outgoing, self.graph.incoming, label)

    def _class_labeller(self) -> Labeller:
        graph, superclasses, allows = (
            self.graph,
            self.project.classes.superclasses,
            self.signature.allows_class,
        )

        def class_atoms(types: tuple[int, ...]) -> frozenset[Atom]:
            names = (graph.term(superclass) for type_ in types for superclass in superclasses(type_))
            return frozenset(Atom("class", name) for name in names if allows(name))

        by_types, outgoing, rdf_type = Memo(class_atoms), graph.outgoing, RDF.type
        return lambda nodes: [by_types[outgoing(node).get(rdf_type, ())] for node in nodes]

    def _allowance_labeller(self, with_classes: Structure) -> Labeller:
        from shapefit_core.problems.values import datatype_atoms, value_atoms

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
