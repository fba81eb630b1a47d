"""One statement of a document, and where each of its parts stands."""

from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf import blanks
from shapefit_core.rdf.parsing.tokens import Span, Token, tokenize
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.turtle.pieces import Piece
from shapefit_core.rdf.turtle.splitter import skip_trivia, without_marks
from shapefit_core.rdf.vocabulary import RDF


class WrittenTriple(NamedTuple):
    """An anonymous node spans its brackets. In a list, what is not written has the span of the item."""

    triple: Triple
    subject: Span
    predicate: Span
    object: Span


class Statement:
    """`start`, `end` and `text` take in the blanks and comments before it; `span` does not."""

    def __init__(self, piece: Piece, start: int, file: str, copies_before: Callable[[str], int]) -> None:
        self.piece = piece
        self.text, self.form = piece.text, piece.form
        self.start, self.end = start, start + len(piece.text)
        #: Those in force at its start.
        self.prefixes = piece.prefixes
        self.is_broken = piece.error is not None
        self._file = file
        self._copies_before = copies_before

    @property
    def span(self) -> Span:
        return Span(self.start + skip_trivia(self.text), self.end)

    @property
    def kind(self) -> Literal["triples", "directive", "graph", "trivia"]:
        """A `graph` statement is `ex:graph {` or `}`."""
        if self.form in ("opening", "closing"):
            return "graph"
        first = self._first_token()
        if first is None:
            return "trivia"
        return "directive" if first.text.lower().lstrip("@") in ("prefix", "base", "version") else "triples"

    @cached_property
    def triples(self) -> tuple[Triple, ...]:
        """A broken statement has none."""
        if not self.piece.clusters:
            return self.piece.triples
        earlier = cache(self._copies_before)
        return tuple(blanks.after_copies(triple, earlier) for triple in self.piece.triples)

    @cached_property
    def written(self) -> tuple[WrittenTriple, ...]:
        """The triples with their spans, in the order in which their objects start."""
        written = map(self._written, self.triples, range(len(self.triples)))
        return tuple(sorted(written, key=lambda each: (each.object.start, -each.object.end)))

    @cached_property
    def tokens(self) -> tuple[Token, ...]:
        """Comments too, and in a broken statement as well."""
        return tuple(tokenize(without_marks(self.text), self.start))

    def term(self, token: Token) -> Term | None:
        """The IRI or labelled blank node that `token` names."""
        if token.kind in ("iri", "name"):
            return self.prefixes.expand(token.text)
        if token.kind == "blank":
            return blanks.labelled(token.text, self._file)
        return RDF.type if token.text == "a" else None

    def find(self, triple: Triple) -> WrittenTriple | None:
        index = self.index_of(triple)
        return None if index is None else self._written(triple, index)

    def find_subject(self, term: Term) -> Span | None:
        if all(triple[0] != term for triple in self.triples):
            return None
        # Most subjects open their statement, and reports of thousands of nodes are quick without lark.
        first = self._first_token()
        if first and self.term(first) == term:
            return first.span
        return min(each.subject for each in self.written if each.triple[0] == term)

    def index_of(self, triple: Triple) -> int | None:
        """Its place among `triples`, found without naming them all."""
        as_if_first = blanks.after_copies(triple, lambda digest: -self._copies_before(digest))
        return self.piece.places.get(as_if_first)

    def _first_token(self) -> Token | None:
        return next(
            (token for token in tokenize(without_marks(self.text), self.start) if token.kind != "comment"),
            None,
        )

    def _written(self, triple: Triple, index: int) -> WrittenTriple:
        subject, predicate, object_ = (span.shifted(self.start) for span in self.piece.spans[index])
        return WrittenTriple(triple, subject, predicate, object_)
