"""`sh:class`: each value is an instance of a class. Under `sh:not`, none is."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from shapefit_core.common.words import with_article
from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.kinds.node_kind import NodeKind
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.rdf.vocabulary import OWL, RDF, RDFS, SH
from shapefit_core.shacl.reading.drafts import Draft, Part

#: Anything at all may be said to be one of these.
VAGUE_CLASSES = frozenset([OWL.Thing, OWL.NamedIndividual, RDFS.Resource])


@dataclass(frozen=True)
class Instance(Test):
    about = "node"

    class_: Term

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        return map(cls, sorted(kept.common(kept.classes_of), key=kept.scope.breadth))

    @property
    def part(self) -> Part:
        return Part(SH["class"], self.class_)

    @property
    def rarity(self) -> float:
        return 1.5 + 3 * (self.class_ in VAGUE_CLASSES)

    def words(self, name: Name, path: str) -> str:
        return f"is {with_article(name(self.class_))}"

    def surprises(self, kept: Survey) -> float:
        return 0.35

    def excuse(self, kept: Survey, culprit: int) -> float:
        """Valid data often points to a node that is described elsewhere."""
        graph = kept.scope.graph
        return 1.5 * (is_iri(graph.term(culprit)) and not graph.outgoing(culprit))

    def describes(self, kept: Survey) -> bool:
        return self.class_ not in VAGUE_CLASSES

    def implies(self, other: Test, scope: Scope) -> bool:
        if isinstance(other, Instance):
            return scope.is_subclass(self.class_, other.class_)
        return NodeKind(SH.BlankNodeOrIRI).implies(other, scope)

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        """A superclass, if it is the next one up or the very class of a value. Any other is too wide."""
        if broken.parameter != SH["class"]:
            return
        graph, old = broken.scope.graph, broken.constraint.value
        near = {*graph.objects(graph.table.numbers[old], RDFS.subClassOf)}
        near.update(*(graph.objects(graph.table.numbers[value], RDF.type) for value in broken.values))
        shared = set.intersection(*(set(broken.classes_of(value)) for value in broken.values)) - VAGUE_CLASSES
        for class_ in sorted(shared, key=broken.scope.breadth):
            if graph.table.numbers[class_] in near and broken.scope.is_subclass(old, class_):
                yield broken.allowing(cls(class_).part, f"any {broken.name(class_)}")


@dataclass(frozen=True)
class NoInstance(Test):
    about = "node"

    class_: Term

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        if not kept.seen:
            return []
        suspected = suspect.tally(suspect.classes_of).keys() - kept.common(kept.classes_of)
        return map(cls, sorted(suspected, key=kept.scope.breadth))

    @property
    def part(self) -> Part:
        return Part(SH["not"], Draft((Instance(self.class_).part,)))

    @property
    def rarity(self) -> float:
        return 6 + 3 * (self.class_ in VAGUE_CLASSES)

    def words(self, name: Name, path: str) -> str:
        return f"is not {with_article(name(self.class_))}"

    def implies(self, other: Test, scope: Scope) -> bool:
        return isinstance(other, NoInstance) and scope.is_subclass(other.class_, self.class_)
