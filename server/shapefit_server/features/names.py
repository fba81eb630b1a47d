"""Finding a graph's terms by a part of their name, and telling what kind of thing each is."""

import re
from collections.abc import Iterable, Iterator
from typing import Literal

from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import FIT, OWL, RDF, RDFS, SH

Kind = Literal["shape", "class", "predicate", "node"]

CLASS_TYPES = (RDFS.Class, OWL.Class, RDFS.Datatype)
PROPERTY_TYPES = (RDF.Property, OWL.ObjectProperty, OWL.DatatypeProperty, OWL.AnnotationProperty)

_KINDS_BY_TYPE: dict[Term, Kind] = {SH.NodeShape: "shape", SH.PropertyShape: "shape"}
_KINDS_BY_TYPE |= dict.fromkeys(PROPERTY_TYPES, "predicate")


def matching(terms: Iterable[Term], part: str, namespace: str | None = None) -> list[Term]:
    """The IRIs that hold `part`, in any case, after `namespace` or else in their last segment.

    The shortest come first, so that a list which is cut off still has the exact match.
    """
    if namespace is None:
        pattern = rf"<(?!<)(?:.*[/#:])?+.*?(?i:{re.escape(part)})"
    else:
        pattern = rf"<{re.escape(namespace)}(?!<).*?(?i:{re.escape(part)})"
    return sorted(sorted(filter(re.compile(pattern).match, terms)), key=len)


def kind_of(dataset: Dataset, term: Term) -> Kind:
    graph, problem = dataset.shapes, dataset.annotations.node(term)
    if problem is not None and dataset.annotations.objects(problem, FIT.positive):
        return "shape"
    if term in graph.predicates:
        return "predicate"
    if declared := [_KINDS_BY_TYPE[type_] for type_ in types_of(graph, term) if type_ in _KINDS_BY_TYPE]:
        return declared[0]
    node = graph.node(term)
    return "class" if node is not None and Classes(graph).is_class(node) else "node"


def instances(graph: Graph, types: Iterable[Term]) -> Iterator[Term]:
    """The terms that are stated to have one of `types`."""
    nodes = (node for node in map(graph.node, types) if node is not None)
    return (graph.term(instance) for node in nodes for instance in graph.subjects(RDF.type, node))


def types_of(graph: Graph, term: Term) -> list[Term]:
    node = graph.node(term)
    return [] if node is None else sorted(map(graph.term, graph.objects(node, RDF.type)))
