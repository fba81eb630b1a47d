"""Finds what valid Turtle says about an IRI without reading the rest, for reports on large files.

Unless it is a reifier, an IRI is a subject only in the statements that it opens, so splitting is enough.
"""

import re
from bisect import bisect_right
from functools import cached_property

from shapefit_core.rdf.findings import Location, Position
from shapefit_core.rdf.parsing.tokens import COMMENT, IRI, LINE_END, LONG_STRING, NAME, SHORT_STRING, Span
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.turtle.pieces import Unread, prefixes_after, read_pieces
from shapefit_core.rdf.turtle.splitter import DOTLESS_DIRECTIVE, LEADING_TRIVIA, cut_statement
from shapefit_core.rdf.turtle.statement import Statement, WrittenTriple

#: A statement of valid Turtle. In it, a dot ends the statement unless it is part of a token.
_STATEMENT = re.compile(
    rf"{LEADING_TRIVIA}(?:(?P<directive>{DOTLESS_DIRECTIVE})|(?P<opening>{NAME}|{IRI})?+"
    rf"""(?:[^.<"'#\\]++|{SHORT_STRING}|{IRI}|{LONG_STRING}|{COMMENT}|<<|\\.)*+"""
    r"(?P<dot>\.(?=[ \t\r\n#]|\Z))?)"
)


class Subjects:
    """Answers as a `Document` would, for triples without blank nodes in a text without reifiers."""

    def __init__(self, text: str, name: str, base: str) -> None:
        self._text, self._name, self._base = text, name, base
        self._statements: dict[int, Statement] = {}
        #: The statements that each IRI opens, by their start, their end and the prefixes in force.
        self._opened_by: dict[Term | None, list[tuple[int, int, Prefixes]]] = {}
        start, prefixes = 0, Prefixes(base=base)
        while start < len(text):
            found = _STATEMENT.match(text, start)
            assert found is not None
            # A dot inside a name or a number needs the splitter, which knows all tokens and is slower.
            end = (
                found.end() if found.lastgroup in ("dot", "directive") else cut_statement(text, start, {}).end
            )
            if opening := found["opening"]:
                self._opened_by.setdefault(prefixes.expand(opening), []).append((start, end, prefixes))
            else:
                prefixes = prefixes_after(Unread(text[start:end], prefixes, 0))
            start = end

    def find_subject(self, subject: Term) -> Span | None:
        starts = (start for start, _, _ in self._opened_by.get(subject, ()))
        return next(
            (
                Span(*found.span("opening"))
                for start in starts
                if (found := _STATEMENT.match(self._text, start))
            ),
            None,
        )

    def find(self, triple: Triple) -> WrittenTriple | None:
        for start, end, prefixes in self._opened_by.get(triple[0], ()):
            if start not in self._statements:
                [piece] = read_pieces([Unread(self._text[start:end], prefixes, 0)], self._base)
                self._statements[start] = Statement(piece, start, self._base, lambda _: 0)
            if written := self._statements[start].find(triple):
                return written
        return None

    def location(self, span: Span) -> Location:
        return Location(self._name, *map(self._position, span))

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *map(re.Match.end, LINE_END.finditer(self._text))]

    def _position(self, offset: int) -> Position:
        line = bisect_right(self._line_starts, offset) - 1
        return Position(line, offset - self._line_starts[line])
