"""Turtle, TriG or N-Quads that knows its statements, and takes an edit at the cost of those it touches."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import islice

from pyoxigraph import RdfFormat

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf import blanks
from shapefit_core.rdf.findings import Finding, Replacement
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Triple
from shapefit_core.rdf.turtle.blocks import pack
from shapefit_core.rdf.turtle.graphs import nesting_findings
from shapefit_core.rdf.turtle.mistakes import syntax_finding
from shapefit_core.rdf.turtle.pieces import Piece, prefixes_after, read_pieces
from shapefit_core.rdf.turtle.resplit import resplit, split
from shapefit_core.rdf.turtle.statements import Statements

_MOST_ERRORS = 100


class Document(Statements):
    """Immutable. After any edits it equals what `parse` makes of its text, blank node names included."""

    @staticmethod
    def parse(text: str, name: str, base: str, syntax: RdfFormat = RdfFormat.TURTLE) -> Document:
        """Never fails: see `errors`. `base` is the IRI of the file."""
        pieces = read_pieces(list(split(text, Prefixes(base=base), syntax)), base)
        return Document(name, base, tuple(pack(pieces)), syntax)

    def edited(self, start: int, end: int, new_text: str) -> tuple[Document, list[Triple], list[Triple]]:
        """The document with `new_text` from `start` to `end`, the triples it gains, and those it loses."""
        blocks, old, new = resplit(self, start, end, new_text, self.base, self.syntax)
        taken_out: Counter[str] = Counter()
        for piece in old:
            taken_out.update(piece.clusters)

        # Copies of a cluster differ in nothing but their number, so those edited may count as the last.
        @cache
        def elsewhere(digest: str) -> int:
            return self._copies_before(len(self.blocks), 0, digest) - taken_out[digest]

        before, after = Counter(_named(old, elsewhere)), Counter(_named(new, elsewhere))
        added, removed = list((after - before).elements()), list((before - after).elements())
        return Document(self.name, self.base, blocks, self.syntax), added, removed

    def replaced(self, replacements: Iterable[Replacement]) -> tuple[Document, list[Triple], list[Triple]]:
        """Like `edited`. Replacements may not overlap, and insertions at one place keep their order."""
        document, gained = self, Counter[Triple]()
        for location, text in sorted(replacements, key=lambda replacement: replacement.location)[::-1]:
            start, end = self.offset(location.start), self.offset(location.end)
            document, added, removed = document.edited(start, end, text)
            gained.update(added)
            gained.subtract(removed)
        return document, list((+gained).elements()), list((-gained).elements())

    @cached_property
    def errors(self) -> tuple[Finding, ...]:
        """One for each broken statement, up to a hundred."""
        broken = (
            self._statement(number, index)
            for number, block in enumerate(self.blocks)
            if block.is_broken
            for index, piece in enumerate(block.pieces)
            if piece.error
        )
        findings = [syntax_finding(self, statement) for statement in islice(broken, _MOST_ERRORS)]
        if unlisted := next(broken, None):
            message = f"There are more errors from here on. Only the first {_MOST_ERRORS} are listed."
            findings.append(Finding("syntax", message, self.location(unlisted.span)))
        findings += islice(nesting_findings(self), max(0, _MOST_ERRORS - len(findings)))
        return tuple(sorted(findings, key=lambda finding: finding.location or ()))

    @cached_property
    def prefixes(self) -> Prefixes:
        """Those in force at the end."""
        return prefixes_after(self.blocks[-1].pieces[-1])

    def triples(self) -> Iterator[Triple]:
        """Each as often as it is stated."""
        return _named((piece for block in self.blocks for piece in block.pieces), lambda _: 0)


def _named(pieces: Iterable[Piece], elsewhere: Callable[[str], int]) -> Iterator[Triple]:
    """The triples of `pieces`, whose clusters come after `elsewhere(digest)` other copies."""
    seen: Counter[str] = Counter()

    def earlier(digest: str) -> int:
        return elsewhere(digest) + seen[digest]

    for piece in pieces:
        if piece.clusters and any(map(earlier, piece.clusters)):
            yield from [blanks.after_copies(triple, earlier) for triple in piece.triples]
        else:
            yield from piece.triples
        if piece.clusters:
            seen.update(piece.clusters)
