"""How a Turtle file is laid out, so that new text can look like the old."""

import re
from dataclasses import dataclass
from itertools import islice

from pyoxigraph import RdfFormat

from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_core.render.drafts import INDENT

#: Wider indentation lines predicates up under the first, and is no unit to nest by.
_INDENTATION = r"(\t| {1,8})[^\s#]"
_STATEMENTS_SEARCHED_FOR_STYLE = 100
_TAIL = re.compile(r"[ \t]*(;[ \t]*)?(#.*)?")


@dataclass(frozen=True)
class Layout:
    document: Document

    def indent(self, near: Statement | None) -> str:
        for statement in (near, *islice(self.document.statements(), _STATEMENTS_SEARCHED_FOR_STYLE)):
            if statement is None:
                continue
            text = self.document.slice(*statement.span)
            if match := re.search(rf"[\r\n]{self.graph_margin(statement)}{_INDENTATION}", text):
                return match[1]
        return INDENT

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
