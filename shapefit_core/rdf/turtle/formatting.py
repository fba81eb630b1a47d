"""Formats Turtle, TriG and N-Quads. Only the white space between tokens and comments is ever replaced."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from shapefit_core.rdf.parsing.tokens import LINE_END, Span, Token, tokenize
from shapefit_core.rdf.turtle.breaks import Gap, gaps
from shapefit_core.rdf.turtle.document import Document
from shapefit_core.rdf.turtle.graphs import is_in_graph
from shapefit_core.rdf.turtle.splitter import without_marks
from shapefit_core.rdf.turtle.statement import Statement

_CLOSING = ("]", ")", "|}", "}")
_OPENING = ("[", "(", "{|", "{")


class Respacing(NamedTuple):
    span: Span
    text: str


def respacings(document: Document, indent: str, within: Span | None = None) -> list[Respacing]:
    """In order, for the statements that `within` touches, or for all. The document must have no errors."""
    start, end = within or (0, document.length)
    # The statement before tells whether a blank line is due.
    first = document.statement_at(max(0, document.statement_at(start).start - 1))
    spacer = _Spacer(indent, _line_end(document))
    depth, previous, found = int(is_in_graph(document, first)), None, list[Respacing]()
    for statement in document.statements(first.start):
        if within and statement.span.start >= max(end, start + 1) and statement.kind != "trivia":
            break
        depth -= statement.form == "closing"
        laid = _LaidOut.of(statement, depth)
        if statement.end > start:
            found += (
                change
                for change in spacer.changes(laid, previous)
                if (start <= change.span.end and (change.span.start <= end or laid.tokens))
                or change.span.start > statement.span.start
            )
        depth, previous = depth + (statement.form == "opening"), laid
    if previous and previous.tokens and previous.statement.end == document.length <= end:
        found.append(Respacing(Span(document.length, document.length), spacer.newline))
    _check(document, found)
    return found


def respaced(document: Document, changes: Sequence[Respacing]) -> Respacing:
    """One change that does what all of `changes` do."""
    text, parts = document.text, [change.text for change in changes[:1]]
    for one, other in pairwise(changes):
        parts += text[one.span.end : other.span.start], other.text
    return Respacing(
        Span(changes[0].span.start, changes[-1].span.end) if changes else Span(0, 0), "".join(parts)
    )


def formatted(document: Document, indent: str) -> str:
    (start, end), text = respaced(document, respacings(document, indent))
    return document.text[:start] + text + document.text[end:]


class _LaidOut(NamedTuple):
    statement: Statement
    #: Without the comments.
    tokens: list[Token]
    #: The text before each token.
    written: list[str]
    gaps: list[Gap]
    #: 1 in a graph, and else 0.
    depth: int

    @staticmethod
    def of(statement: Statement, depth: int) -> "_LaidOut":
        tokens = [token for token in statement.tokens if token.kind != "comment"]
        ends = [statement.start, *(token.span.end for token in tokens)]
        written = [_text(statement, Span(end, t.span.start)) for end, t in zip(ends, tokens, strict=False)]
        if statement.kind == "triples":
            return _LaidOut(statement, tokens, written, gaps(tokens, written), depth)
        plain = [Gap("" if token.text == "]" else " ", 0) for token in tokens]
        return _LaidOut(statement, tokens, written, plain, depth)

    @property
    def stands_apart(self) -> bool:
        """Whether blank lines go around it."""
        has_breaks = any(gap.text == "\n" for gap in self.gaps) or any(
            "#" in each for each in self.written[1:]
        )
        return self.statement.kind == "graph" or (self.statement.kind == "triples" and has_breaks)


@dataclass(frozen=True)
class _Spacer:
    indent: str
    newline: str

    def changes(self, laid: _LaidOut, previous: _LaidOut | None) -> Iterator[Respacing]:
        statement, tokens = laid.statement, laid.tokens
        is_apart = previous is not None and _are_apart(previous, laid)
        before = previous.tokens[-1].text if previous else ""
        for index, token in enumerate(tokens or [Token("stray", "", Span(statement.end, statement.end))]):
            written = laid.written[index] if tokens else statement.text
            gap = laid.gaps[index] if index else Gap("\n", 0)
            if written != gap.text or not index or gap.text == "\n":
                gap = Gap(gap.text, gap.depth + laid.depth)
                yield from self._gap(written, gap, before, token, is_apart and not index)
            before = token.text

    def _gap(self, written: str, gap: Gap, before: str, token: Token, is_apart: bool) -> Iterator[Respacing]:
        """`before` is empty at the start of the text, and so is the text of `token` at its end."""
        start = token.span.start - len(written)
        comments = [each.span for each in tokenize(without_marks(written))] if "#" in written else []
        ends = [0, *(at for comment in comments for at in comment), len(written)]
        blanks = list(map(Span, ends[::2], ends[1::2]))
        counts = [len(LINE_END.findall(written, *blank)) for blank in blanks]
        is_closing, is_apart = token.text in _CLOSING, is_apart and max(counts) < 2
        is_first_line = before in _OPENING
        for blank, count in zip(blanks, counts, strict=True):
            is_last = blank is blanks[-1]
            margin = self.indent * (gap.depth + (is_closing and not is_last))
            if not before and blank is blanks[0]:
                new = ""
            elif not is_last and not count:
                new = " "
            elif gap.text != "\n" and not comments:
                new = gap.text
            else:
                is_at_edge = is_first_line or (is_last and (is_closing or not token.text))
                new = self.newline * (2 if (is_apart or count > 1) and not is_at_edge else 1) + margin
                is_apart = is_first_line = False
            old = written[blank.start : blank.end]
            # A byte-order mark is no white space, so it stays.
            kept = old.rfind("\ufeff") + 1
            if old[kept:] != (new := "" if kept else new):
                yield Respacing(Span(start + blank.start + kept, start + blank.end), new)


def _are_apart(one: _LaidOut, other: _LaidOut) -> bool:
    kinds = one.statement.kind, other.statement.kind
    if "trivia" in kinds or one.statement.form == "opening" or other.statement.form == "closing":
        return False
    return kinds[0] != kinds[1] or one.stands_apart or other.stands_apart


def _line_end(document: Document) -> str:
    """The first that is in no string."""
    for statement in document.statements():
        strings = [token.span for token in statement.tokens if token.kind == "string"]
        ends = [statement.start, *(at for string in strings for at in string), statement.end]
        for span in map(Span, ends[::2], ends[1::2]):
            if found := LINE_END.search(_text(statement, span)):
                return found[0]
    return "\n"


def _text(statement: Statement, span: Span) -> str:
    return statement.text[span.start - statement.start : span.end - statement.start]


def _check(document: Document, changes: Sequence[Respacing]) -> None:
    """pyoxigraph, and not our own tokens, has the last word on whether the text still means the same."""
    if changes:
        (start, end), text = respaced(document, changes)
        after, added, removed = document.edited(start, end, text)
        if added or removed or after.errors:
            raise RuntimeError(f"Formatting would change what {document.name} says.")
