"""The instances of a class, or the subjects or objects of a predicate, in batches that fit into memory."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.common.components import reachable
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.store.client import can_be_written, integer, values, written
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.rdf.store.reader import Reader, Run, Side
from shapefit_core.rdf.store.transport import PartialReplyError
from shapefit_core.rdf.terms import Term, TermTable, is_blank, is_iri
from shapefit_core.rdf.vocabulary import RDF

#: Nodes that are worked on together.
BATCH = 1_000
#: What has been read is forgotten between two batches, once it is this many rows.
MOST_KEPT_ROWS = 10_000

_FURTHEST_ANCHOR = 4
_PAGES_TO_SAMPLE = 2

#: SPARQL text that binds the variable that it is given.
Pattern = Callable[[str], str]


class Selection(NamedTuple):
    """The nodes that `pattern` finds in the store, and `others` that are known without it."""

    pattern: Pattern
    others: Sequence[Term] = ()
    #: Whether `pattern` finds a blank node that has been read, if that can be told.
    finds: Callable[[Reader, Term], bool] | None = None

    def count(self, graph: StoreGraph) -> int:
        return graph.client.count("?node", self.pattern("?node")) + len(self.others)

    def where(self, condition: Pattern) -> Selection:
        return Selection(lambda node: f"{self.pattern(node)} FILTER({condition(node)})", self.others)


class Batch(NamedTuple):
    graph: StoreGraph
    nodes: set[int]


def store_of(graph: Graph) -> StoreGraph:
    assert isinstance(graph, StoreGraph)
    return graph


def instances(graph: StoreGraph, class_: Term) -> Selection:
    """With those of its subclasses. No node is both found and among the others."""
    below = Classes(graph).subclasses(graph.table.number(class_))
    named = {term for term in map(graph.term, below) if is_iri(term)}
    predicate = graph.aliases.get(RDF.type, RDF.type)
    verb, classes = written(predicate), list(map(_written, sorted(named)))

    def pattern(node: str) -> str:
        if len(classes) == 1:
            return f"{node} {verb} {classes[0]} ."
        if not classes:
            return f"{node} {verb} ?class FILTER(false)"
        return f"VALUES ?class {{ {' '.join(classes)} }} {node} {verb} ?class ."

    def finds(reader: Reader, node: Term) -> bool:
        return not named.isdisjoint(reader.ends(Run(node, False, predicate)))

    # No pattern can name a blank class, but its instances were read with it.
    others = {
        node
        for each in below
        for name in (RDF.type, predicate)
        for node in (graph.files if graph.term(each) in named else graph).subjects(name, each)
    }
    graph.prefetch(others, [RDF.type])
    return Selection(pattern, sorted(n for n in map(graph.term, others) if not finds(graph.reader, n)), finds)


def subjects(graph: StoreGraph, predicate: Term) -> Selection:
    return _ends(graph, predicate, graph.files.subjects_of(predicate), inverse=False)


def objects(graph: StoreGraph, predicate: Term) -> Selection:
    return _ends(graph, predicate, graph.files.objects_of(predicate), inverse=True)


def _ends(graph: StoreGraph, predicate: Term, in_files: set[int], inverse: bool) -> Selection:
    verb = _written(own := graph.aliases.get(predicate, predicate))
    return Selection(
        lambda node: f"?other {verb} {node} ." if inverse else f"{node} {verb} ?other .",
        sorted(map(graph.term, in_files)),
        lambda reader, node: own in reader.sizes(Side(node, inverse)),
    )


def stored_classes(graph: StoreGraph) -> set[int]:
    """Those that the store gives a node as its type."""
    pattern = objects(graph, RDF.type).pattern
    named = chain.from_iterable(graph.client.pages("?node", pattern("?node")))
    classes = set(map(graph.table.number, chain(named, graph.reader.blank_nodes(pattern))))
    graph.prefetch(classes)
    return classes


def some_of(graph: StoreGraph, selection: Selection) -> list[Term]:
    """All, unless there are many thousands, or more than a batch of blank ones. `graph` knows them then."""
    pages = islice(graph.client.pages("?node", selection.pattern("?node")), _PAGES_TO_SAMPLE)
    blank = islice(
        _blank_batches(selection.pattern, _count_blank(graph, selection.pattern), lambda: graph), 1
    )
    found = chain(selection.others, *pages, *(map(graph.term, nodes) for _, nodes in blank))
    return list(dict.fromkeys(found))


class Batches:
    """The graph of a batch numbers the terms of the files as `home` does. Its other numbers are its own."""

    def __init__(self, home: StoreGraph) -> None:
        self.home = home
        self._terms = list(home.table.terms)
        self._renew()

    def of(self, selection: Selection) -> Iterator[Batch]:
        """Each node that is found comes once. Only the end proves that none was missed."""
        yield from self.of_terms(selection.others, self.home)
        is_whole = True
        for page in self.home.client.pages("?node", selection.pattern("?node")):
            readable = list(filter(_can_be_read, page))
            is_whole &= len(readable) == len(page)
            yield from self.of_terms(readable)
        yield from self._blank_batches(selection)
        if not is_whole:
            raise OutOfBudgetError("unnamed")

    def of_terms(self, terms: Sequence[Term], graph: StoreGraph | None = None) -> Iterator[Batch]:
        for start in range(0, len(terms), BATCH):
            its = self._light_graph() if graph is None else graph
            yield Batch(its, set(map(its.table.number, terms[start : start + BATCH])))

    def _blank_batches(self, selection: Selection) -> Iterator[Batch]:
        """Blank nodes are slow to read, and have often come with those of another selection."""
        if not (size := _count_blank(self.home, selection.pattern)):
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
        if self.home.client.rows_read - self._rows_before > MOST_KEPT_ROWS:
            self._renew()
        return self._graph

    def _renew(self) -> None:
        files = copy.copy(self.home.files)
        files.table = TermTable()
        files.table.number_all(self._terms)
        self._graph, self._rows_before = self.home.afresh(files), self.home.client.rows_read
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
        return steps + f" FILTER(isIRI({key}))" + "".join(f" FILTER(isBlank({each}))" for each in stops[1:-1])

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


def _count_blank(graph: StoreGraph, pattern: Pattern) -> int:
    return graph.client.count("?node", f"{pattern('?node')} FILTER(isBlank(?node))")


def _blank_neighbours(reader: Reader, node: Term) -> Iterator[Term]:
    for side in (Side(node, False), Side(node, True)):
        for predicate in reader.sizes(side):
            yield from filter(is_blank, reader.ends(Run(*side, predicate)))


def _blank_batches(pattern: Pattern, missing: int, graph: Callable[[], StoreGraph]) -> Iterator[Batch]:
    """Blank nodes have no key to page by, so many of them are paged by the keys of their handles."""
    used: list[_Handle] = []

    def left(node: str) -> str:
        done = (f" FILTER NOT EXISTS {{ {h.pattern(node, f'?done{n}')} }}" for n, h in enumerate(used))
        return f"{pattern(node)} FILTER(isBlank({node})){''.join(done)}"

    while missing > 0:
        handle = _best_handle(graph(), left) if missing > BATCH else None
        for batch in _by_handle(handle, left, graph) if handle else [_found(graph(), left)]:
            missing -= len(batch.nodes)
            yield batch
        if handle is None:
            break
        used.append(handle)
    if missing:
        raise PartialReplyError


def _best_handle(graph: StoreGraph, pattern: Pattern) -> _Handle | None:
    """The one with the most keys, which leaves the fewest nodes to a key."""
    client, nodes = graph.client, pattern("?node")
    by_value = (
        f"{{ SELECT ?p (COUNT(DISTINCT ?hook) AS ?n) WHERE {{ {nodes} ?node ?p ?hook"
        " FILTER(!isBlank(?hook)) } GROUP BY ?p }"
    )
    keys = {_Handle(height=height): 0 for height in range(1, _FURTHEST_ANCHOR + 1)}
    keys = {each: client.count("?hook", f"{nodes} {each.pattern('?node', '?hook')}") for each in keys}
    keys |= {_Handle(p): integer(n) for p, n in sorted(client.select("?p ?n", by_value)) if can_be_written(p)}
    best = max(keys, key=keys.__getitem__)
    return best if keys[best] else None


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
