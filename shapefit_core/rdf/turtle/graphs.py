"""How the graphs of a TriG text nest, which no statement can tell alone."""

import re
from collections.abc import Iterator
from itertools import pairwise

from pyoxigraph import RdfFormat

from shapefit_core.rdf.findings import Finding, QuickFix, Replacement
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.turtle.blocks import SIGNS
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_core.rdf.turtle.statements import Statements

_WELL_NESTED = re.compile(r"(?:\{\}|@)*+")


def nesting_findings(document: Statements) -> Iterator[Finding]:
    """The triples count all the same, since graphs are merged."""
    if document.syntax != RdfFormat.TRIG or _WELL_NESTED.fullmatch("".join(b.signs for b in document.blocks)):
        return
    opening: Statement | None = None
    directives: list[Statement] = []
    for statement in _signed(document):
        if statement.form == "directive":
            directives += [statement] if opening else []
            continue
        if opening and statement.form == "opening":
            yield _unclosed(document, opening, (directives or [statement])[0].start)
        elif opening:
            message = "A directive cannot stand inside a graph. Move it above the graph."
            yield from (Finding("syntax", message, document.location(each.span)) for each in directives)
        elif statement.form == "closing":
            at = document.location(statement.span)
            fix = QuickFix("Delete the }", (Replacement(at, ""),))
            yield Finding("syntax", "This } closes no graph.", at, fixes=(fix,))
        opening, directives = statement if statement.form == "opening" else None, []
    if opening:
        last = document.statement_at(document.length)
        end = last.start if last.kind == "trivia" else last.end
        yield _unclosed(document, opening, directives[0].start if directives else end)


def graph_spans(document: Statements) -> Iterator[Span]:
    """Of each graph that is closed, from its name to its `}`."""
    braces = (statement for statement in _signed(document) if statement.kind == "graph")
    for one, other in pairwise(braces):
        if (one.form, other.form) == ("opening", "closing"):
            yield Span(one.span.start, other.end)


def is_in_graph(document: Statements, statement: Statement) -> bool:
    """Whether the last brace before it opens a graph."""
    number = document.block_at(statement.start)
    block = document.blocks[number]
    before = block.pieces[: block.piece_at(statement.start - document.block_starts[number])]
    signs = [*(each.signs for each in document.blocks[:number]), *(SIGNS.get(p.form, "") for p in before)]
    return "".join(signs).rstrip("@").endswith("{")


def _signed(document: Statements) -> Iterator[Statement]:
    for block, start in zip(document.blocks, document.block_starts, strict=False):
        for piece, offset in zip(block.pieces if block.signs else (), block.starts, strict=False):
            if piece.form in SIGNS:
                yield document.statement_at(start + offset)


def _unclosed(document: Statements, opening: Statement, end: int) -> Finding:
    closing = Replacement(document.location(Span(end, end)), document.newline + "}")
    at = document.location(Span(opening.end - 1, opening.end))
    return Finding("syntax", "This { is not closed. Add }.", at, fixes=(QuickFix("Add the }", (closing,)),))
