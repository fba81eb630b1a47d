"""Which parts of a graph a computation has read, and so which edits can change its result."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from shapefit_core.rdf.graph.adjacency import Edges, Numbers
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple

_READS_BETWEEN_POLLS = 100


class WatchedGraph(Graph):
    """The same graph, which notes what is read from it.

    Which predicates occur, and which have literal values, is not noted: see `has_same_predicates`. Nor
    is how often they do, on which no answer may depend.
    """

    def __init__(self, graph: Graph, poll: Callable[[], object]) -> None:
        """`poll` is called as reading goes on, since one step over all nodes can take long."""
        self.__dict__.update(graph.__dict__)
        self.reads = Reads(graph, poll)
        self.outgoing = self.reads.outgoing.__getitem__
        self.incoming = self.reads.incoming.__getitem__

    def node(self, term: Term) -> int | None:
        self.reads.looked_up.add(term)
        return super().node(term)

    def edges_from(
        self, nodes: Sequence[int], predicates: Sequence[Term], inverse: bool
    ) -> NDArray[np.int64]:
        self.reads.scanned.update(predicates)
        return super().edges_from(nodes, predicates, inverse)

    def subjects_of(self, predicate: Term) -> set[int]:
        self.reads.scanned.add(predicate)
        return super().subjects_of(predicate)

    def objects_of(self, predicate: Term) -> set[int]:
        self.reads.scanned.add(predicate)
        return super().objects_of(predicate)

    def nodes(self) -> set[int]:
        self.reads.everything = True
        return super().nodes()

    def rows(self) -> Numbers:
        self.reads.everything = True
        return super().rows()


class Reads:
    def __init__(self, graph: Graph, poll: Callable[[], object]) -> None:
        self._numbers = graph.table.numbers
        self.outgoing = _SeenEdges(graph.outgoing, poll)
        self.incoming = _SeenEdges(graph.incoming, poll)
        self.looked_up: set[Term] = set()
        self.scanned: set[Term] = set()
        self.everything = False

    def include_any(self, triples: Iterable[Triple]) -> bool:
        """Whether adding or removing one of `triples` could change something that was read."""
        return any(
            self.everything
            or predicate in self.scanned
            or subject in self.looked_up
            or object_ in self.looked_up
            or self._numbers.get(subject) in self.outgoing
            or self._numbers.get(object_) in self.incoming
            for subject, predicate, object_ in triples
        )


class _SeenEdges(dict[int, Edges]):
    """Only the first read of a node runs any Python, so watching does not slow a search down."""

    def __init__(self, read: Callable[[int], Edges], poll: Callable[[], object]) -> None:
        self._read, self._poll = read, poll

    def __missing__(self, node: int) -> Edges:
        if len(self) % _READS_BETWEEN_POLLS == 0:
            self._poll()
        edges = self[node] = self._read(node)
        return edges


def has_same_predicates(one: Graph, other: Graph) -> bool:
    return (
        one.predicates.keys() == other.predicates.keys()
        and one.literal_predicates.keys() == other.literal_predicates.keys()
    )
