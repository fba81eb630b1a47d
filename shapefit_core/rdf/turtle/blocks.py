"""A document's statements, a few kilobytes at a time, so that an edit rebuilds little and copies less."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf import blanks
from shapefit_core.rdf.parsing.tokens import LINE_END
from shapefit_core.rdf.turtle.pieces import Piece

BLOCK_LENGTH = 4096
SIGNS = {"opening": "{", "closing": "}", "directive": "@"}


class Block:
    """Offsets count from the start of the block. Documents share the blocks that an edit spares."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = tuple(pieces)
        self.text = "".join(piece.text for piece in pieces)
        self.starts = list(accumulate((len(piece.text) for piece in pieces), initial=0))
        self.length = len(self.text)
        # No statement ends between a CR and its LF.
        self.line_ends = self.text.count("\n") + self.text.count("\r") - self.text.count("\r\n")
        self.is_broken = any(piece.error for piece in pieces)
        reaches = (
            start + piece.reach for start, piece in zip(self.starts, pieces, strict=False) if piece.reach
        )
        self.reach = max(reaches, default=0)
        self.clusters: Counter[str] = Counter()
        for piece in pieces:
            if piece.clusters:
                self.clusters.update(piece.clusters)

    def piece_at(self, offset: int) -> int:
        return min(bisect_right(self.starts, offset), len(self.pieces)) - 1

    @cached_property
    def signs(self) -> str:
        """One for each piece that bears on how TriG's graphs nest."""
        return "".join(SIGNS.get(piece.form, "") for piece in self.pieces)

    @cached_property
    def line_starts(self) -> list[int]:
        """The offset after each line end."""
        return [line_end.end() for line_end in LINE_END.finditer(self.text)]

    @cached_property
    def mentions(self) -> dict[str, list[int]]:
        """The pieces that hold each term, also inside triple terms, and each digest of a cluster."""
        mentions: dict[str, list[int]] = {}
        for index, piece in enumerate(self.pieces):
            terms = {term for triple in piece.triples for term in triple}
            terms.update(*[blanks.parts(term) for term in terms if term.startswith("<<")], piece.clusters)
            for term in terms:
                mentions.setdefault(term, []).append(index)
        return mentions


def pack(pieces: Sequence[Piece]) -> Iterator[Block]:
    """Blocks of about equal length, so that edits leave no trail of tiny ones."""
    ends = list(accumulate(len(piece.text) for piece in pieces))
    count = max(1, round(ends[-1] / BLOCK_LENGTH))
    cuts = sorted({0, len(pieces), *(bisect_right(ends, ends[-1] * n // count) for n in range(1, count))})
    for start, end in pairwise(cuts):
        yield Block(pieces[start:end])
