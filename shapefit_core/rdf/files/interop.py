"""To and from rdflib, which the Python API accepts and returns. Only that API imports this module."""

import re

import pyoxigraph
import rdflib
from rdflib.term import Node

from shapefit_core.rdf import blanks
from shapefit_core.rdf.files.bulk import Packed
from shapefit_core.rdf.files.source import Bulk, Source, base_of
from shapefit_core.rdf.findings import Finding, InputError
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, iri, is_blank, is_literal, literal, literal_parts
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.pieces import is_prefix_name
from shapefit_core.rdf.vocabulary import XSD

#: rdflib's blank nodes are the same node in every graph that holds them.
_BLANK_SCOPE = "urn:rdflib"


def source_from_rdflib(graph: rdflib.Graph, name: str, as_text: bool = False) -> Source:
    """A dataset of rdflib gives the union of its graphs."""
    statements = graph.quads() if isinstance(graph, rdflib.ConjunctiveGraph) else graph
    packed = Packed.of(map(term_from_rdflib, statement[:3]) for statement in statements)
    namespaces = {prefix: str(uri) for prefix, uri in sorted(graph.namespaces()) if is_prefix_name(prefix)}
    if as_text:
        shorten = Prefixes(namespaces).shorten
        lines = sorted(f"{' '.join(map(shorten, triple))} .\n" for triple in set(packed.triples()))
        text = "".join([*(f"@prefix {prefix}: <{uri}> .\n" for prefix, uri in namespaces.items()), *lines])
        return Source(name, None, _BLANK_SCOPE, Document.parse(text, name, _BLANK_SCOPE))
    return Source(name, None, base_of(None, name), Bulk(packed, Prefixes(namespaces)))


def term_from_rdflib(node: Node) -> Term:
    if isinstance(node, rdflib.Literal):
        return literal(str(node), iri(node.datatype) if node.datatype else XSD.string, node.language or "")
    if isinstance(node, rdflib.BNode):
        return blanks.labelled(f"_:{node}", _BLANK_SCOPE)
    if not isinstance(node, rdflib.URIRef) or re.search(r'[\x00-\x20<>"{}|^`\\]', node):
        raise InputError(
            [Finding("syntax", f"The graph holds {node!r}, which is not a valid RDF term.", None)]
        )
    return iri(str(node))


def rdflib_from_turtle(text: str) -> rdflib.Graph:
    """Read by pyoxigraph, because rdflib's parser recurses and rewrites literals."""
    graph = rdflib.Graph(bind_namespaces="none")
    quads = pyoxigraph.parse(text, pyoxigraph.RdfFormat.TURTLE, lenient=True, rename_blank_nodes=True)
    for quad in quads:
        graph.add((_node(str(quad.subject)), _node(str(quad.predicate)), _node(str(quad.object))))
    for name, namespace in quads.prefixes.items():
        graph.bind(name, namespace)
    return graph


def _node(term: Term) -> Node:
    if is_blank(term):
        return rdflib.BNode(term[2:])
    if term.startswith("<<"):
        raise InputError([Finding("syntax", f"An rdflib graph cannot hold the triple term {term}.", None)])
    if not is_literal(term):
        return rdflib.URIRef(term[1:-1])
    lexical, datatype, language = literal_parts(term)
    explicit = None if language or datatype == XSD.string else datatype[1:-1]
    return rdflib.Literal(lexical, language or None, explicit, normalize=False)
