"""The statements of a Turtle text, found by their place or by what they mention."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate

from pyoxigraph import RdfFormat

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf import blanks
from shapefit_core.rdf.parsing.tokens import Span
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.turtle.blocks import Block
from shapefit_core.rdf.turtle.lines import LinedText
from shapefit_core.rdf.turtle.statement import Statement, WrittenTriple

#: After this many searches through the blocks, an index of them all costs less than going on.
_SEARCHES_BEFORE_INDEX = 500


class Statements(LinedText):
    def __init__(self, name: str, base: str, blocks: tuple[Block, ...], syntax: RdfFormat) -> None:
        super().__init__(name, blocks)
        self.base, self.syntax = base, syntax
        self._searches = 0
        self._counted: dict[str, tuple[list[int], list[int]]] = {}

    def statements(self, start: int = 0) -> Iterator[Statement]:
        """From the one at `start` on."""
        first = self.block_at(start)
        skipped = self.blocks[first].piece_at(start - self.block_starts[first])
        for number in range(first, len(self.blocks)):
            for index in range(skipped if number == first else 0, len(self.blocks[number].pieces)):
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
        numbers, totals = self._copies(digest)
        place = bisect_right(totals, copy) - 1
        if place < len(numbers):
            block, copy = self.blocks[numbers[place]], copy - totals[place]
            for index in block.mentions[digest]:
                copy -= block.pieces[index].clusters[digest]
                if copy < 0:
                    yield self._statement(numbers[place], index)
                    return

    def _copies_before(self, number: int, index: int, digest: str) -> int:
        numbers, totals = self._copies(digest)
        earlier = totals[bisect_left(numbers, number)]
        pieces = self.blocks[number].pieces[:index] if index else ()
        return earlier + sum(piece.clusters.get(digest, 0) for piece in pieces)

    def _copies(self, digest: str) -> tuple[list[int], list[int]]:
        """The blocks that hold a cluster, and the number of its copies before each and after the last."""
        if digest not in self._counted:
            numbers = list(self._blocks_holding(digest))
            counts = (self.blocks[number].clusters[digest] for number in numbers)
            self._counted[digest] = numbers, list(accumulate(counts, initial=0))
        return self._counted[digest]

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
