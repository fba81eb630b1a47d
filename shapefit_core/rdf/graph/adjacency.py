"""One direction of a graph's index: runs of neighbours, made into a mapping when first asked for."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType

import numpy as np
from numpy.typing import NDArray

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.graph.column import Column
from shapefit_core.rdf.terms import Term

Edges = Mapping[Term, tuple[int, ...]]
Numbers = NDArray[np.int32]
Objects = NDArray[np.object_]

NO_EDGES: Edges = MappingProxyType({})


class Adjacency(dict[int, Edges]):
    """`adjacency[node]` maps predicates to neighbours. A *run* is the edges of one node and predicate."""

    def __init__(self, edges: Numbers, terms: Objects, alone: Objects) -> None:
        """Index distinct, sorted rows of start, predicate and end.

        `terms[predicate]` is its term, and `alone[node]` is `(node,)`, which all runs of one edge share.
        """
        starts, predicates, ends = edges.T
        opens_run = np.ones(len(edges), dtype=bool)
        opens_run[1:] = (starts[1:] != starts[:-1]) | (predicates[1:] != predicates[:-1])
        first_edges = np.flatnonzero(opens_run)
        lengths = np.diff(first_edges, append=len(edges))
        is_long = lengths > 1
        in_long_runs = tuple(ends[np.repeat(is_long, lengths)].tolist())
        stops = np.cumsum(lengths[is_long]).tolist()
        runs = alone[ends[first_edges]]
        runs[is_long] = as_objects(map(in_long_runs.__getitem__, map(slice, [0, *stops], stops)))

        self.edges = edges
        self._run_nodes, self._run_predicates = starts[first_edges], predicates[first_edges]
        # Indexing a memoryview gives Python integers, several times faster than indexing an array.
        self._first_run = np.cumsum(np.bincount(self._run_nodes + 1, minlength=1), dtype=np.int32).data
        self._run_terms: list[Term] = terms[self._run_predicates].tolist()
        self._run_ends: list[tuple[int, ...]] = runs.tolist()

    def __missing__(self, node: int) -> Edges:
        try:
            first, last = self._first_run[node], self._first_run[node + 1]
        except IndexError:
            return NO_EDGES
        # This is the innermost step of every search, and passing `strict` would slow it by a third.
        edges = self[node] = dict(zip(self._run_terms[first:last], self._run_ends[first:last])) or NO_EDGES  # noqa: B905
        return edges

    def edges_from(self, nodes: Sequence[int]) -> Numbers:
        """The rows that start at `nodes`."""
        starts = np.array(nodes, np.intp)
        firsts = self._first_edge.take(starts, mode="clip")
        lengths = self._first_edge.take(starts + 1, mode="clip") - firsts
        shifts = np.repeat(firsts - (lengths.cumsum() - lengths), lengths)
        rows: Numbers = self.edges.take(shifts + np.arange(len(shifts)), axis=0)
        return rows

    @cached_property
    def _first_edge(self) -> NDArray[np.intp]:
        return np.cumsum(np.bincount(self.edges[:, 0] + 1, minlength=1))

    def nodes(self, predicate: int | None = None) -> list[int]:
        """The nodes that have an edge by `predicate`, or any edge."""
        if predicate is None:
            return list(np.flatnonzero(np.diff(self._first_run)).tolist())
        return list(self._run_nodes[self._run_predicates == predicate].tolist())

    def predicates_at(self, nodes: Numbers) -> list[int]:
        return list(distinct(self._run_predicates[np.isin(self._run_nodes, nodes)]).tolist())

    def column(self, predicate: int, nodes: Numbers) -> Column:
        predicates, starts, ends = self._by_predicate
        low, high = predicates.searchsorted(np.array([predicate, predicate + 1], dtype=np.int32))
        first, last = (starts[low:high].searchsorted(nodes, side) for side in ("left", "right"))
        counts = last - first
        rows = np.repeat(low + last - counts.cumsum(), counts) + np.arange(counts.sum())
        return Column(nodes, counts, ends[rows])

    @cached_property
    def _by_predicate(self) -> tuple[Numbers, Numbers, Numbers]:
        order = self.edges[:, 1].argsort(kind="stable")
        return self.edges[order, 1], self.edges[order, 0], self.edges[order, 2]


class Ends(dict[int, tuple[int, ...]]):
    """`ends[node]` is `adjacency[node].get(predicate, ())`, without decoding the node's other edges."""

    def __init__(self, adjacency: Adjacency, predicate: int) -> None:
        self._index = adjacency._first_run, adjacency._run_predicates.data, adjacency._run_ends, predicate

    def __missing__(self, node: int) -> tuple[int, ...]:
        first_run, predicates, run_ends, predicate = self._index
        try:
            last = first_run[node + 1]
        except IndexError:
            return ()
        run = bisect_left(predicates, predicate, first_run[node], last)
        ends = self[node] = run_ends[run] if run < last and predicates[run] == predicate else ()
        return ends


def sorted_rows(rows: Numbers) -> Numbers:
    """Sorting one number for each row is several times faster, wherever a row fits into one."""
    predicates = distinct(rows[:, 1])
    nodes = int(rows.max(initial=0)) + 1
    if nodes * nodes * len(predicates) >= 2**63:
        return rows[np.lexsort(rows.T[::-1])]
    ranks = np.zeros(nodes, dtype=np.int64)
    ranks[predicates] = np.arange(len(predicates))
    keys = (rows[:, 0].astype(np.int64) * len(predicates) + ranks[rows[:, 1]]) * nodes + rows[:, 2]
    keys.sort()
    runs, ends = np.divmod(keys, nodes)
    starts, places = np.divmod(runs, len(predicates))
    return np.stack([starts, predicates[places], ends], axis=1, dtype=np.int32)


def distinct(numbers: Numbers) -> NDArray[np.intp]:
    """Like `np.unique`, without sorting."""
    return np.flatnonzero(np.bincount(numbers.ravel()))


def as_objects(values: Iterable[object]) -> Objects:
    return np.fromiter(values, dtype=object)
