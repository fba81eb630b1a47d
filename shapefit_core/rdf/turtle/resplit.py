"""Finds the statements that an edit touches, and reads only those again."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from pyoxigraph import RdfFormat

from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.turtle.blocks import Block, pack
from shapefit_core.rdf.turtle.lines import LinedText
from shapefit_core.rdf.turtle.pieces import Piece, Unread, prefixes_after, read_pieces
from shapefit_core.rdf.turtle.splitter import STATEMENTS_OF_LOOKAHEAD, cut_statement


class Splice(NamedTuple):
    """The blocks after an edit, and the pieces whose triples it took out and put in."""

    blocks: tuple[Block, ...]
    old: Sequence[Piece]
    new: Sequence[Piece]


def split(text: str, prefixes: Prefixes, syntax: RdfFormat) -> Iterator[Unread]:
    """The statements of `text`, which tile it. Empty text is one empty statement."""
    start, never_closed = 0, dict[int, int]()
    while True:
        end, reach, form = cut_statement(text, start, never_closed, syntax)
        statement = Unread(text[start:end], prefixes, reach and reach - start, form)
        yield statement
        if end == len(text):
            return
        start, prefixes = end, prefixes_after(statement)


def resplit(before: LinedText, start: int, end: int, new_text: str, file: str, syntax: RdfFormat) -> Splice:
    """Try a window of blocks around the edit, and widen it until old and new statements fall in step."""
    blocks, first = before.blocks, _first_block_to_reconsider(before, start)
    offset, margin = before.block_starts[first], 1
    while True:
        last = min(before.block_at(end) + 1 + margin, len(blocks))
        pieces = [piece for block in blocks[first:last] for piece in block.pieces]
        found = _resplit_window(pieces, start - offset, end - offset, new_text, last == len(blocks), syntax)
        if found is not None:
            break
        margin *= 8
    touched, statements = found
    old, rest = pieces[touched], pieces[touched.stop :]
    prefixes = prefixes_after(statements[-1])
    if rest and rest[0].prefixes != prefixes:
        rest += [piece for block in blocks[last:] for piece in block.pieces]
        for piece in rest:
            statements.append(Unread(piece.text, prefixes, piece.reach, piece.form))
            prefixes = prefixes_after(statements[-1])
        old, rest, last = old + rest, [], len(blocks)
    new = _reread(statements, old, file)
    window = pack([*pieces[: touched.start], *new, *rest])
    return Splice((*blocks[:first], *window, *blocks[last:]), _not_in(new, old), _not_in(old, new))


def _first_block_to_reconsider(before: LinedText, start: int) -> int:
    first, statements = before.block_at(start), 0
    while first > 0 and statements <= STATEMENTS_OF_LOOKAHEAD:
        first -= 1
        statements += len(before.blocks[first].pieces)
    return _first_that_reaches(start, before.blocks[:first], before.block_starts)


def _first_that_reaches(offset: int, parts: Sequence[Block | Piece], starts: Sequence[int]) -> int:
    reaching = (
        index for index, part in enumerate(parts) if part.reach and starts[index] + part.reach >= offset
    )
    return next(reaching, len(parts))


def _resplit_window(
    pieces: list[Piece], start: int, end: int, new_text: str, is_last: bool, syntax: RdfFormat
) -> tuple[slice, list[Unread]] | None:
    """Which pieces give way to which statements, or None if text after the window could change that."""
    starts = list(accumulate((len(piece.text) for piece in pieces), initial=0))
    near = max(0, bisect_right(starts, start) - 2 - STATEMENTS_OF_LOOKAHEAD)
    first = _first_that_reaches(start, pieces[:near], starts)
    old_text = "".join(piece.text for piece in pieces)
    text = old_text[starts[first] : start] + new_text + old_text[end:]
    growth = len(new_text) - (end - start)
    resumable = len(pieces) if is_last else len(pieces) - STATEMENTS_OF_LOOKAHEAD
    resumes = {starts[index] + growth: index for index in range(first, resumable) if starts[index] >= end}
    statements: list[Unread] = []
    at = starts[first]
    for statement in split(text, pieces[first].prefixes, syntax):
        if statements and at in resumes:
            return slice(first, resumes[at]), statements
        if at + statement.reach >= len(old_text) + growth and not is_last:
            return None
        statements.append(statement)
        at += len(statement.text)
    return (slice(first, len(pieces)), statements) if is_last else None


def _not_in(others: Sequence[Piece], pieces: Sequence[Piece]) -> list[Piece]:
    """A piece that is kept keeps its very tuple of triples, which spares comparing them."""
    unmatched = Counter(id(piece.triples) for piece in others)
    left = []
    for piece in pieces:
        unmatched[id(piece.triples)] -= 1
        if unmatched[id(piece.triples)] < 0:
            left.append(piece)
    return left


def _reread(statements: list[Unread], old: Sequence[Piece], file: str) -> list[Piece]:
    """Statements that still say and mean the same keep their triples."""
    known = {(piece.text, piece.form): piece for piece in old}
    changes: dict[tuple[int, int], list[str]] = {}

    def kept(statement: Unread) -> Piece | None:
        piece = known.get((statement.text, statement.form))
        if piece is None:
            return None
        key = id(piece.prefixes), id(statement.prefixes)
        if key not in changes:
            changes[key] = _signs_of_change(piece.prefixes, statement.prefixes)
        if any(sign in statement.text for sign in changes[key]):
            return None
        if not changes[key] and piece.reach == statement.reach:
            return piece
        return Piece(*statement, piece.triples, piece.clusters, piece.error)

    pieces = list(map(kept, statements))
    unread = [statement for statement, piece in zip(statements, pieces, strict=True) if piece is None]
    fresh = iter(read_pieces(unread, file))
    return [piece or next(fresh) for piece in pieces]


def _signs_of_change(old: Prefixes, new: Prefixes) -> list[str]:
    """Text that holds none of these means the same under both."""
    changed = old.namespaces.items() ^ new.namespaces.items()
    return [f"{name}:" for name, _ in changed] + ["<"] * (old.base != new.base)
