"""The lines that can be folded away: graphs, statements, brackets, long strings, comments and prefixes."""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import Literal, NamedTuple

from shapefit_core.rdf.parsing.tokens import Span, Token
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.graphs import graph_spans
from shapefit_core.rdf.turtle.statement import Statement

#: Editors ask again after every edit, and VS Code itself folds no more than 5,000 regions.
MOST_STATEMENTS = 5000

_OPENING, _CLOSING = ("[", "(", "{|"), ("]", ")", "|}")


class Fold(NamedTuple):
    first_line: int
    last_line: int
    kind: Literal["comment", "imports"] | None = None


def folds(document: Document) -> list[Fold]:
    """In order, and of those that start on one line only the longest."""
    found = list(_graphs(document))
    for is_directive, run in groupby(islice(document.statements(), MOST_STATEMENTS), _is_directive):
        statements = list(run)
        if is_directive:
            found.append(
                Fold(*_lines(document, Span(statements[0].span.start, statements[-1].end)), "imports")
            )
        for statement in statements:
            found += _folds_of(document, statement)
    longest = {fold.first_line: fold for fold in sorted(found, key=lambda fold: fold[:2])}
    return [fold for fold in longest.values() if fold.first_line < fold.last_line]


def _graphs(document: Document) -> Iterator[Fold]:
    for span in islice(graph_spans(document), MOST_STATEMENTS):
        first_line, last_line = _lines(document, span)
        yield Fold(first_line, last_line - 1)


def _is_directive(statement: Statement) -> bool:
    return not statement.piece.triples and statement.kind == "directive"


def _folds_of(document: Document, statement: Statement) -> Iterator[Fold]:
    first_line, last_line = _lines(document, statement.span)
    yield Fold(first_line, last_line)
    if "#" in statement.text:
        yield from _comment_blocks(document, statement.tokens)
    if first_line < last_line and any(mark in statement.text for mark in (*_OPENING, '"""', "'''")):
        yield from _brackets_and_strings(document, statement.tokens)


def _brackets_and_strings(document: Document, tokens: Iterable[Token]) -> Iterator[Fold]:
    open_at: list[int] = []
    for token in tokens:
        if token.text in _OPENING:
            open_at.append(token.span.start)
        elif token.text in _CLOSING and open_at:
            first_line, last_line = _lines(document, Span(open_at.pop(), token.span.end))
            # The line of the closing bracket stays in view, since the next bracket often opens on it.
            yield Fold(first_line, last_line - 1)
        elif token.text.startswith(('"""', "'''")):
            yield Fold(*_lines(document, token.span))


def _comment_blocks(document: Document, tokens: Iterable[Token]) -> Iterator[Fold]:
    starts = (document.position(token.span.start) for token in tokens if token.kind == "comment")
    lines = (line for line, column in starts if not document.line(line)[:column].strip())
    for _, run in groupby(enumerate(lines), lambda numbered: numbered[1] - numbered[0]):
        block = [line for _, line in run]
        yield Fold(block[0], block[-1], "comment")


def _lines(document: Document, span: Span) -> tuple[int, int]:
    return document.position(span.start).line, document.position(span.end).line
