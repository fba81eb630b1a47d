"""Nodes that have the same IRI in several files, and must stay apart when those are put in one graph."""

from collections.abc import Iterable

from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term, Triple, is_literal
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH


class Namesake(str):
    """A term in one graph, unequal to the same term in another. It keeps its text, for `sh:pattern`."""

    __slots__ = ("graph",)
    graph: int

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Namesake) and self.graph == other.graph and str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return str.__hash__(self) ^ (self.graph + 1)


def namesake(term: Term, graph: int) -> Namesake:
    made = Namesake(term)
    made.graph = graph
    return made


def shared_terms(common: Project, triples: Iterable[Triple]) -> set[Term]:
    """Those that must have no namesakes: the values that shapes name, classes, and the vocabulary."""
    constraints = (c for definition in common.catalogue.definitions.values() for c in definition.constraints)
    named = {
        t for c in constraints if c.parameter in (SH["in"], SH.hasValue) for t in (c.value, *c.arguments)
    }
    classes = {o for _, p, o in triples if p in (RDF.type, RDFS.subClassOf) and not is_literal(o)}
    vocabulary = map(common.dataset.data.term, common.vocabulary.nodes if common.vocabulary else ())
    return named.union(classes, vocabulary)
