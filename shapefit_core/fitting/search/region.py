"""All that the examples can reach, with the nodes numbered from 0 and the edges in arrays."""

from collections.abc import Collection, Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from shapefit_core.common.budget import GAPS, Budget, OutOfBudgetError
from shapefit_core.common.memo import cached_property
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.search.bits import Places, Relation, as_integer
from shapefit_core.fitting.shape import Atom, Step
from shapefit_core.fitting.structure import EdgeRows, Structure


class Region:
    def __init__(self, structure: Structure, examples: Examples, budget: Budget) -> None:
        self._structure, self._budget = structure, budget
        #: The number that each node has here.
        self.places = dict(zip(dict.fromkeys(examples.nodes), count()))
        self._unread = list(self.places)
        self._edges: list[EdgeRows] = []

    def __len__(self) -> int:
        return len(self.places)

    def read(self, most: float) -> bool:
        """Whether the examples reach no more than `most` nodes, which are then all read."""
        while self._unread and len(self) <= most:
            try:
                edges = self._structure.edge_rows(self._unread)
            except OutOfBudgetError as stop:
                if stop.cause not in GAPS:
                    raise
                return False
            self._edges.append(edges)
            self._unread = list(set(edges[:, 2].tolist()).difference(self.places))
            self.places.update(zip(self._unread, count(len(self))))
            self._budget.spend(10 + len(edges) // 4)
        return len(self) <= most

    def places_of(self, nodes: Collection[int]) -> Places:
        return np.fromiter(map(self.places.__getitem__, nodes), np.intp, len(nodes))

    def atoms(self) -> Iterator[tuple[Atom, int]]:
        """Each atom in order, with a bit for each place at which it holds."""
        labels = list(map(self._structure.atoms_at(self.places).__getitem__, self.places))
        kinds = dict(zip(set(labels), count()))
        kind_at = np.fromiter(map(kinds.__getitem__, labels), np.intp)
        kinds_with: dict[Atom, list[int]] = {}
        for label, kind in kinds.items():
            self._budget.spend(1 + len(label) // 4)
            for atom in label:
                kinds_with.setdefault(atom, []).append(kind)
        for atom in sorted(kinds_with):
            self._budget.spend(10 + len(self) // 500)
            has_atom = np.zeros(len(kinds), bool)
            has_atom[kinds_with[atom]] = True
            yield atom, as_integer(np.packbits(has_atom[kind_at], bitorder="little"))

    @cached_property
    def relations(self) -> dict[Step, Relation]:
        """Each plain step that leads anywhere, once all is read."""
        starts, steps, ends = np.hstack([edges.T for edges in self._edges])
        nodes = np.fromiter(self.places, np.int64)
        starts, ends = _places_among(nodes, starts), _places_among(nodes, ends)
        relations = {}
        for index in np.flatnonzero(np.bincount(steps)).tolist():
            self._budget.spend(20 + len(steps) // 500)
            edges = np.flatnonzero(steps == index)
            relations[self._structure.plain_steps[index]] = Relation(starts[edges], ends[edges])
        return relations


def _places_among(nodes: NDArray[np.int64], wanted: NDArray[np.int64]) -> Places:
    """Looking up by number is much faster than searching, unless the numbers lie far apart."""
    if nodes.max() > 100 * len(nodes):
        order = nodes.argsort()
        return order[nodes[order].searchsorted(wanted)]
    places = np.empty(nodes.max() + 1, np.intp)
    places[nodes] = np.arange(len(nodes))
    return places[wanted]
