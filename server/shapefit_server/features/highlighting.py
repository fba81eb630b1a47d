"""Semantic tokens: what each word is, including what only the graph can tell, such as a class from a node."""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import islice, takewhile, tee
from typing import Literal, NamedTuple

from shapefit_core.project.project import Project
from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.parsing.tokens import LINE_END, Span, Token, tokenize
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.turtle.splitter import without_marks
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_core.rdf.vocabulary import SH
from shapefit_server.features import glossary
from shapefit_server.features.names import Kind, kind_of
from shapefit_server.features.slot import Slot, slots
from shapefit_server.workspace.columns import code_units
from shapefit_server.workspace.snapshot import Snapshot

#: Editors ask again after every edit. A request for a range reaches the rest of a large file.
MOST_TOKENS = 20_000

Style = Kind | Literal["prefix", "datatype", "keyword", "string", "number", "comment"]

_PLAIN: dict[str, Style] = {"comment": "comment", "string": "string", "number": "number"}
_PLAIN |= {"word": "keyword", "at": "keyword"}
_PART_OF_LINE = re.compile(r"[^\r\n]+")


class Highlight(NamedTuple):
    """It lies on one line. `column` and `length` are in the editor's units."""

    line: int
    column: int
    length: int
    style: Style


def highlights(snapshot: Snapshot, file: str, between: tuple[Position, Position] | None) -> list[Highlight]:
    """In order. Of a range, all that overlap it."""
    document, units = snapshot.document(file), partial(code_units, encoding=snapshot.encoding)
    start, end = sorted(map(document.offset, between)) if between else (0, document.length)
    kind = cache(partial(_kind, snapshot.studies[file].project))
    styled = (each for statement in document.statements(start) for each in _styled(statement, start, kind))
    spans = list(islice(takewhile(lambda each: each[0].start < end, styled), MOST_TOKENS))
    if not spans:
        return []
    line, before = document.position(spans[0][0].start)
    offset = spans[0][0].start - before
    text, found, at, column = document.slice(offset, spans[-1][0].end), [], 0, 0
    for span, style in spans:
        for part in _PART_OF_LINE.finditer(text, *span.shifted(-offset)):
            *ended, rest = LINE_END.split(text[at : part.start()])
            line, column, at = line + len(ended), units(rest) + (0 if ended else column), part.start()
            if start < offset + part.end() and offset + at < end:
                found.append(Highlight(line, column, units(part[0]), style))
    return found


def _kind(project: Project, term: Term) -> Kind:
    """A shape need not be declared as one."""
    kind = kind_of(project.dataset, term)
    return "shape" if kind == "node" and term in project.catalogue else kind


def _styled(statement: Statement, start: int, kind: Callable[[Term], Kind]) -> Iterator[tuple[Span, Style]]:
    tokens, ahead = tee(tokenize(without_marks(statement.text), statement.start))
    is_directive = statement.kind == "directive"
    for token, slot in zip(tokens, slots(statement, ahead), strict=False):
        first, last = token.span
        if last <= start:
            continue
        if token.kind == "name":
            colon = first + token.text.index(":") + 1
            yield Span(first, colon), "prefix"
            first = colon
        if token.kind in _PLAIN:
            yield token.span, _PLAIN[token.kind]
        elif token.kind in ("name", "iri", "blank") and first < last:
            yield Span(first, last), "prefix" if is_directive else _style(statement, token, slot, kind)


def _style(statement: Statement, token: Token, slot: Slot, kind: Callable[[Term], Kind]) -> Style:
    if slot.role == "predicate" or slot.role == "datatype":
        return slot.role
    term = statement.term(token)
    known: Kind = kind(term) if term else "node"
    if known != "node" or slot.role not in ("object", "item"):
        return known
    if slot.predicate in glossary.TAKES_CLASS:
        return "class"
    if slot.predicate in glossary.TAKES_PREDICATE:
        return "predicate"
    return "datatype" if slot.predicate == SH.datatype else "node"
