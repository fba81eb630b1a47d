"""The edits that format a file, or the statements in a part of it."""

from shapefit_core.rdf.findings import Position, Replacement
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.formatting import respaced, respacings

#: Small edits keep the cursor and the marks in place, but editors are slow to apply very many.
MOST_EDITS = 2000


def formatting(
    document: Document, indent: str, between: tuple[Position, Position] | None
) -> list[Replacement]:
    """None while the file has a syntax error, which its diagnostics show."""
    if document.errors:
        return []
    changes = respacings(document, indent, between and Span(*sorted(map(document.offset, between))))
    if len(changes) > MOST_EDITS:
        changes = [respaced(document, changes)]
    return [Replacement(document.location(span), text) for span, text in changes]
