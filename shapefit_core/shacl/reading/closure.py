"""The predicates that a closed shape allows."""

from collections.abc import Iterator

from shapefit_core.common.components import reachable
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH
from shapefit_core.shacl.reading.syntax import Syntax


def allowed_everywhere(syntax: Syntax, shape: Term, closed: Term) -> tuple[Term, ...]:
    allowed = {RDF.type} if closed == SH.ByTypes else set(_paths(syntax, shape))
    for ignored in syntax.values(shape, SH.ignoredProperties):
        allowed.update(syntax.members((shape, SH.ignoredProperties, ignored)))
    return tuple(sorted(allowed))


def allowed_by_type(syntax: Syntax) -> dict[Term, frozenset[Term]]:
    """For `sh:ByTypes`: the paths of each class, its superclasses, their shapes, and what those extend."""
    graph = syntax.graph

    def above(term: Term) -> Iterator[Term]:
        yield from syntax.objects(term, RDFS.subClassOf)
        yield from syntax.objects(term, SH.node)
        yield from map(graph.term, graph.subjects(SH.targetClass, graph.table.numbers[term]))

    types = graph.objects_of(SH.targetClass).union(
        *map(graph.subjects_of, (RDFS.subClassOf, SH.node, SH.property))
    )
    return {
        type_: frozenset(path for shape in reachable([type_], above) for path in _paths(syntax, shape))
        for type_ in filter(is_iri, map(graph.term, types))
    }


def _paths(syntax: Syntax, shape: Term) -> Iterator[Term]:
    below = syntax.objects(shape, SH.property)
    return filter(is_iri, (path for each in below for path in syntax.objects(each, SH.path)))
