"""Insertions and erasures in one text, gathered into replacements that leave no gap behind."""

from collections.abc import Iterable

from shapefit_core.rdf.findings import Replacement
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.turtle.document import Document


class Patch:
    """Text is given with LF, and written with the file's line ends."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._texts: list[tuple[Span, str]] = []
        self._erased: list[Span] = []

    def put(self, span: Span, text: str) -> None:
        self._texts.append((span, text))

    def insert(self, offset: int, text: str) -> None:
        self.put(Span(offset, offset), text)

    def erase(self, spans: Iterable[Span]) -> None:
        self._erased += spans

    def replacements(self, ready: Iterable[Replacement] = ()) -> list[Replacement]:
        """In text order, and none touches another. Those that are `ready` come first at their place."""
        document = self.document
        edits = [(Span(document.offset(at.start), document.offset(at.end)), text) for at, text in ready]
        edits += [(span, text.replace("\n", document.newline)) for span, text in self._texts]
        edits += [(self._with_blanks(span), "") for span in self._joined(self._erased)]
        merged: list[tuple[Span, str]] = []
        for span, text in sorted(edits, key=lambda edit: edit[0]):
            if merged and span.start <= merged[-1][0].end:
                earlier, earlier_text = merged.pop()
                span, text = Span(earlier.start, max(earlier.end, span.end)), earlier_text + text
            merged.append((span, text))
        return [Replacement(document.location(span), text) for span, text in merged]

    def _joined(self, spans: Iterable[Span]) -> list[Span]:
        joined: list[Span] = []
        for span in sorted(spans):
            if joined and not self.document.slice(joined[-1].end, span.start).strip():
                span = Span(joined.pop().start, span.end)
            joined.append(span)
        return joined

    def _with_blanks(self, span: Span) -> Span:
        """An erased span, and the blanks that would otherwise be left as a gap or an empty line."""
        document = self.document
        start, end = document.position(span.start), document.position(span.end)
        before, after = document.line(start.line)[: start.column], document.line(end.line)[end.column :]
        if not after.strip():
            first = span.start
            while first and document.slice(first - 1, first).isspace():
                first -= 1
            return Span(first, span.end)
        if before.strip() and after[0].isspace():
            return Span(span.start - (len(before) - len(before.rstrip())), span.end)
        return span if before.strip() else Span(span.start, span.end + len(after) - len(after.lstrip()))
