"""Renames a node or predicate in all the files of its graphs, or a prefix in its own file."""

import re
from collections.abc import Iterator
from functools import cache

from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Location, Position, Replacement
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, iri, iri_text, is_blank
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.pieces import is_prefix_name
from shapefit_core.rdf.vocabulary import RDF
from shapefit_server.features.cursor import term_at
from shapefit_server.features.references import holds, occurrences, sources_naming
from shapefit_server.features.refusal import RefusalError
from shapefit_server.workspace.snapshot import Snapshot


def name_to_rename(snapshot: Snapshot, file: str, position: Position) -> Location:
    document = snapshot.document(file)
    if prefix := _declared_prefix_at(document, position):
        return document.location(prefix)
    return _term_to_rename(snapshot, file, position)[1]


def rename(snapshot: Snapshot, file: str, position: Position, new_name: str) -> list[Replacement]:
    """`new_name` is written as at the cursor, or is a bare name that takes the place of the local one."""
    document = snapshot.document(file)
    if prefix := _declared_prefix_at(document, position):
        return _rename_prefix(document, document.slice(*prefix), new_name.strip().removesuffix(":"))
    old, at = _term_to_rename(snapshot, file, position)
    start = document.offset(at.start)
    written = document.slice(start, document.offset(at.end))
    new = _new_term(document, document.statement_at(start).prefixes, written, new_name.strip())
    if new == old:
        return []
    sources = sources_naming(snapshot, file, old)
    datasets = [dataset for source in sources for dataset in snapshot.datasets_holding(source.name)]
    if any(holds(source, new) for source in {s for dataset in datasets for s in dataset.sources}):
        raise RefusalError(f"{new_name.strip()} is in use already, and the two would become one.")
    return [replacement for source in sources for replacement in _replacements(source, old, new)]


def _term_to_rename(snapshot: Snapshot, file: str, position: Position) -> tuple[Term, Location]:
    found = term_at(snapshot, file, position)
    if found is None or found[0] == RDF.type:
        raise RefusalError("Put the cursor on a node or predicate of your own, or on a prefix declaration.")
    return found


def _new_term(document: Document, prefixes: Prefixes, written: str, typed: str) -> Term:
    if written.startswith("_:"):
        return _new_blank(document, f"_:{typed.removeprefix('_:')}")
    if not typed:
        raise RefusalError("The new name is empty.")
    if "://" in typed and not typed.startswith("<"):
        typed = iri(typed)
    elif ":" not in typed and not typed.startswith("<"):
        stem = re.sub(r"[^/#:<]*>$", "", written) if written.startswith("<") else written.split(":")[0] + ":"
        typed = stem + typed + ">" * written.startswith("<")
    term = prefixes.expand(typed)
    if term is None and not typed.startswith("<"):
        raise RefusalError(f"The prefix {typed.partition(':')[0]}: is not declared here.")
    if term is None or prefixes.expand(term) != term:
        raise RefusalError(f"{typed} is not a valid IRI. Leave out spaces and characters such as <, > and |.")
    return term


def _new_blank(document: Document, label: str) -> Term:
    trial = Document.parse(f"{label} a <x:> .", document.name, document.base)
    statement = trial.statement_at(0)
    if trial.errors or statement.tokens[0].text != label:
        raise RefusalError(f"{label} is not a valid label for a blank node.")
    return statement.triples[0][0]


def _replacements(source: Source, old: Term, new: Term) -> list[Replacement]:
    document = source.document
    if document is None or (source.storage and source.storage.is_gzipped):
        raise RefusalError(f"Nothing was renamed: {source.name} may use this name too, and cannot be edited.")
    spelt = cache(spelling)
    return [
        Replacement(document.location(token.span), spelt(new, token.text, statement.prefixes))
        for statement, token in occurrences(document, old)
    ]


def spelling(term: Term, before: str, prefixes: Prefixes) -> str:
    """`term` in the form of `before`, where it has one. Tokens may touch, so only a name becomes a name."""
    if is_blank(term):
        return prefixes.shorten(term)
    if before.startswith("<"):
        was = iri_text(prefixes.expand(before) or before)
        relative = iri(iri_text(term).removeprefix(was.removesuffix(before[1:-1])))
        return relative if prefixes.expand(relative) == term else term
    name, _, local_name = before.partition(":")
    if not local_name:
        return term
    same_prefix = Prefixes({name: prefixes.namespaces[name]}).shorten(term)
    return same_prefix if same_prefix != term else prefixes.shorten(term)


def _declared_prefix_at(document: Document, position: Position) -> Span | None:
    offset = document.offset(position)
    statement = document.statement_at(offset)
    if statement.kind != "directive":
        return None
    names = (token.span for token in statement.tokens if token.kind == "name" and token.text.endswith(":"))
    return next((Span(start, end - 1) for start, end in names if start <= offset <= end), None)


def _rename_prefix(document: Document, old: str, new: str) -> list[Replacement]:
    if new == old:
        return []
    if not re.fullmatch(r"[^\s:]*", new) or not is_prefix_name(new):
        raise RefusalError(f"{new} is not a valid prefix.")
    if next(_uses_of_prefix(document, new), None):
        raise RefusalError(f"The prefix {new}: is in use already.")
    return [Replacement(document.location(span), new) for span in _uses_of_prefix(document, old)]


def _uses_of_prefix(document: Document, name: str) -> Iterator[Span]:
    for statement in document.statements():
        if f"{name}:" in statement.text:
            starts = (
                t.span.start for t in statement.tokens if t.kind == "name" and t.text.startswith(f"{name}:")
            )
            yield from (Span(start, start + len(name)) for start in starts)
