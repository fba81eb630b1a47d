"""The outline of a file, and the search for a node by name in all open graphs."""

from collections.abc import Sequence
from itertools import islice
from typing import Literal, NamedTuple

from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.findings import Location
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.graphs import graph_spans
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_server.features.names import Kind, kind_of, matching, types_of
from shapefit_server.features.references import first_token
from shapefit_server.workspace.snapshot import Snapshot

#: Editors ask for the outline after every edit. The search reaches the statements beyond it.
MOST_OUTLINED_STATEMENTS = 2000
MOST_FOUND = 50


class Symbol(NamedTuple):
    name: str
    kind: Kind | Literal["graph"]
    #: Its types.
    detail: str
    location: Location
    #: The statement that it is the subject of.
    extent: Location
    #: The statements of a graph.
    children: Sequence["Symbol"] = ()


def outline(snapshot: Snapshot, file: str) -> list[Symbol]:
    """A symbol for each statement whose subject has a name, even while the rest of it is half typed."""
    document, dataset = snapshot.document(file), snapshot.dataset(file)
    graph_ends = dict(islice(graph_spans(document), MOST_OUTLINED_STATEMENTS))
    symbols: list[Symbol] = []
    siblings = symbols
    for statement in islice(document.statements(), MOST_OUTLINED_STATEMENTS):
        if statement.kind == "graph":
            siblings = symbols
            if end := graph_ends.get(statement.span.start):
                siblings = []
                symbols.append(_graph(document, statement, end, siblings))
        elif (token := first_token(statement)) and token.kind != "word" and (term := statement.term(token)):
            symbol = _symbol(dataset, term, document.location(token.span), token.text)
            siblings.append(symbol._replace(extent=document.location(statement.span)))
    return symbols


def _graph(document: Document, opening: Statement, end: int, children: list[Symbol]) -> Symbol:
    words = [token.text for token in opening.tokens[:-1] if token.kind not in ("comment", "word")]
    at, extent = document.location(opening.span), document.location(Span(opening.span.start, end))
    return Symbol("".join(words) or "default graph", "graph", "", at, extent, children)


def search(snapshot: Snapshot, query: str) -> list[Symbol]:
    """The described nodes whose name holds `query`, which may start with a prefix."""
    name, colon, part = query.strip().rpartition(":")
    found: dict[Term, Symbol] = {}
    for file in sorted(snapshot.studies):
        dataset = snapshot.dataset(file)
        namespace = dataset.prefixes.namespaces.get(name) if colon else None
        terms = matching(dataset.shapes.table.terms, part, namespace)
        described = (term for term in terms if term not in found and _is_described(dataset, term))
        for term in islice(described, MOST_FOUND - len(found)):
            if location := dataset.locate_node(term):
                found[term] = _symbol(dataset, term, location, dataset.prefixes.shorten(term))
    return list(found.values())


def _is_described(dataset: Dataset, term: Term) -> bool:
    node = dataset.shapes.table.number(term)
    return bool(dataset.shapes.outgoing(node) or dataset.annotations.outgoing(node))


def _symbol(dataset: Dataset, term: Term, location: Location, name: str) -> Symbol:
    types = ", ".join(map(dataset.prefixes.shorten, types_of(dataset.shapes, term)))
    return Symbol(name, kind_of(dataset, term), types, location, location)
