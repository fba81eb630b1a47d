"""Every place where a term is written, in the graphs that hold a file."""

from collections.abc import Iterator
from typing import NamedTuple

from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Location, Position
from shapefit_core.rdf.parsing.tokens import Token, tokenize
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_server.features.cursor import term_at
from shapefit_server.workspace.snapshot import Snapshot


class Occurrence(NamedTuple):
    statement: Statement
    token: Token


def references(snapshot: Snapshot, file: str, position: Position, with_definitions: bool) -> list[Location]:
    found = term_at(snapshot, file, position)
    if found is None:
        return []
    return [
        document.location(token.span)
        for source in sources_naming(snapshot, file, found[0])
        if (document := source.document)
        for statement, token in occurrences(document, found[0])
        if with_definitions or token != first_token(statement)
    ]


def sources_naming(snapshot: Snapshot, file: str, term: Term) -> list[Source]:
    """`file`, and each source that may name `term` and shares a graph with one of those before it."""
    naming, seen = [snapshot.sources[file]], {file}
    for source in naming:
        fresh = [other for other in snapshot.sources_beside(source.name) if other.name not in seen]
        seen.update(other.name for other in fresh)
        naming += [other for other in fresh if other.errors or holds(other, term)]
    return naming


def holds(source: Source, term: Term) -> bool:
    """Looks inside terms too, for datatypes and the parts of triple terms, and at the names of graphs."""
    if any(term in part for triple in source.triples() for part in triple):
        return True
    document = source.document if source.syntax and source.syntax.supports_datasets else None
    return document is not None and any(occurrences(document, term))


def occurrences(document: Document, term: Term) -> Iterator[Occurrence]:
    """However it is spelled, and in broken statements too. Prefix declarations name no term."""
    for statement in document.statements():
        if statement.is_broken or statement.form in ("opening", "quad"):
            is_candidate = statement.kind != "directive"
        else:
            is_candidate = any(term in part for triple in statement.piece.triples for part in triple)
        if is_candidate:
            yield from (Occurrence(statement, t) for t in statement.tokens if statement.term(t) == term)


def first_token(statement: Statement) -> Token | None:
    """The subject, unless it is written in brackets."""
    return next((t for t in tokenize(statement.text, statement.start) if t.kind != "comment"), None)
