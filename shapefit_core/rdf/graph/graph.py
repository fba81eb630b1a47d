"""An immutable, indexed RDF graph. Nodes are numbers from a `TermTable`; predicates are terms."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import filterfalse
from types import MappingProxyType

import numpy as np
from numpy.typing import NDArray

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Successors
from shapefit_core.rdf.graph.adjacency import (
    Adjacency,
    Edges,
    Ends,
    Numbers,
    as_objects,
    distinct,
    sorted_rows,
)
from shapefit_core.rdf.graph.column import MANY_NODES, Column, as_array
from shapefit_core.rdf.terms import Term, TermTable, Triple, is_literal

#: Past this many edited nodes, copying the overlay on each edit costs more than a fresh index.
_MOST_OVERLAID_NODES = 4096
#: Only literals start with a character, their quote, that sorts before this one.
_AFTER_EVERY_LITERAL = "#"


class Graph:
    """A packed index, and an overlay of the nodes that `changed` has touched since it was built.

    A triple may be stated several times. It occurs once, and stays until each statement is removed.
    """

    #: `outgoing(node)` maps predicates to objects, and `incoming(node)` maps them to subjects.
    outgoing: Callable[[int], Edges]
    incoming: Callable[[int], Edges]
    #: Whether the triples are in a store, so that no pass over all of them can be made.
    is_remote = False
    #: The predicates that a store has in place of `rdf:type` and `rdfs:subClassOf`.
    aliases: Mapping[Term, Term] = MappingProxyType({})

    def __init__(self, table: TermTable, rows: Numbers) -> None:
        """Index `rows` of subject, predicate and object numbers."""
        rows = sorted_rows(rows)
        differs = rows[1:] != rows[:-1]
        is_first = np.ones(len(rows), dtype=bool)
        is_first[1:] = differs[:, 0] | differs[:, 1] | differs[:, 2]
        repeats, rows = rows[~is_first], rows[is_first]
        predicates, objects = rows[:, 1], rows[:, 2]

        used = distinct(rows)
        numbers = used.tolist()
        terms, alone = np.empty((2, rows.max(initial=0) + 1), dtype=object)
        terms[used] = as_objects(map(table.terms.__getitem__, numbers))
        alone[used] = as_objects(zip(numbers))
        literals = np.zeros(len(terms), dtype=bool)
        literals[used] = terms[used] < _AFTER_EVERY_LITERAL

        self.table = table
        #: The number of triples of each predicate that has any.
        self.predicates = _count_terms(table, predicates)
        #: The same, counting only triples whose object is a literal.
        self.literal_predicates = _count_terms(table, predicates[literals[objects]])
        self._repeats: Counter[tuple[int, ...]] = Counter(map(tuple, repeats.tolist()))
        self._forwards = Adjacency(rows, terms, alone)
        self._backwards = Adjacency(sorted_rows(rows[:, ::-1]), terms, alone)
        self._set_overlays({}, {})

    @staticmethod
    def of(triples: Iterable[Triple], table: TermTable | None = None) -> Graph:
        table = table or TermTable()
        numbers = [table.number(term) for triple in triples for term in triple]
        return Graph(table, np.array(numbers, dtype=np.int32).reshape(-1, 3))

    def __len__(self) -> int:
        return self.predicates.total()

    def __iter__(self) -> Iterator[Triple]:
        terms = self.table.terms
        return ((terms[s], terms[p], terms[o]) for s, p, o in self.rows().tolist())

    def term(self, node: int) -> Term:
        return self.table.terms[node]

    def node(self, term: Term) -> int | None:
        """The number of `term`, if it is the subject or object of a triple."""
        node = self.table.numbers.get(term)
        return node if node is not None and (self.outgoing(node) or self.incoming(node)) else None

    def nodes(self) -> set[int]:
        return self._starts(self._forwards, self._new_outgoing) | self._starts(
            self._backwards, self._new_incoming
        )

    def has(self, triple: Triple) -> bool:
        subject, object_ = (self.table.numbers.get(term) for term in triple[::2])
        if subject is None or object_ is None:
            return False
        objects = self.objects(subject, triple[1])
        if len(objects) >= MANY_NODES and len(subjects := self.subjects(triple[1], object_)) < len(objects):
            return subject in subjects
        return object_ in objects

    def used(self, predicates: Iterable[Term], with_literals: bool = False) -> set[Term]:
        """Those of `predicates` that have a triple, or one whose object is a literal."""
        return set(
            filter((self.literal_predicates if with_literals else self.predicates).__contains__, predicates)
        )

    def may_use(self, predicate: Term) -> bool:
        """False only where it is known at no cost that `predicate` has no triple."""
        return predicate in self.predicates

    def some_subjects(self, predicate: Term, objects: Collection[int]) -> set[int]:
        """Those of any of `objects`. Of very many, a store gives a part."""
        return set[int]().union(*(self.subjects(predicate, object_) for object_ in objects))

    def has_several(self, node: int, predicate: Term, inverse: bool) -> bool:
        """Objects, or subjects. A store does not read many, and says no of a node that it cannot name."""
        return len((self.incoming if inverse else self.outgoing)(node).get(predicate, ())) > 1

    def neighbours(self, node: int) -> Iterable[tuple[int, ...]]:
        """By each predicate, either way. A store leaves out those of which there are many."""
        return (*self.outgoing(node).values(), *self.incoming(node).values())

    def reading(self, budget: Budget, most_reads: float | None = None) -> AbstractContextManager[None]:
        """In this block, a store is read within `budget`, and only up to a cap."""
        return nullcontext()

    def expect(self, terms: Iterable[Term], goes_back: bool = False) -> None:
        """Has a store read these with whatever it is asked next, and perhaps incoming triples from now on."""

    def prefetch(self, nodes: Iterable[int], predicates: Iterable[Term] = (), inverse: bool = False) -> None:
        """Has a store read the predicates of `nodes` in few requests, and their ends by `predicates`."""

    def objects(self, subject: int, predicate: Term) -> tuple[int, ...]:
        return self.outgoing(subject).get(predicate, ())

    def subjects(self, predicate: Term, object_: int) -> tuple[int, ...]:
        return self.incoming(object_).get(predicate, ())

    def neighbours_by(self, predicate: Term, inverse: bool = False) -> Mapping[int, Sequence[int]]:
        """Each node's objects by `predicate`, or its subjects, found as they are asked for."""
        if (packed := self._bare_index(inverse)) is not None:
            return Ends(packed, self.table.numbers.get(predicate, -1))
        return Successors(self.incoming if inverse else self.outgoing, predicate)

    def column(self, predicate: Term, nodes: Collection[int], inverse: bool = False) -> Column:
        """The objects by `predicate` of all of `nodes`, or their subjects."""
        if len(nodes) >= MANY_NODES and (packed := self._bare_index(inverse)) is not None:
            return packed.column(self.table.numbers.get(predicate, -1), as_array(nodes))
        read = self.incoming if inverse else self.outgoing
        return Column.of({node: read(node).get(predicate, ()) for node in nodes})

    def predicates_at(self, nodes: Collection[int], inverse: bool = False) -> set[Term]:
        """Those that one of `nodes` is a subject of, or an object."""
        if len(nodes) >= MANY_NODES and (packed := self._bare_index(inverse)) is not None:
            return set(map(self.term, packed.predicates_at(as_array(nodes))))
        return set[Term]().union(*map(self.incoming if inverse else self.outgoing, nodes))

    def edges_from(
        self, nodes: Sequence[int], predicates: Sequence[Term], inverse: bool
    ) -> NDArray[np.int64]:
        """Rows of one of `nodes`, the index of one of `predicates`, and its object (or its subject)."""
        if not predicates:
            return np.empty((0, 3), np.int64)
        packed, overlay = (
            (self._backwards, self._new_incoming) if inverse else (self._forwards, self._new_outgoing)
        )
        number = self.table.numbers
        edited = [
            (node, number[predicate], end)
            for node in overlay.keys() & (nodes if overlay else ())
            for predicate, ends in overlay[node].items()
            for end in ends
        ]
        unedited = packed.edges_from(list(filterfalse(overlay.__contains__, nodes)) if overlay else nodes)
        rows = np.concatenate([unedited, np.array(edited, np.int64).reshape(-1, 3)])
        wanted = np.array([number[predicate] for predicate in predicates])
        order = wanted.argsort()
        indices = order.take(wanted[order].searchsorted(rows[:, 1]), mode="clip")
        is_wanted = wanted[indices] == rows[:, 1]
        rows[:, 1] = indices
        return rows.compress(is_wanted, axis=0)

    def subjects_of(self, predicate: Term) -> set[int]:
        return self._starts(self._forwards, self._new_outgoing, predicate)

    def objects_of(self, predicate: Term) -> set[int]:
        return self._starts(self._backwards, self._new_incoming, predicate)

    def rows(self) -> Numbers:
        """Each triple once, as a row of numbers."""
        packed, number = self._forwards.edges, self.table.numbers
        edited = [
            (subject, number[predicate], object_)
            for subject, edges in self._new_outgoing.items()
            for predicate, objects in edges.items()
            for object_ in objects
        ]
        kept = packed[~np.isin(packed[:, 0], as_array(self._new_outgoing), kind="table")]
        return np.concatenate([kept, np.array(edited, dtype=np.int32).reshape(-1, 3)])

    def changed(self, added: Iterable[Triple] = (), removed: Iterable[Triple] = ()) -> Graph:
        """This graph after an edit, at a cost that depends on the edit and not on the graph."""
        difference = Counter(added)
        difference.subtract(removed)
        graph = copy.copy(self)
        graph.predicates = self.predicates.copy()
        graph.literal_predicates = self.literal_predicates.copy()
        graph._repeats = self._repeats.copy()
        forwards, backwards = _Patch(self.outgoing), _Patch(self.incoming)
        for triple, times in difference.items():
            row = subject, _, object_ = tuple(map(self.table.number, triple))
            predicate = triple[1]
            was_present = object_ in forwards.ends(subject, predicate)
            statements = was_present + graph._repeats.pop(row, 0) + times
            if statements > 1:
                graph._repeats[row] = statements - 1
            if (statements > 0) != was_present:
                forwards.toggle(subject, predicate, object_)
                backwards.toggle(object_, predicate, subject)
                sign = -1 if was_present else 1
                graph.predicates[predicate] += sign
                graph.literal_predicates[predicate] += sign * is_literal(triple[2])
        graph.predicates, graph.literal_predicates = +graph.predicates, +graph.literal_predicates
        graph._set_overlays(self._new_outgoing | forwards.edges(), self._new_incoming | backwards.edges())
        if len(graph._new_outgoing) + len(graph._new_incoming) <= _MOST_OVERLAID_NODES:
            return graph
        return Graph(self.table, graph._stated_rows())

    def joined(self, rows: Numbers) -> Graph:
        """With `rows` as well. A few of them go into the overlay, so that the index is shared."""
        if 2 * len(rows) > _MOST_OVERLAID_NODES:
            return Graph(self.table, np.concatenate([self._stated_rows(), rows]))
        terms = self.table.terms
        return (
            self.changed((terms[s], terms[p], terms[o]) for s, p, o in rows.tolist()) if len(rows) else self
        )

    def subjects_beyond(self, part: Graph) -> set[int]:
        """The nodes that have more triples here than in `part`, all of whose triples are here too."""
        if self._forwards is part._forwards:
            edges = ((node, its, part.outgoing(node)) for node, its in self._new_outgoing.items())
            return {n for n, its, old in edges if sum(map(len, its.values())) > sum(map(len, old.values()))}
        here = np.bincount(self.rows()[:, 0])
        return set(np.flatnonzero(here > np.bincount(part.rows()[:, 0], minlength=len(here))).tolist())

    def _stated_rows(self) -> Numbers:
        repeats = np.array(list(self._repeats.elements()), dtype=np.int32).reshape(-1, 3)
        return np.concatenate([self.rows(), repeats])

    def _bare_index(self, inverse: bool) -> Adjacency | None:
        """None where edits, or someone who watches what is read, stand before the packed index."""
        read, packed = (self.incoming, self._backwards) if inverse else (self.outgoing, self._forwards)
        return packed if read == packed.__getitem__ else None

    def _set_overlays(self, outgoing: dict[int, Edges], incoming: dict[int, Edges]) -> None:
        self._new_outgoing, self._new_incoming = outgoing, incoming
        self.outgoing = _overlaid(self._forwards, outgoing)
        self.incoming = _overlaid(self._backwards, incoming)

    def _starts(
        self, packed: Adjacency, overlay: dict[int, Edges], predicate: Term | None = None
    ) -> set[int]:
        if predicate is None:
            return set(packed.nodes()).difference(overlay) | {node for node in overlay if overlay[node]}
        if predicate not in self.predicates:
            return set()
        untouched = set(packed.nodes(self.table.numbers[predicate])).difference(overlay)
        return untouched | {node for node, edges in overlay.items() if predicate in edges}


class _Patch:
    """The runs that one edit touches in one direction, held as ordered sets while they change."""

    def __init__(self, before: Callable[[int], Edges]) -> None:
        self._before = before
        self._runs: dict[int, dict[Term, dict[int, None]]] = {}

    def ends(self, node: int, predicate: Term) -> dict[int, None]:
        runs = self._runs.setdefault(node, {})
        if predicate not in runs:
            runs[predicate] = dict.fromkeys(self._before(node).get(predicate, ()))
        return runs[predicate]

    def toggle(self, node: int, predicate: Term, end: int) -> None:
        ends = self.ends(node, predicate)
        if end in ends:
            del ends[end]
        else:
            ends[end] = None

    def edges(self) -> dict[int, Edges]:
        return {
            node: {name: tuple(ends) for name, ends in {**self._before(node), **runs}.items() if ends}
            for node, runs in self._runs.items()
        }


def _overlaid(packed: Adjacency, overlay: dict[int, Edges]) -> Callable[[int], Edges]:
    if not overlay:
        return packed.__getitem__
    return lambda node: overlay[node] if node in overlay else packed[node]


def _count_terms(table: TermTable, numbers: Numbers) -> Counter[Term]:
    counts = np.bincount(numbers)
    return Counter({table.terms[number]: int(counts[number]) for number in np.flatnonzero(counts).tolist()})
