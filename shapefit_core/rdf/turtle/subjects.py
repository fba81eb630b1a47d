"""Finds what valid Turtle says about an IRI without reading the rest, for reports on large files.

Unless it is a reifier, an IRI is a subject only in the statements that it opens, so splitting is enough.
"""

import re
from bisect import bisect_right

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.findings import Location, Position
from shapefit_core.rdf.parsing.tokens import COMMENT, IRI, LINE_END, LONG_STRING, NAME, SHORT_STRING, Span
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.turtle.pieces import Piece, Unread, prefixes_after, read_pieces
from shapefit_core.rdf.turtle.splitter import DOTLESS_DIRECTIVE, LEADING_TRIVIA, cut_statement
from shapefit_core.rdf.turtle.statement import WrittenTriple

#: A statement of valid Turtle. In it, a dot ends the statement unless it is part of a token.
_STATEMENT = re.compile(
    rf"{LEADING_TRIVIA}(?:(?P<directive>{DOTLESS_DIRECTIVE})|(?P<opening>{NAME}|{IRI})?+"
    rf"""(?:[^.<"'#\\]++|{SHORT_STRING}|{IRI}|{LONG_STRING}|{COMMENT}|<<|\\.)*+"""
    r"(?P<dot>\.(?=[ \t\r\n#]|\Z))?)"
)

#: The first statement that has a triple, where it starts, and the index of the triple among its own.
_Stated = tuple[Piece, int, int]


class Subjects:
    """Answers as a `Document` would, for triples without blank nodes in a text without reifiers."""

    def __init__(self, text: str, name: str, base: str) -> None:
        self._text, self._name, self._base = text, name, base
        #: The triples of the subjects that were asked about.
        self._stating: dict[Term, dict[Triple, _Stated]] = {}
        #: The statements that each IRI opens: start, end, the prefixes in force, and the span of that IRI.
        self._opened_by: dict[Term | None, list[tuple[int, int, Prefixes, tuple[int, int]]]] = {}
        # In N-Triples, one subject opens many statements in a row.
        last_opening, opened = "", []
        start, prefixes = 0, Prefixes(base=base)
        while start < len(text):
            found = _STATEMENT.match(text, start)
            assert found is not None
            # A dot inside a name or a number needs the splitter, which knows all tokens and is slower.
            end = (
                found.end() if found.lastgroup in ("dot", "directive") else cut_statement(text, start, {}).end
            )
            if opening := found["opening"]:
                if opening != last_opening:
                    last_opening, opened = opening, self._opened_by.setdefault(prefixes.expand(opening), [])
                opened.append((start, end, prefixes, found.span("opening")))
            else:
                last_opening, prefixes = "", prefixes_after(Unread(text[start:end], prefixes, 0))
            start = end

    def find_subject(self, subject: Term) -> Span | None:
        statements = self._opened_by.get(subject)
        return Span(*statements[0][3]) if statements else None

    def find(self, triple: Triple) -> WrittenTriple | None:
        if triple[0] not in self._stating:
            self._stating[triple[0]] = self._read(triple[0])
        if (stated := self._stating[triple[0]].get(triple)) is None:
            return None
        piece, start, index = stated
        return WrittenTriple(triple, *(span.shifted(start) for span in piece.spans[index]))

    def location(self, span: Span) -> Location:
        return Location(self._name, self._position(span.start), self._position(span.end))

    def _read(self, subject: Term) -> dict[Triple, _Stated]:
        statements = self._opened_by.get(subject, [])
        stated: dict[Triple, _Stated] = {}
        unread = [Unread(self._text[start:end], prefixes, 0) for start, end, prefixes, _ in statements]
        for piece, (start, *_) in zip(read_pieces(unread, self._base), statements, strict=True):
            for index, triple in enumerate(piece.triples):
                stated.setdefault(triple, (piece, start, index))
        return stated

    @cached_property
    def _line_starts(self) -> list[int]:
        # The search for one character is several times faster.
        line_ends = re.finditer(LINE_END if "\r" in self._text else "\n", self._text)
        return [0, *map(re.Match.end, line_ends)]

    def _position(self, offset: int) -> Position:
        line = bisect_right(self._line_starts, offset) - 1
        return Position(line, offset - self._line_starts[line])
