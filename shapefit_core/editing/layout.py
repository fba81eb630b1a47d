"""How a Turtle file is laid out, so that new text can look like the old."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from pyoxigraph import RdfFormat

from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_core.render.drafts import INDENT

#: Wider indentation lines predicates up under the first, and is no unit to nest by.
_INDENTATION = r"(\t| {1,8})\Z"
_STATEMENTS_SEARCHED_FOR_STYLE = 100
_TAIL = re.compile(r"[ \t]*(;[ \t]*)?(#.*)?")


@dataclass(frozen=True)
class Layout:
    document: Document

    def indent(self, near: Statement | None) -> str:
        """That of a subject's predicates. Lists of objects and nested ones are often indented further."""
        fallback = None
        for statement in filter(
            None, (near, *islice(self.document.statements(), _STATEMENTS_SEARCHED_FOR_STYLE))
        ):
            for indentation, is_own_predicate in self._indentations(statement):
                if is_own_predicate:
                    return indentation
                fallback = fallback or indentation
        return fallback or INDENT

    def _indentations(self, statement: Statement) -> Iterator[tuple[str, bool]]:
        """Of each line after the first, and whether it starts with a predicate of the subject."""
        line_start = re.compile(rf"[\r\n]{self.graph_margin(statement)}{_INDENTATION}")
        tokens, depth = (token for token in statement.tokens if token.kind != "comment"), 0
        for index, (before, token) in enumerate(pairwise(tokens)):
            depth += (before.text in ("[", "(")) - (before.text in ("]", ")"))
            gap = Span(before.span.end, token.span.start).shifted(-statement.start)
            if match := line_start.search(statement.text, *gap):
                yield match[1], not depth and (index == 0 or before.text == ";")

    def graph_margin(self, statement: Statement) -> str:
        """By how much a statement of TriG is indented as a whole."""
        return self.indentation_at(statement.span.start) if self.document.syntax == RdfFormat.TRIG else ""

    def margin_before(self, offset: int) -> str | None:
        """None unless `offset` is where the text of its line starts."""
        line, column = self.document.position(offset)
        before = self.document.line(line)[:column]
        return None if before.strip() else before

    def indentation_at(self, offset: int) -> str:
        line = self.document.line(self.document.position(offset).line)
        return line[: len(line) - len(line.lstrip(" \t"))]

    def rest_of_line(self, offset: int) -> str:
        line, column = self.document.position(offset)
        return self.document.line(line)[column:]

    def line_tail(self, offset: int) -> str | None:
        """The rest of the line after a token, if that is no more than a semicolon and a comment."""
        rest = self.rest_of_line(offset)
        return rest if _TAIL.fullmatch(rest) else None
