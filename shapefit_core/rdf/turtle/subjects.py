"""Finds what valid Turtle says about an IRI without reading the rest, for reports on large files.

Unless it is a reifier, an IRI is a subject only in the statements that it opens, so splitting is enough.
"""

import re
from bisect import bisect_right

from shapefit_core.rdf.findings import Location, Position
from shapefit_core.rdf.parsing.tokens import IRI, LINE_END, NAME, Span
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.turtle.pieces import Unread, read_pieces
from shapefit_core.rdf.turtle.resplit import split
from shapefit_core.rdf.turtle.splitter import skip_trivia
from shapefit_core.rdf.turtle.statement import Statement, WrittenTriple

_OPENING = re.compile(f"{NAME}|{IRI}")


class Subjects:
    """Answers as a `Document` would, for triples without blank nodes in a text without reifiers."""

    def __init__(self, text: str, name: str, base: str) -> None:
        self._name, self._base = name, base
        self._line_starts = [0, *(line_end.end() for line_end in LINE_END.finditer(text))]
        self._opened_by: dict[Term | None, list[tuple[Unread, int, Span]]] = {}
        self._statements: dict[int, Statement] = {}
        start = 0
        for unread in split(text, Prefixes(base=base)):
            if opening := _OPENING.match(text, start + skip_trivia(unread.text)):
                subject = unread.prefixes.expand(opening[0])
                self._opened_by.setdefault(subject, []).append((unread, start, Span(*opening.span())))
            start += len(unread.text)

    def find_subject(self, subject: Term) -> Span | None:
        return next((span for _, _, span in self._opened_by.get(subject, ())), None)

    def find(self, triple: Triple) -> WrittenTriple | None:
        for unread, start, _ in self._opened_by.get(triple[0], ()):
            if start not in self._statements:
                [piece] = read_pieces([unread], self._base)
                self._statements[start] = Statement(piece, start, self._base, lambda _: 0)
            if written := self._statements[start].find(triple):
                return written
        return None

    def location(self, span: Span) -> Location:
        return Location(self._name, *map(self._position, span))

    def _position(self, offset: int) -> Position:
        line = bisect_right(self._line_starts, offset) - 1
        return Position(line, offset - self._line_starts[line])
