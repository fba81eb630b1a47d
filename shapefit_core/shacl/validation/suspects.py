"""For shapes with only simple constraints: a condition in SPARQL that holds wherever they fail.

It may hold elsewhere too, since the validator judges each node that it finds.
"""

from collections.abc import Iterator, Sequence
from itertools import chain

from shapefit_core.rdf.store.client import can_be_written, written
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.rdf.store.listing import Pattern, inhabited_subclasses
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import RDF, SH, XSD
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import Constraint, Definition
from shapefit_core.shacl.xsd.literals import count

_MOST_CONDITIONS = 40
_MOST_SUBCLASSES = 100

#: For a constraint's parameter and value, what is true only of values that meet it.
_SURELY = {
    (SH.nodeKind, SH.IRI): "isIRI(?value)",
    (SH.nodeKind, SH.Literal): "isLiteral(?value)",
    (SH.nodeKind, SH.BlankNode): "isBlank(?value)",
    (SH.nodeKind, SH.BlankNodeOrIRI): "isIRI(?value) || isBlank(?value)",
    (SH.datatype, RDF.langString): 'isLiteral(?value) && REGEX(LANG(?value), "^[a-zA-Z]+$")',
    (SH.datatype, XSD.string): f'isLiteral(?value) && LANG(?value) = "" && DATATYPE(?value) = {XSD.string}',
    (SH.datatype, XSD.integer): f'isLiteral(?value) && DATATYPE(?value) = {XSD.integer} && STR(?value) != ""'
    ' && !REGEX(STR(?value), "[^0-9]")',
}


def may_fail(catalogue: Catalogue, shapes: Sequence[Term], graph: StoreGraph) -> Pattern | None:
    """None where some constraint is not simple."""
    if not all(map(catalogue.is_evaluable, shapes)):
        return None
    found = chain.from_iterable(_conditions(catalogue, catalogue.definitions[each], graph) for each in shapes)
    conditions = list(dict.fromkeys(found))
    if None in conditions or not 0 < len(conditions) <= _MOST_CONDITIONS:
        return None
    # No IRI in a query has a space in it.
    return lambda node: " || ".join(filter(None, conditions)).replace(" ?this ", f" {node} ")


def _conditions(catalogue: Catalogue, shape: Definition, graph: StoreGraph) -> Iterator[str | None]:
    for constraint in shape.constraints:
        if shape.path is None and constraint.parameter == SH.property:
            inner = catalogue.definitions.get(constraint.value)
            yield from _conditions(catalogue, inner, graph) if inner and inner.path else [None]
        else:
            yield _condition(shape, constraint, graph)


def _condition(shape: Definition, constraint: Constraint, graph: StoreGraph) -> str | None:
    parameter, value = constraint.parameter, constraint.value
    if len(shape.path or ()) > 1 or constraint.arguments or constraint.sparql:
        return None
    if not shape.path:
        return _lacks_class("?this", value, graph) if parameter == SH["class"] else None
    predicate = shape.path[0].term
    # The store knows nothing of the values that files give.
    if predicate in graph.files.predicates or predicate in (*graph.aliases, *graph.aliases.values()):
        return None
    if not can_be_written(predicate):
        return None
    has_value = f"?this {graph.written(predicate)} ?value"
    if parameter == SH.minCount and count(value) <= 1:
        return f"NOT EXISTS {{ {has_value} }}"
    if parameter == SH.maxCount and count(value) >= 1:
        return f"EXISTS {{ {has_value} . {has_value}2 FILTER(!sameTerm(?value, ?value2)) }}"
    if parameter == SH["class"]:
        lacks_it = _lacks_class("?value", value, graph)
        return lacks_it and f"EXISTS {{ {has_value} FILTER({lacks_it}) }}"
    if surely := _SURELY.get((parameter, value)):
        return f"EXISTS {{ {has_value} FILTER(!COALESCE({surely}, false)) }}"
    return None


def _lacks_class(node: str, class_: Term, graph: StoreGraph) -> str | None:
    classes = inhabited_subclasses(graph, class_)[:_MOST_SUBCLASSES] if can_be_written(class_) else []
    typed = f"{node} {graph.written(RDF.type)}"
    if len(classes) > 1:
        return f"NOT EXISTS {{ {typed} ?kind FILTER(?kind IN ({', '.join(map(written, classes))})) }}"
    return f"NOT EXISTS {{ {typed} {written(classes[0])} }}" if classes else None
