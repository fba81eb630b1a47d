"""What could be typed at the cursor: prefixes, vocabularies, paths, and the graph's own terms."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import filterfalse, islice, takewhile
from typing import Literal, NamedTuple

from shapefit_core.project.terms import CHOICES
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.findings import Location, Position, Replacement
from shapefit_core.rdf.parsing.tokens import Span, tokenize
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.turtle.declare import declare_prefixes
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_core.rdf.vocabulary import FIT, RDF, SH
from shapefit_server.features import glossary
from shapefit_server.features.meanings import meaning_of
from shapefit_server.features.names import (
    CLASS_TYPES,
    PROPERTY_TYPES,
    Kind,
    instances,
    kind_of,
    matching,
    types_of,
)
from shapefit_server.features.paths import paths_after
from shapefit_server.features.slot import Slot, slot_after
from shapefit_server.features.vocabularies import namespace_of, well_known
from shapefit_server.features.words import label_of
from shapefit_server.workspace.snapshot import Snapshot

#: The editor asks again with each letter, so a short list loses nothing.
MOST_TERMS = 100


class Suggestion(NamedTuple):
    text: str
    kind: Kind | Literal["prefix", "keyword", "file", "folder"]
    detail: str = ""
    meaning: str = ""
    #: Declares the prefix of `text`, where the file lacks it.
    declaration: Replacement | None = None


class Completions(NamedTuple):
    """The likeliest come first. Each takes the place of `typed`."""

    typed: Location
    suggestions: list[Suggestion]


@dataclass(frozen=True)
class _Cursor:
    document: Document
    datasets: list[Dataset]
    statement: Statement
    typed: str
    slot: Slot
    #: Those in force, then those of the graph's other files and the well-known ones.
    prefixes: Prefixes


def completions(snapshot: Snapshot, file: str, position: Position) -> Completions:
    document, datasets = snapshot.document(file), snapshot.datasets_holding(file)
    offset = document.offset(position)
    statement = document.statement_at(max(0, offset - 1))
    if statement.form == "closing" and offset < statement.end:
        # The blanks before a } belong to it, though the statement before them may go on there.
        statement = document.statement_at(max(0, statement.start - 1))
        if statement.form != "dotless":
            statement = document.statement_at(offset)
    before = list(takewhile(lambda t: t.span.start < offset, tokenize(statement.text, statement.start)))
    is_in_token = before and before[-1].span.end >= offset and before[-1].kind != "punctuation"
    start, end = before.pop().span if is_in_token else (offset, offset)
    typed = document.slice(start, offset)
    if not typed.startswith(("<", '"', "'")) or document.slice(end - 1, end) not in ">\"'":
        end = offset
    prefixes = _offered_prefixes(statement.prefixes, datasets)
    cursor = _Cursor(document, datasets, statement, typed, slot_after(statement, before), prefixes)
    if cursor.slot == Slot("object", FIT.data) and typed[:1] in "\"'":
        return _paths(snapshot, cursor, Span(start, end), offset)
    words = [token.text.lower() for token in before if token.kind != "comment"]
    if words in (["@prefix"], ["prefix"]):
        suggestions = _declarations(cursor, words[0], document.line(position.line)[position.column :])
    elif words[:1] in (["@prefix"], ["prefix"], ["@base"], ["base"]) or typed.startswith("#"):
        suggestions = iter([])
    else:
        suggestions = _suggestions(cursor)
    return Completions(document.location(Span(start, end)), list(suggestions))


def _paths(snapshot: Snapshot, cursor: _Cursor, string: Span, offset: int) -> Completions:
    """Inside quotes, a path grows by a segment at a time."""
    document, typed = cursor.document, cursor.typed
    is_closed = string.end - string.start > 1 and document.slice(string.end - 1, string.end) == typed[:1]
    is_after = is_closed and offset == string.end
    names = [] if is_after else paths_after(snapshot, document.name, typed[1:])[:MOST_TERMS]
    rest = document.slice(offset, string.end - 1).partition("/")[0] if is_closed else ""
    segment = Span(offset - len(typed[1:].rpartition("/")[2]), offset + len(rest))
    return Completions(
        document.location(segment),
        [
            Suggestion(name if typed else f'"{name}"', "folder" if name[-1] == "/" else "file")
            for name in names
        ],
    )


def _offered_prefixes(in_force: Prefixes, datasets: list[Dataset]) -> Prefixes:
    for dataset in datasets:
        for name, namespace in dataset.prefixes.namespaces.items():
            if name not in in_force.namespaces and in_force.name_of(namespace) is None:
                in_force = in_force.including(name, namespace)
    return in_force.with_well_known()


def _declarations(cursor: _Cursor, keyword: str, rest_of_line: str) -> Iterator[Suggestion]:
    for name, namespace in cursor.prefixes.namespaces.items():
        is_missing = name not in cursor.document.prefixes.namespaces
        if is_missing and f"{name}:".startswith(cursor.typed) and "<" not in rest_of_line:
            yield Suggestion(f"{name}: <{namespace}>{' .' if keyword == '@prefix' else ''}", "prefix")


def _suggestions(cursor: _Cursor) -> Iterator[Suggestion]:
    typed, role = cursor.typed, cursor.slot.role
    if role in ("object", "item") and (choices := CHOICES.get(cursor.slot.predicate or "")):
        quote = "'" if typed.startswith("'") else '"'
        yield from (Suggestion(f"{quote}{choice}{quote}", "keyword") for choice in choices)
    elif typed.startswith("@") and role == "subject":
        yield from (Suggestion(word, "keyword") for word in ("@prefix", "@base") if word.startswith(typed))
    elif role != "punctuation" and (not typed or typed[0].isalpha() or typed[0] in "<:"):
        yield from (Suggestion(word, "keyword") for word in _keywords(cursor.slot) if word.startswith(typed))
        yield from _prefixes(cursor)
        yield from (_suggestion(cursor, term) for term in islice(_terms(cursor), MOST_TERMS))


def _keywords(slot: Slot) -> tuple[str, ...]:
    if slot.role == "predicate":
        return ("a",)
    return ("true", "false") if slot.role in ("object", "item") and slot.predicate != RDF.type else ()


def _prefixes(cursor: _Cursor) -> Iterator[Suggestion]:
    for name, namespace in cursor.prefixes.namespaces.items():
        if cursor.typed and name.startswith(cursor.typed):
            yield Suggestion(f"{name}:", "prefix", namespace, declaration=_declaration(cursor, f"{name}:"))


def _terms(cursor: _Cursor) -> Iterator[Term]:
    name, colon, part = cursor.typed.partition(":")
    namespace = cursor.prefixes.namespaces.get(name)
    if cursor.typed.startswith("<"):
        namespace, part = cursor.typed[1:], ""
    elif not colon:
        namespace, part = None, name
    elif namespace is None:
        return
    seen = {RDF.type} if cursor.slot.role == "predicate" and not colon else set()
    vocabulary = well_known(namespace_of(f"<{namespace}>")) if namespace else None
    listed = vocabulary.meanings if vocabulary else {}
    for group in _candidates(cursor, listed):
        for term in matching(group, part, namespace):
            if term not in seen and (term in glossary.MEANINGS or term in listed or _is_in_use(cursor, term)):
                seen.add(term)
                yield term


def _candidates(cursor: _Cursor, listed: Collection[Term]) -> Iterator[Iterable[Term]]:
    """Groups of terms, the likeliest first. The last is large, and is not looked at if the list is full."""
    role, predicate = cursor.slot.role, cursor.slot.predicate
    graphs = [dataset.shapes for dataset in cursor.datasets]
    if role == "datatype":
        yield glossary.DATATYPES
        yield listed
        return
    if role == "predicate" or (role != "subject" and predicate in glossary.TAKES_PREDICATE):
        yield {term for graph in graphs for term in graph.predicates if term not in SH}
    if role == "predicate":
        yield glossary.PREDICATES
        yield {term for graph in graphs for term in graph.predicates}
        yield {term for graph in graphs for term in instances(graph, PROPERTY_TYPES)}
        yield filterfalse(_is_capitalised, listed)
        return
    if role != "subject" and predicate in glossary.TAKES_CLASS:
        yield {graph.term(node) for graph in graphs for node in graph.objects_of(RDF.type)}
    if role != "subject" and predicate in glossary.VALUES:
        yield glossary.VALUES[predicate]
    if role != "subject" and predicate in glossary.TAKES_CLASS:
        yield {term for graph in graphs for term in instances(graph, CLASS_TYPES)}
        yield filter(_is_capitalised, listed)
    elif role != "subject" and predicate in glossary.TAKES_PREDICATE:
        yield {term for graph in graphs for term in instances(graph, PROPERTY_TYPES)}
        yield filterfalse(_is_capitalised, listed)
    yield from (graph.table.terms for graph in graphs)
    if role == "subject" or predicate not in (SH.nodeKind, SH.severity):
        yield listed


def _is_capitalised(term: Term) -> bool:
    """As classes are, and predicates are not."""
    return term[len(namespace_of(term)) + 1].isupper()


def _is_in_use(cursor: _Cursor, term: Term) -> bool:
    """The term table keeps every name that was ever half typed, and the graph has the one being typed."""
    is_being_typed = not cursor.statement.is_broken and term == cursor.prefixes.expand(cursor.typed)
    for dataset in cursor.datasets:
        uses = 0
        for graph in (dataset.shapes, dataset.annotations):
            node = graph.node(term)
            edges = [] if node is None else [*graph.outgoing(node).values(), *graph.incoming(node).values()]
            uses += graph.predicates[term] + sum(map(len, edges))
        if uses > is_being_typed:
            return term not in FIT
    return False


def _suggestion(cursor: _Cursor, term: Term) -> Suggestion:
    name, colon, _ = cursor.typed.partition(":")
    if cursor.typed.startswith("<"):
        text = term
    elif colon:
        text = Prefixes({name: cursor.prefixes.namespaces[name]}).shorten(term)
    else:
        text = cursor.prefixes.shorten(term)
    declaration = _declaration(cursor, text)
    if term in glossary.MEANINGS:
        kind: Kind = "predicate" if term in glossary.PREDICATES else "class"
        return Suggestion(text, kind, meaning=glossary.MEANINGS[term], declaration=declaration)
    dataset = next((d for d in cursor.datasets if d.shapes.node(term) is not None), cursor.datasets[0])
    types = ", ".join(map(cursor.prefixes.shorten, types_of(dataset.shapes, term)))
    kind = kind_of(dataset, term)
    if dataset.shapes.node(term) is None and kind == "node" and well_known(namespace_of(term)):
        kind = "class" if _is_capitalised(term) else "predicate"
    meaning = meaning_of(cursor.datasets, term) or label_of(dataset.shapes, term) or ""
    return Suggestion(text, kind, types, meaning, declaration)


def _declaration(cursor: _Cursor, text: str) -> Replacement | None:
    name = text.partition(":")[0]
    if text.startswith("<") or name in cursor.statement.prefixes.namespaces:
        return None
    return declare_prefixes(cursor.document, {name: cursor.prefixes.namespaces[name]})
