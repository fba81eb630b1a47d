"""One direction of a graph's index: sorted arrays, decoded a node at a time as they are asked for."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
from numpy.typing import NDArray

from shapefit_core.rdf.terms import Term, TermTable

Edges = Mapping[Term, tuple[int, ...]]
Numbers = NDArray[np.int32]

NO_EDGES: Edges = MappingProxyType({})


class Adjacency(dict[int, Edges]):
    """`adjacency[node]` maps predicates to neighbours. A *run* is the edges of one node and predicate."""

    def __init__(self, table: TermTable, starts: Numbers, predicates: Numbers, ends: Numbers) -> None:
        """Index distinct edges, which are sorted by start and then by predicate."""
        opens_run = np.ones(len(starts), dtype=bool)
        opens_run[1:] = (starts[1:] != starts[:-1]) | (predicates[1:] != predicates[:-1])
        self._table = table
        self._run_nodes = starts[opens_run]
        self._run_predicates = predicates[opens_run]
        runs_per_node = np.bincount(self._run_nodes + 1, minlength=1)
        # Indexing a memoryview gives Python integers, several times faster than indexing an array.
        self._first_run = np.cumsum(runs_per_node, dtype=np.int32).data
        self._first_edge = np.append(np.flatnonzero(opens_run), len(starts)).astype(np.int32).data
        self._predicate_of_run = self._run_predicates.data
        self._ends = np.ascontiguousarray(ends).data

    def __missing__(self, node: int) -> Edges:
        if node + 1 >= len(self._first_run):
            return NO_EDGES
        terms, predicate, first, ends = (
            self._table.terms,
            self._predicate_of_run,
            self._first_edge,
            self._ends,
        )
        edges = self[node] = {
            terms[predicate[run]]: tuple(ends[first[run] : first[run + 1]])
            for run in range(self._first_run[node], self._first_run[node + 1])
        } or NO_EDGES
        return edges

    def nodes(self, predicate: int | None = None) -> list[int]:
        """The nodes that have an edge by `predicate`, or any edge."""
        if predicate is None:
            return list(np.unique(self._run_nodes).tolist())
        return list(self._run_nodes[self._run_predicates == predicate].tolist())

    def edges(self) -> Numbers:
        """Every edge, as a row of start, predicate and end."""
        lengths = np.diff(np.asarray(self._first_edge))
        starts, predicates = np.repeat(self._run_nodes, lengths), np.repeat(self._run_predicates, lengths)
        return np.column_stack([starts, predicates, np.asarray(self._ends)])
