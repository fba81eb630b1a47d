"""Turtle text that knows its statements, and takes an edit at the cost of the statements it touches."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import islice

from shapefit_core.rdf import blanks
from shapefit_core.rdf.findings import Finding, Replacement
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.turtle.blocks import Block, pack
from shapefit_core.rdf.turtle.lines import LinedText
from shapefit_core.rdf.turtle.mistakes import syntax_finding
from shapefit_core.rdf.turtle.pieces import Piece, prefixes_after, read_pieces
from shapefit_core.rdf.turtle.resplit import resplit, split
from shapefit_core.rdf.turtle.statement import Statement, WrittenTriple

_MOST_ERRORS = 100
#: After this many searches through the blocks, an index of them all costs less than going on.
_SEARCHES_BEFORE_INDEX = 500


class Document(LinedText):
    """Immutable. After any edits it equals what `parse` makes of its text, blank node names included."""

    def __init__(self, name: str, base: str, blocks: tuple[Block, ...]) -> None:
        super().__init__(name, blocks)
        self.base = base
        self._searches = 0

    @staticmethod
    def parse(text: str, name: str, base: str) -> Document:
        """Never fails: see `errors`. `base` is the IRI of the file."""
        pieces = read_pieces(list(split(text, Prefixes(base=base))), base)
        return Document(name, base, tuple(pack(pieces)))

    def edited(self, start: int, end: int, new_text: str) -> tuple[Document, list[Triple], list[Triple]]:
        """The document with `new_text` from `start` to `end`, the triples it gains, and those it loses."""
        blocks, old, new = resplit(self, start, end, new_text, self.base)
        taken_out: Counter[str] = Counter()
        for piece in old:
            taken_out.update(piece.clusters)

        # Copies of a cluster differ in nothing but their number, so those edited may count as the last.
        @cache
        def elsewhere(digest: str) -> int:
            return self._copies_before(len(self.blocks), 0, digest) - taken_out[digest]

        before, after = Counter(_named(old, elsewhere)), Counter(_named(new, elsewhere))
        added, removed = list((after - before).elements()), list((before - after).elements())
        return Document(self.name, self.base, blocks), added, removed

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
        return tuple(findings)

    @cached_property
    def prefixes(self) -> Prefixes:
        """Those in force at the end."""
        last = self.blocks[-1].pieces[-1]
        return prefixes_after(last.text, last.prefixes)

    def triples(self) -> Iterator[Triple]:
        """Each as often as it is stated."""
        return _named((piece for block in self.blocks for piece in block.pieces), lambda _: 0)

    def statements(self) -> Iterator[Statement]:
        for number, block in enumerate(self.blocks):
            for index in range(len(block.pieces)):
                yield self._statement(number, index)

    def statement_at(self, offset: int) -> Statement:
        """The statement that holds `offset`, or that follows the blanks and comments which do."""
        number = self.block_at(offset)
        return self._statement(number, self.blocks[number].piece_at(offset - self.block_starts[number]))

    def statements_mentioning(self, term: Term) -> list[Statement]:
        """Those whose triples hold `term`, in order."""
        return list(self._mentioning([term]))

    def statement_of(self, triple: Triple) -> Statement | None:
        """The first that states `triple`."""
        candidates = self._mentioning(triple[::2])
        return next((statement for statement in candidates if statement.index_of(triple) is not None), None)

    def find(self, triple: Triple) -> WrittenTriple | None:
        statement = self.statement_of(triple)
        return statement.find(triple) if statement else None

    def find_subject(self, term: Term) -> Span | None:
        """Where `term` is first the subject of a triple."""
        return next(filter(None, (each.find_subject(term) for each in self._mentioning([term]))), None)

    def _statement(self, number: int, index: int) -> Statement:
        block = self.blocks[number]
        start = self.block_starts[number] + block.starts[index]
        return Statement(block.pieces[index], start, self.base, partial(self._copies_before, number, index))

    def _mentioning(self, terms: Sequence[Term]) -> Iterator[Statement]:
        """The statements that hold all of `terms`."""
        if cluster := blanks.cluster_of(terms):
            yield from self._holding_copy(*cluster)
            return
        for number in self._blocks_mentioning(terms[0]):
            mentions = self.blocks[number].mentions
            if all(term in mentions for term in terms):
                indexes = set(mentions[terms[0]]).intersection(*(mentions[term] for term in terms[1:]))
                yield from (self._statement(number, index) for index in sorted(indexes))

    def _holding_copy(self, digest: str, copy: int) -> Iterator[Statement]:
        for number in self._blocks_holding(digest):
            block = self.blocks[number]
            if copy >= block.clusters[digest]:
                copy -= block.clusters[digest]
                continue
            for index in block.mentions[digest]:
                copy -= block.pieces[index].clusters[digest]
                if copy < 0:
                    yield self._statement(number, index)
                    return

    def _copies_before(self, number: int, index: int, digest: str) -> int:
        earlier = sum(self.blocks[n].clusters[digest] for n in self._blocks_holding(digest) if n < number)
        pieces = self.blocks[number].pieces[:index] if index else ()
        return earlier + sum(piece.clusters.get(digest, 0) for piece in pieces)

    def _blocks_mentioning(self, term: Term) -> Iterable[int]:
        self._searches += 1
        if self._searches > _SEARCHES_BEFORE_INDEX:
            return self._blocks_by_term.get(term, ())
        return (number for number, block in enumerate(self.blocks) if term in block.mentions)

    def _blocks_holding(self, digest: str) -> Iterable[int]:
        self._searches += 1
        if self._searches > _SEARCHES_BEFORE_INDEX:
            return self._blocks_by_digest.get(digest, ())
        return [number for number, block in enumerate(self.blocks) if digest in block.clusters]

    @cached_property
    def _blocks_by_term(self) -> dict[str, list[int]]:
        return _index(block.mentions for block in self.blocks)

    @cached_property
    def _blocks_by_digest(self) -> dict[str, list[int]]:
        return _index(block.clusters for block in self.blocks)


def _index(keys_by_block: Iterable[Iterable[str]]) -> dict[str, list[int]]:
    index: dict[str, list[int]] = {}
    for number, keys in enumerate(keys_by_block):
        for key in keys:
            index.setdefault(key, []).append(number)
    return index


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
