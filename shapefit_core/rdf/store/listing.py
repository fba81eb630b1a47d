"""The instances of a class, or the subjects or objects of a predicate, in batches that fit into memory."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.common.components import reachable
from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.store.client import Client, can_be_written, integer, only_blank, values, written
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.rdf.store.reader import Reader, Run, Side
from shapefit_core.rdf.store.transport import PartialReplyError
from shapefit_core.rdf.terms import Term, TermTable, Triple, is_blank, is_iri
from shapefit_core.rdf.vocabulary import RDF, RDFS

#: Nodes that are worked on together.
BATCH = 1_000
#: What has been read is forgotten between two batches, once it is this many rows.
MOST_KEPT_ROWS = 10_000

#: A batch that takes more rows is followed by a smaller one.
_ROWS_OF_A_BATCH = 30_000
_PARTS = 8
_FURTHEST_ANCHOR = 4
_PAGES_TO_SAMPLE = 2
_VALUES_OF_AN_ANCHOR = 3

#: SPARQL text that binds the variable that it is given.
Pattern = Callable[[str], str]


@dataclass(frozen=True, eq=False)
class Selection:
    """The nodes that `pattern` finds in the store, and `others` that are known without it."""

    client: Client
    #: None if it is known to find nothing.
    pattern: Pattern | None
    others: Sequence[Term] = ()
    #: Whether `pattern` finds a blank node that has been read, if that can be told.
    finds: Callable[[Reader, Term], bool] | None = None

    @cached_property
    def few(self) -> list[Term] | None:
        """All that are found, if one reply of a batch's size has them. Labels of blank nodes mean nothing."""
        if self.pattern is None:
            return []
        with suppress(PartialReplyError):
            return sorted(node for (node,) in self.client.select("?node", self.pattern("?node"), BATCH))
        return None

    def count(self) -> int:
        return (self.client.count("?node", self.pattern("?node")) if self.pattern else 0) + len(self.others)

    def pages(self) -> Iterable[list[Term]]:
        """Without the blank nodes. Only the end proves that none is missing."""
        if self.few is None and self.pattern:
            return self.client.pages("?node", self.pattern("?node"))
        return [[node for node in self.few or () if not is_blank(node)]]

    def count_blank(self) -> int:
        if self.few is None and self.pattern:
            return self.client.count("?node", f"{self.pattern('?node')} FILTER(isBlank(?node))")
        return sum(map(is_blank, self.few or ()))

    def where(self, condition: Pattern) -> Selection:
        if (pattern := self.pattern) is None:
            return self
        return Selection(self.client, lambda node: f"{pattern(node)} FILTER({condition(node)})", self.others)


class Batch(NamedTuple):
    graph: StoreGraph
    nodes: set[int]


def store_of(graph: Graph) -> StoreGraph:
    assert isinstance(graph, StoreGraph)
    return graph


def read_subclasses(graph: StoreGraph, classes: Iterable[Term]) -> None:
    """A level at a time. It also shows which of them have instances."""
    level = set(map(graph.table.number, classes))
    seen = set(level)
    while level:
        graph.prefetch(level, [RDFS.subClassOf], inverse=True)
        level = {below for each in level for below in graph.subjects(RDFS.subClassOf, each)} - seen
        seen |= level


def inhabited_subclasses(graph: StoreGraph, class_: Term) -> list[Term]:
    """The IRIs, among it and the classes below it, that the store gives a node as its type."""
    read_subclasses(graph, [class_])
    named = sorted(filter(is_iri, map(graph.term, Classes(graph).subclasses(graph.table.number(class_)))))
    if not all(map(can_be_written, named)):
        raise OutOfBudgetError("unnamed")
    predicate = graph.aliases.get(RDF.type, RDF.type)
    return [each for each in named if predicate in graph.reader.sizes(Side(each, True))]


def instances(graph: StoreGraph, class_: Term) -> Selection:
    """With those of its subclasses. No node is both found and among the others."""
    named = set(inhabited_subclasses(graph, class_))
    predicate = graph.aliases.get(RDF.type, RDF.type)
    verb, classes = written(predicate), list(map(written, sorted(named)))

    def pattern(node: str) -> str:
        if len(classes) == 1:
            return f"{node} {verb} {classes[0]} ."
        return f"VALUES ?class {{ {' '.join(classes)} }} {node} {verb} ?class ."

    def finds(reader: Reader, node: Term) -> bool:
        return not named.isdisjoint(reader.ends(Run(node, False, predicate)))

    # No pattern can name a blank class, but its instances were read with it.
    others = {
        node
        for each in Classes(graph).subclasses(graph.table.number(class_))
        for name in (RDF.type, predicate)
        for node in (graph.files if is_iri(graph.term(each)) else graph).subjects(name, each)
    }
    graph.prefetch(others, [RDF.type])
    unfound = sorted(node for node in map(graph.term, others) if not finds(graph.reader, node))
    return Selection(graph.client, pattern if classes else None, unfound, finds)


def subjects(graph: StoreGraph, predicate: Term) -> Selection:
    return _ends(graph, predicate, graph.files.subjects_of(predicate), inverse=False)


def objects(graph: StoreGraph, predicate: Term) -> Selection:
    return _ends(graph, predicate, graph.files.objects_of(predicate), inverse=True)


def _ends(graph: StoreGraph, predicate: Term, in_files: set[int], inverse: bool) -> Selection:
    verb = _written(own := graph.aliases.get(predicate, predicate))
    return Selection(
        graph.client,
        lambda node: f"?other {verb} {node} ." if inverse else f"{node} {verb} ?other .",
        sorted(map(graph.term, in_files)),
        lambda reader, node: own in reader.sizes(Side(node, inverse)),
    )


def stored_classes(graph: StoreGraph) -> set[int]:
    """Those that the store gives a node as its type."""
    selection = objects(graph, RDF.type)
    blank = (
        graph.reader.blank_nodes(selection.pattern) if selection.pattern and selection.count_blank() else ()
    )
    classes = set(map(graph.table.number, chain(*selection.pages(), blank)))
    graph.prefetch(classes)
    return classes


def some_of(graph: StoreGraph, selection: Selection) -> list[Term]:
    """All, unless there are many thousands, or more than a batch of blank ones. `graph` knows them then."""
    pages = islice(selection.pages(), _PAGES_TO_SAMPLE)
    blank = islice(_blank_batches(selection.pattern, selection.count_blank(), lambda: graph), 1)
    found = chain(selection.others, *pages, *(map(graph.term, nodes) for _, nodes in blank))
    return list(dict.fromkeys(filter(_can_be_read, found)))


class Batches:
    """The graph of a batch numbers the terms of the files as `home` does. Its other numbers are its own."""

    def __init__(self, home: StoreGraph) -> None:
        self.home = home
        self._terms, self._size = list(home.table.terms), BATCH
        #: What the first batch of the present graph has read.
        self._first_rows = 0
        self._renew()

    def of(self, selection: Selection) -> Iterator[Batch]:
        """Each node that is found comes once. Only the end proves that none was missed."""
        is_whole, self._size = True, BATCH
        yield from self.of_terms(selection.others, self.home)
        for page in selection.pages():
            readable = list(filter(_can_be_read, page))
            is_whole &= len(readable) == len(page)
            yield from self.of_terms(readable)
        yield from self._blank_batches(selection)
        if not is_whole:
            raise OutOfBudgetError("unnamed")

    def of_terms(self, terms: Sequence[Term], graph: StoreGraph | None = None) -> Iterator[Batch]:
        client, start = self.home.client, 0
        while some := terms[start : start + self._size]:
            its, before = self._light_graph() if graph is None else graph, client.rows_read
            yield Batch(its, set(map(its.table.number, some)))
            start, rows = start + len(some), client.rows_read - before
            self._size = max(1, min(BATCH, len(some) * _ROWS_OF_A_BATCH // rows)) if rows else BATCH
            self._first_rows = self._first_rows or rows

    def parts_of(self, batch: Batch) -> Iterator[Batch]:
        """For one that could not be read. Only its own graph knows its blank nodes."""
        terms = sorted(map(batch.graph.term, batch.nodes))
        size = -(-len(terms) // _PARTS)
        for start in range(0, len(terms), size):
            self._renew()
            some = terms[start : start + size]
            graph = batch.graph if any(map(is_blank, some)) else self._graph
            yield Batch(graph, set(map(graph.table.number, some)))

    def _blank_batches(self, selection: Selection) -> Iterator[Batch]:
        """Blank nodes are slow to read, and have often come with those of another selection."""
        if not (size := selection.count_blank()):
            return
        graph, finds = self._light_graph(), selection.finds
        known = [node for node in self._blank_nodes if finds and finds(graph.reader, node)]
        if len(known) == size:
            yield from self.of_terms(sorted(known), graph)
            return
        for batch in _blank_batches(selection.pattern, size, self._light_graph):
            new = set(map(batch.graph.term, batch.nodes)) - self._blank_nodes if size <= BATCH else ()
            self._blank_nodes |= reachable(new, partial(_blank_neighbours, batch.graph.reader))
            yield batch

    def _light_graph(self) -> StoreGraph:
        """Where a walk or a recursion takes the first batch far, the next ones may well go the same way."""
        if self.home.client.rows_read - self._rows_before > max(MOST_KEPT_ROWS, 3 * self._first_rows // 2):
            self._renew()
        return self._graph

    def _renew(self) -> None:
        files = copy.copy(self.home.files)
        files.table = TermTable()
        files.table.number_all(self._terms)
        self._graph, self._rows_before = self.home.afresh(files), self.home.client.rows_read
        self._first_rows = 0
        self._blank_nodes = set[Term]()


class _Handle(NamedTuple):
    """The way from a blank node to a term that a query can name: a value of it, or an IRI above it."""

    predicate: Term = ""
    height: int = 0

    def pattern(self, node: str, key: str) -> str:
        if self.predicate:
            return f"{node} {written(self.predicate)} {key} . FILTER(!isBlank({key}))"
        stops = [key, *(f"{key}_{n}" for n in range(1, self.height)), node]
        steps = " ".join(f"{stops[n]} {key}_by{n} {stops[n + 1]} ." for n in range(self.height))
        return steps + f" FILTER(isIRI({key}))" + "".join(f" {only_blank(each)}" for each in stops[1:-1])

    def least_key(self, reader: Reader, node: Term) -> Term | None:
        level, inverse = {node}, not self.predicate
        for _ in range(self.height or 1):
            level = {
                end
                for each in filter(is_blank, level)
                for predicate in reader.sizes(Side(each, inverse))
                if inverse or predicate == self.predicate
                for end in reader.ends(Run(each, inverse, predicate))
            }
        return min((each for each in level if not is_blank(each)), default=None)


def anchor_of(reader: Reader, node: Term) -> list[Triple]:
    """For a blank node that has been read: the way to it from an IRI, or else some of its values."""
    ways, waiting = {node: list[Triple]()}, [node]
    for below in waiting:
        for predicate, above in sorted(_edges(reader, Side(below, True))):
            way = [(above, predicate, below), *ways[below]]
            if not is_blank(above):
                return way
            if above not in ways:
                ways[above] = way
                waiting.append(above)
    named = ((node, p, end) for p, end in _edges(reader, Side(node, False)) if not is_blank(end))
    return sorted(named, key=lambda triple: (triple[1] == RDF.type, triple))[:_VALUES_OF_AN_ANCHOR]


def _edges(reader: Reader, side: Side) -> Iterator[tuple[Term, Term]]:
    return ((p, end) for p in reader.sizes(side) for end in reader.ends(Run(*side, p)))


def _blank_neighbours(reader: Reader, node: Term) -> Iterator[Term]:
    edges = chain(_edges(reader, Side(node, False)), _edges(reader, Side(node, True)))
    return (end for _, end in edges if is_blank(end))


def _blank_batches(pattern: Pattern | None, missing: int, graph: Callable[[], StoreGraph]) -> Iterator[Batch]:
    """Blank nodes have no key to page by, so those that fill more than a reply are paged by their handles."""
    if pattern is None:
        return
    used: list[_Handle] = []

    def left(node: str) -> str:
        done = (f" FILTER NOT EXISTS {{ {h.pattern(node, f'?done{n}')} }}" for n, h in enumerate(used))
        return f"{pattern(node)} {only_blank(node)}{''.join(done)}"

    while missing > 0:
        all_left = None
        with suppress(PartialReplyError):
            all_left = _found(graph(), left) if missing <= BATCH else None
        handle = None if all_left else _best_handle(graph(), left, missing)
        before = missing
        for batch in _by_handle(handle, left, graph) if handle else [all_left or _found(graph(), left)]:
            missing -= len(batch.nodes)
            yield batch
        if handle is None or missing == before:
            break
        used.append(handle)
    if missing:
        raise PartialReplyError


def _best_handle(graph: StoreGraph, pattern: Pattern, size: int) -> _Handle | None:
    """The one with the most keys, which leaves the fewest nodes to a key. The search ends at a good one."""
    client, nodes = graph.client, pattern("?node")
    by_value = (
        f"{{ SELECT ?p (COUNT(DISTINCT ?hook) AS ?n) WHERE {{ {nodes} ?node ?p ?hook"
        " FILTER(!isBlank(?hook)) } GROUP BY ?p }"
    )
    keys = {_Handle(p): integer(n) for p, n in sorted(client.select("?p ?n", by_value)) if can_be_written(p)}
    for each in (_Handle(height=height) for height in range(1, _FURTHEST_ANCHOR + 1)):
        if 2 * max(keys.values(), default=0) <= size:
            keys[each] = client.count("?hook", f"{nodes} {each.pattern('?node', '?hook')}")
    return max(filter(keys.get, keys), key=keys.__getitem__, default=None)


def _by_handle(handle: _Handle, pattern: Pattern, graph: Callable[[], StoreGraph]) -> Iterator[Batch]:
    """A node with several keys comes with the least."""

    def with_keys(keys: Sequence[Term], node: str) -> str:
        return f"{values('?hook', zip(keys))} {handle.pattern(node, '?hook')} {pattern(node)}"

    size = BATCH // 2 or 1
    for page in graph().client.pages("?hook", f"{pattern('?node')} {handle.pattern('?node', '?hook')}"):
        if not all(map(can_be_written, page)):
            raise OutOfBudgetError("unnamed")
        while keys := page[:size]:
            try:
                its, found = _found(graph(), partial(with_keys, keys))
            except PartialReplyError:
                if not (size := len(keys) // 2):
                    raise
                continue
            page, asked = page[len(keys) :], set(keys)
            yield Batch(its, {n for n in found if handle.least_key(its.reader, its.term(n)) in asked})


def _found(graph: StoreGraph, pattern: Pattern) -> Batch:
    return Batch(graph, set(map(graph.table.number, graph.reader.blank_nodes(pattern))))


def _can_be_read(node: Term) -> bool:
    """A store may hold an IRI that is not valid, and that no query can name."""
    return not is_iri(node) or can_be_written(node)


def _written(term: Term) -> str:
    if not can_be_written(term):
        raise OutOfBudgetError("unnamed")
    return written(term)
