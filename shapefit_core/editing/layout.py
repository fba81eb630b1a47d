"""How a Turtle file is laid out, so that new text can look like the old."""

import re
from dataclasses import dataclass
from itertools import islice

from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_core.render.drafts import INDENT

#: Wider indentation lines predicates up under the first, and is no unit to nest by.
_INDENTATION = re.compile(r"[\r\n](\t| {1,8})[^\s#]")
_STATEMENTS_SEARCHED_FOR_STYLE = 100


@dataclass(frozen=True)
class Layout:
    document: Document

    def indent(self, near: Statement | None) -> str:
        for statement in (near, *islice(self.document.statements(), _STATEMENTS_SEARCHED_FOR_STYLE)):
            if statement and (match := _INDENTATION.search(self.document.slice(*statement.span))):
                return match[1]
        return INDENT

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
