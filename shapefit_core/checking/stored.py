"""What to say beside the results of a check on a store: what was left open, and what the store may hide."""

from collections.abc import Iterator

from shapefit_core.common.budget import STORE_STOPS
from shapefit_core.common.words import listed
from shapefit_core.project.project import Project
from shapefit_core.rdf.findings import Finding
from shapefit_core.rdf.store.client import Client
from shapefit_core.rdf.store.endpoint import CODE, Endpoint
from shapefit_core.rdf.store.listing import store_of
from shapefit_core.rdf.terms import Term, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import RDF, SH, XSD
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import Constraint, Definition
from shapefit_core.shacl.validation.entailment import infers
from shapefit_core.shacl.validation.stored import Reading
from shapefit_core.shacl.xsd.literals import count

REWRITING = 'a store may rewrite literals, such as "01"^^xsd:int to 1, and merge those of equal value'

_NODES = {
    SH.targetClass: "instances",
    SH.targetSubjectsOf: "subjects",
    SH.targetObjectsOf: "objects",
    SH.targetNode: "focus nodes",
}
_OF_SPELLING = (SH.pattern, SH.minLength, SH.maxLength)
#: Stores keep literals of these datatypes as they were written.
_KEPT = (XSD.string, RDF.langString, RDF.dirLangString, XSD.anyURI)
_RESOURCES = (SH.IRI, SH.BlankNode, SH.BlankNodeOrIRI)


def store_remarks(project: Project, reading: Reading) -> Iterator[Finding]:
    name, client = project.prefixes.shorten, store_of(project.dataset.data).client
    if reading.stopped_by == "everything":
        why = (
            "RDFS entailment is not evaluated on a store, so nothing is validated. Let the store infer"
            if infers(project.catalogue)
            else f"the {reading.validation.semantics} semantics of these shapes is not evaluated in full on a"
            ' store. "well-founded" is'
        )
        yield Finding("undecided", why, None, "warning")
    for (kind, value), cause in reading.unread.items():
        message = f"not all {_NODES[kind]} of {name(value)} were checked. {STORE_STOPS[cause]}"
        yield Finding("undecided", message, None, "warning")
    if client.read_at is None:
        return
    if delicate := _resting_on_spelling(project.catalogue):
        parameters = listed(sorted({each.parameter for each in delicate}), name=name)
        message = (
            f"{REWRITING}, and they are judged as it gives them. That can change the verdict of {parameters}"
        )
        first = project.dataset.locate(min(each.triple for each in delicate), "predicate")
        yield Finding(CODE, message, first, "information")
    if not reading.validation.settled and not reading.stopped_by:
        yield from where_to_look(client.endpoint)
    yield last_read(client)


def last_read(client: Client) -> Finding:
    message = f"the store at {client.endpoint.name} was last read at {client.read_at:%Y-%m-%d %H:%M:%S} UTC"
    return Finding(CODE, message, None, "information")


def where_to_look(endpoint: Endpoint) -> Iterator[Finding]:
    """For a store in which nothing was found."""
    if not endpoint.graphs:
        message = "only the store's default graph was read. If the data is in a named graph, add --graph IRI"
        yield Finding(CODE, message, None, "information")


def _resting_on_spelling(catalogue: Catalogue) -> list[Constraint]:
    definitions = catalogue.definitions.values()
    return [each for shape in definitions for each in shape.constraints if _rests_on_spelling(each, shape)]


def _rests_on_spelling(constraint: Constraint, shape: Definition) -> bool:
    terms = constraint.arguments or (constraint.value,)
    if constraint.parameter == SH.datatype:
        return any(map(may_be_rewritten, terms))
    if constraint.parameter in (SH["in"], SH.hasValue):
        return any(is_literal(each) and may_be_rewritten(literal_parts(each).datatype) for each in terms)
    is_kept = any(
        each.parameter == SH["class"]
        or each.value in (_KEPT if each.parameter == SH.datatype else _RESOURCES)
        for each in shape.constraints
        if each.parameter in (SH.datatype, SH.nodeKind, SH["class"])
    )
    counts_several = constraint.parameter == SH.maxCount or (
        constraint.parameter == SH.minCount and count(constraint.value) > 1
    )
    return (counts_several or constraint.parameter in (*_OF_SPELLING, SH.equals, SH.disjoint)) and not is_kept


def may_be_rewritten(datatype: Term) -> bool:
    return datatype in XSD and datatype not in _KEPT
