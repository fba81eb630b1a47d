"""A store and the files' own triples as one `Graph`, so that no algorithm knows which it has."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.common.memo import Memo, cached_property
from shapefit_core.rdf.graph.adjacency import Numbers
from shapefit_core.rdf.graph.column import Column
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.store.client import Client, can_be_written, reading, written
from shapefit_core.rdf.store.endpoint import Endpoint, StoreError
from shapefit_core.rdf.store.reader import HUB, Reader, Run, Side
from shapefit_core.rdf.terms import Term, Triple, is_literal
from shapefit_core.rdf.vocabulary import RDF, RDFS

_MOST_SAMPLED = 2000


class StoreGraph(Graph):
    """Reads what it is asked about, and what is near. Methods raise `OutOfBudgetError` or `StoreError`.

    Do the work inside `with graph.reading(budget)`. Call `prefetch` before going through many nodes.
    What would pass over the whole graph stops the work, with the cause `everything`: ask `client` instead.
    `rdf:type` and `rdfs:subClassOf` are other names for the predicates in `aliases`.
    """

    is_remote = True

    def __init__(self, files: Graph, reader: Reader, aliases: Mapping[Term, Term]) -> None:
        self.table, self.files, self.reader, self.aliases = files.table, files, reader, aliases
        self.client = reader.client
        self._sides = Memo(partial(_Edges, self, False)), Memo(partial(_Edges, self, True))
        self.outgoing, self.incoming = (each.__getitem__ for each in self._sides)

    @staticmethod
    def open(
        endpoint: Endpoint, files: Graph, prefixes: Prefixes, client: Client | None = None
    ) -> StoreGraph:
        """Sends nothing yet."""
        names = {RDF.type: endpoint.type_predicate, RDFS.subClassOf: endpoint.subclass_predicate}
        meant = {usual: _predicate(name, prefixes) if name else usual for usual, name in names.items()}
        aliases = {usual: own for usual, own in meant.items() if usual != own}
        return StoreGraph(files, Reader(client or Client(endpoint), set(meant.values())), aliases)

    def afresh(self, files: Graph | None = None) -> StoreGraph:
        """With nothing read yet, on the same connection. `files` may bring a new term table."""
        class_predicates = {self.aliases.get(each, each) for each in (RDF.type, RDFS.subClassOf)}
        return self.over(self.files if files is None else files, Reader(self.client, class_predicates))

    def again(self) -> StoreGraph:
        """Afresh, and set to read in few requests what this graph was asked about."""
        fresh = self.afresh()
        asked = [edges for each_way in self._sides for edges in each_way.values()]
        runs = (Run(*edges.side, predicate) for edges in asked for predicate in edges.asked)
        fresh.reader.read_like(self.reader, (edges.side for edges in asked), runs)
        return fresh

    def over(self, files: Graph, reader: Reader | None = None) -> StoreGraph:
        """With other files, of any term table, and all that has been read."""
        return StoreGraph(files, reader or self.reader, self.aliases)

    def written(self, predicate: Term) -> str:
        """For a query."""
        return written(self.aliases.get(predicate, predicate))

    def reading(self, budget: Budget, most_reads: float | None = None) -> AbstractContextManager[None]:
        return reading(budget, most_reads)

    def expect(self, terms: Iterable[Term], goes_back: bool = False) -> None:
        self.reader.expect(terms, goes_back)

    def prefetch(self, nodes: Iterable[int], predicates: Iterable[Term] = (), inverse: bool = False) -> None:
        terms = sorted(map(self.term, nodes))
        self.reader.read_sides(Side(term, inverse) for term in terms)
        names = {self.aliases.get(predicate, predicate) for predicate in predicates}
        sides = [(term, self.reader.sizes(Side(term, inverse))) for term in terms] if names else []
        self.reader.read_runs(
            Run(term, inverse, name) for term, its in sides for name in its if name in names
        )

    def node(self, term: Term) -> int | None:
        node = self.table.number(term)
        return (
            node if self.files.node(term) is not None or self.outgoing(node) or self.incoming(node) else None
        )

    def has(self, triple: Triple) -> bool:
        return self.table.number(triple[2]) in self.objects(self.table.number(triple[0]), triple[1])

    def used(self, predicates: Iterable[Term], with_literals: bool = False) -> set[Term]:
        predicates = list(predicates)
        found = self.files.used(predicates, with_literals)
        asked = sorted(each for each in predicates if each not in found and can_be_written(each))
        matches = self.reader.uses([self.aliases.get(each, each) for each in asked], with_literals)
        return found | {each for each, has_match in zip(asked, matches, strict=True) if has_match}

    def may_use(self, predicate: Term) -> bool:
        return True

    def some_subjects(self, predicate: Term, objects: Collection[int]) -> set[int]:
        self.prefetch(objects, (), inverse=True)
        own = self.aliases.get(predicate, predicate)
        runs = [Run(term, True, own) for term in sorted(map(self.term, objects))]
        if sum(self.reader.sizes(Side(run.node, True)).get(own, 0) for run in runs) > _MOST_SAMPLED:
            return set(map(self.table.number, self.reader.some_ends(runs, _MOST_SAMPLED)))
        self.prefetch(objects, [predicate], inverse=True)
        return super().some_subjects(predicate, objects)

    def has_several(self, node: int, predicate: Term, inverse: bool) -> bool:
        try:
            sizes = self.reader.sizes(Side(self.term(node), inverse))
            is_hub = sizes.get(self.aliases.get(predicate, predicate), 0) > HUB
            return is_hub or super().has_several(node, predicate, inverse)
        except OutOfBudgetError as stop:
            if stop.cause != "unnamed":
                raise
            return False

    def neighbours(self, node: int) -> Iterator[tuple[int, ...]]:
        term = self.term(node)
        for inverse, edges in (
            () if is_literal(term) else enumerate((self.outgoing(node), self.incoming(node)))
        ):
            sizes = self.reader.sizes(Side(term, bool(inverse)))
            yield from (edges[predicate] for predicate in edges if sizes.get(predicate, 0) <= HUB)

    def column(self, predicate: Term, nodes: Collection[int], inverse: bool = False) -> Column:
        self.prefetch(nodes, [predicate], inverse)
        return super().column(predicate, nodes, inverse)

    def predicates_at(self, nodes: Collection[int], inverse: bool = False) -> set[Term]:
        self.prefetch(nodes, (), inverse)
        return super().predicates_at(nodes, inverse)

    def edges_from(
        self, nodes: Sequence[int], predicates: Sequence[Term], inverse: bool
    ) -> NDArray[np.int64]:
        if not predicates:
            return np.empty((0, 3), np.int64)
        self.prefetch(nodes, predicates, inverse)
        read, indices = self.incoming if inverse else self.outgoing, {p: i for i, p in enumerate(predicates)}
        rows = [
            (node, indices[predicate], end)
            for node in nodes
            for predicate in (*read(node), *self.aliases)
            if predicate in indices
            for end in read(node).get(predicate, ())
        ]
        return np.array(rows, np.int64).reshape(-1, 3)

    def changed(self, added: Iterable[Triple] = (), removed: Iterable[Triple] = ()) -> Graph:
        return self.over(self.files.changed(added, removed))

    def joined(self, rows: Numbers) -> Graph:
        return self.over(self.files.joined(rows))

    def _bare_index(self, inverse: bool) -> None:
        return None

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise OutOfBudgetError("everything")

    nodes = rows = subjects_of = objects_of = subjects_beyond = _refuse

    @cached_property
    def predicates(self) -> Counter[Term]:  # type: ignore[override]
        self._refuse()

    @cached_property
    def literal_predicates(self) -> Counter[Term]:  # type: ignore[override]
        self._refuse()


class _Edges(Mapping[Term, tuple[int, ...]]):
    """One side of a node. Its predicates are read when first needed, and so is each one's run."""

    def __init__(self, graph: StoreGraph, inverse: bool, node: int) -> None:
        self._graph, self.side = graph, Side(graph.term(node), inverse)
        self._in_files = (graph.files.incoming if inverse else graph.files.outgoing)(node)
        self.asked: dict[Term, tuple[int, ...]] = {}

    @cached_property
    def _predicates(self) -> dict[Term, None]:
        aliases = self._graph.aliases
        stored = (each for each in self._graph.reader.sizes(self.side) if each not in aliases)
        return dict.fromkeys(sorted([*stored, *(aliases.get(each, each) for each in self._in_files)]))

    def __getitem__(self, predicate: Term) -> tuple[int, ...]:
        graph = self._graph
        predicate = graph.aliases.get(predicate, predicate)
        if predicate not in self.asked:
            if predicate not in self._predicates:
                raise KeyError(predicate)
            names = [predicate, *(usual for usual, own in graph.aliases.items() if own == predicate)]
            stored = map(graph.table.number, graph.reader.ends(Run(*self.side, predicate)))
            in_files = (end for name in names for end in self._in_files.get(name, ()))
            graph.table.number(predicate)
            self.asked[predicate] = tuple(dict.fromkeys([*in_files, *stored]))
        return self.asked[predicate]

    def __contains__(self, predicate: object) -> bool:
        return self._graph.aliases.get(str(predicate), predicate) in self._predicates

    def __iter__(self) -> Iterator[Term]:
        return iter(self._predicates)

    def __len__(self) -> int:
        return len(self._predicates)


def _predicate(name: str, prefixes: Prefixes) -> Term:
    is_in_full = "://" in name or name.startswith(("<", "urn:"))
    term = Prefixes().expand(f"<{name.strip('<>')}>") if is_in_full else prefixes.expand(name)
    if not term or not can_be_written(term):
        raise StoreError(f"The predicate {name!r} is neither an IRI nor a name with a prefix of the files.")
    return term
