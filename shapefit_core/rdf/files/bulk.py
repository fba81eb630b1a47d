"""Reads a whole file into numbers at the speed of pyoxigraph, with no thought for where things stand."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, count, islice, repeat
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyoxigraph import QuadParser, RdfFormat, serialize

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf import blanks
from shapefit_core.rdf.graph.adjacency import Numbers, distinct
from shapefit_core.rdf.parsing import json_ld
from shapefit_core.rdf.parsing.formats import TURTLE_FAMILY
from shapefit_core.rdf.parsing.lenient import checked_triples
from shapefit_core.rdf.parsing.parser import ParseError, parse_with
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.turtle.pieces import is_prefix_name

_TRIPLES_AT_ONCE = 500


@dataclass(frozen=True, eq=False)
class Packed:
    """The triples of one file, as rows of places in `terms`, each as often as it is stated."""

    terms: list[Term]
    rows: Numbers

    @staticmethod
    def of(triples: Iterable[Iterable[Term]]) -> Packed:
        # No Python code runs for a triple: each step of this pipeline is a built-in.
        numbers: dict[Term, int] = defaultdict(count().__next__)
        flat = array("i", map(numbers.__getitem__, chain.from_iterable(triples)))
        return Packed(list(numbers), np.frombuffer(flat, dtype=np.int32).reshape(-1, 3))

    def triples(self, rows: Numbers | None = None) -> list[Triple]:
        flat = map(self.terms.__getitem__, (self.rows if rows is None else rows).ravel().data)
        return list(zip(flat, flat, flat, strict=True))

    def with_predicate(self, predicate: Term) -> list[Triple]:
        predicates = self._predicates
        return (
            self.triples(self.rows[self.rows[:, 1] == predicates[predicate]])
            if predicate in predicates
            else []
        )

    def __contains__(self, triple: Triple) -> bool:
        if triple[0] not in self._numbers:
            return False
        row = [self._numbers.get(term, -1) for term in triple]
        keys, predicates = self._by_ends
        key = row[0] << 32 | row[2]
        return (
            -1 not in row and row[1] in predicates[keys.searchsorted(key) : keys.searchsorted(key + 1)].data
        )

    @cached_property
    def _predicates(self) -> dict[Term, int]:
        return {self.terms[number]: number for number in distinct(self.rows[:, 1]).tolist()}

    @cached_property
    def _numbers(self) -> dict[Term, int]:
        return dict(zip(self.terms, count()))

    @cached_property
    def _by_ends(self) -> tuple[NDArray[np.int64], Numbers]:
        keys = self.rows[:, 0].astype(np.int64) << 32 | self.rows[:, 2]
        order = keys.argsort()
        return keys[order], self.rows[order, 1]


class Reading(NamedTuple):
    packed: Packed
    prefixes: Prefixes
    #: What the syntax says to ignore, though the user may have meant it.
    ignored: list[ParseError]


def read_bulk(text: str, syntax: RdfFormat, base: str) -> Reading:
    """Named graphs are merged. Raises `ParseError` at the first mistake."""

    def consume(quads: QuadParser) -> tuple[Packed, Prefixes]:
        packed = Packed.of(_triples(quads, text, syntax))
        namespaces = {name: iri for name, iri in sorted(quads.prefixes.items()) if is_prefix_name(name)}
        return packed, Prefixes(namespaces, quads.base_iri or base)

    plain, ignored = text, list[ParseError]()
    if syntax == RdfFormat.RDF_XML:
        from shapefit_core.rdf.parsing.rdf_xml import plain_xml

        plain = plain_xml(text, base)
    elif syntax == RdfFormat.JSON_LD:
        plain, ignored = json_ld.plain_json(text)
    try:
        packed, prefixes = parse_with(consume, plain, syntax, base)
    except ParseError as error:
        raise json_ld.explained(error, text) from None
    return Reading(_with_blanks_named(packed, text, base), prefixes, ignored)


def _triples(quads: QuadParser, text: str, syntax: RdfFormat) -> Iterable[Iterable[Term]]:
    if syntax not in TURTLE_FAMILY:
        return checked_triples(quads, text, syntax)
    triples = map(attrgetter("triple"), quads) if syntax.supports_datasets else quads
    return map(str.split, chain.from_iterable(_lines(triples)), repeat(" "), repeat(2))


def _lines(triples: Iterator[Any]) -> Iterator[list[str]]:
    """As N-Triples without the dots. To write many at once is quicker than to ask each for its text."""
    while written := serialize(islice(triples, _TRIPLES_AT_ONCE), format=RdfFormat.N_TRIPLES):
        yield written.decode().split(" .\n")[:-1]


def _with_blanks_named(packed: Packed, text: str, file: str) -> Packed:
    terms, rows = packed.terms, packed.rows
    holds_blank = np.fromiter(
        map(str.startswith, terms, repeat(blanks.MAY_HOLD_BLANK)), dtype=bool, count=len(terms)
    )
    if not holds_blank.any():
        return packed
    triples = packed.triples(rows[holds_blank[rows[:, 0]] | holds_blank[rows[:, 2]]])
    names, _ = blanks.name_blanks(triples, file, blanks.labels_like_random_ones(text))
    return Packed(list(map(names.get, terms, terms)), rows)
