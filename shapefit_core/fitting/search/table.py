"""Every set of nodes that a small shape defines, as bits, so that the last steps of a search are a look-up.

The table covers all that the examples can reach. That is costly, so it grows only as far as the work
that it would save the search pays for. Most of the cost of a size is in weeding out entries that are
equal, so the next size is looked up without that: its branches as they come, and its conjunctions
only at the nodes that are asked about.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from shapefit_core.common.memo import cached_property
from shapefit_core.fitting.calls import Call, pause
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.search.bits import (
    WORD,
    Bits,
    Places,
    as_flags,
    as_integer,
    as_matrix,
    transposed,
    words,
)
from shapefit_core.fitting.search.entries import Entry, Recipe, shape_of
from shapefit_core.fitting.search.node_sets import Groups, Nodes, NodeSets, Offer, readability, union
from shapefit_core.fitting.search.region import Region
from shapefit_core.fitting.shape import TOP, Shape, Step

_MOST_BITS = 1 << 30
_MOST_ATOM_SETS = 1000
#: Among few nodes a large size mostly means that nothing fits, which a complete table proves.
_FEW_NODES, _LEAST_SIZE_FOR_FEW_NODES = 50, 4
_WORDS_AT_ONCE = 1 << 17
# Costs are in the unit of `NodeSets.work`: passing over one node.
_LEAST_WORK_FOR_FEW_NODES, _LEAST_WORK = 100_000, 500_000
_WORK_PER_NODE, _WORK_PER_DEAR_LABEL, _MOST_WORK_PER_NODE = 40, 100, 1000


class _Size(NamedTuple):
    """The entries of one size, of which the first few are single `branches`."""

    entries: list[Entry]
    branches: int
    #: For each node, a bit for each entry.
    columns: Bits


class _TableFullError(Exception):
    pass


class Table:
    """No two entries hold at the same nodes."""

    def __init__(self, sets: NodeSets, examples: Examples, counts: bool) -> None:
        self._sets, self._structure, self._budget, self._counts = sets, sets.structure, sets.budget, counts
        self._region = Region(sets.structure, examples, sets.budget)
        self._known_rows = {0}
        self._sizes: list[_Size] = []
        #: The branches of the next size: for each of the `_ways`, columns like those of the last size.
        self._next: Bits | None = None
        self._somewhere: dict[tuple[int, Nodes], int] = {}
        self._is_full = False

    @property
    def is_complete(self) -> bool:
        """No shape, however large, defines a set that the table lacks."""
        sizes = self._sizes
        return len(sizes) > 1 and not any(size.entries for size in sizes[len(sizes) // 2 :])

    def covers(self, size: int) -> bool:
        return size < len(self._sizes)

    def covers_branches(self, size: int) -> bool:
        """Whether it knows the shapes of `size` steps that have no atoms at their root."""
        return size < len(self._sizes) + (self._next is not None)

    def first(self, groups: Groups, avoid: Nodes, size: int) -> Shape | None:
        """A shape of `size` steps that holds in every group and nowhere in `avoid`. No smaller one may."""
        somewhere = partial(self._holding_somewhere, size)
        fitting = ~somewhere(avoid)
        for group in sorted(groups, key=len):
            fitting = fitting and fitting & somewhere(group)
        if not fitting:
            return None
        index = (fitting & -fitting).bit_length() - 1
        return shape_of(
            self._sizes[size].entries[index].recipe if self.covers(size) else self._next_recipe(index)
        )

    def branches(self, groups: Groups, avoid: Nodes, size: int) -> Iterator[Offer]:
        """The single branches of `size` steps that hold somewhere in every group."""
        entries, branches, columns = self._sizes[size]
        shared = (1 << branches) - 1
        for group in groups:
            shared = shared and shared & self._holding_somewhere(size, group)
        if shared:
            nodes = list(union([avoid, *groups]))
            flags = as_flags(columns[self._region.places_of(nodes), : words(branches)], branches).T
            for index in range(branches):
                if shared >> index & 1:
                    holding = frozenset(compress(nodes, flags[index].tobytes()))
                    yield partial(shape_of, entries[index].recipe), holding

    def grow(self, work_ahead: int, work_to_spare: int, size: int) -> Call[None]:
        """Once a search for `size` steps has only its first move to make, no more than a little is saved."""
        if not self._sizes and not self._region.read(self._most_nodes(work_ahead, size)):
            return
        try:
            while not (self._is_full or self.covers(size) or self.is_complete):
                if self._work_to_grow() > (work_to_spare if self.covers_branches(size - 1) else work_ahead):
                    break
                self._somewhere.clear()
                if not self._sizes:
                    self._add_size(self._atom_sets(), 0)
                elif self._next is None:
                    yield from self._find_next_branches()
                else:
                    yield from self._add_next_size(self._next)
        except _TableFullError:
            self._is_full = True

    def _most_nodes(self, work: int, size: int) -> int:
        """A table is of use from about two steps on, where its width is the square of the number of steps."""
        per_node = _WORK_PER_NODE if self._structure.labels_are_cheap else _WORK_PER_DEAR_LABEL
        per_node = min(per_node + len(self._structure.steps) ** 2 // 8, _MOST_WORK_PER_NODE)
        is_slow = work >= _LEAST_WORK_FOR_FEW_NODES or size >= _LEAST_SIZE_FOR_FEW_NODES
        return max(_FEW_NODES * is_slow, (work - _LEAST_WORK) // per_node)

    def _work_to_grow(self) -> int:
        nodes = len(self._region)
        if not self._sizes:
            return nodes
        below = len(self._sizes[-1].entries)
        ways = len(self._ways)
        if self._next is None:
            looking_up = 20 * self._words_of(len(self._sizes))
            return looking_up + (below and ways * (300 + nodes * (2 + words(below)) // 10))
        pairs = below * ways * len(self._sizes[0].entries) // 2
        pairs += sum(firsts.branches * len(rests.entries) for firsts, rests in self._halves())
        return pairs * (6 + nodes // 300)

    @cached_property
    def _ways(self) -> list[tuple[Step, int]]:
        """The steps that lead anywhere, each with every count that it can have."""
        relations = self._region.relations
        return [
            (step, at_least + 1)
            for step in sorted(self._structure.steps, key=readability)
            if step.plain in relations
            for at_least in range(relations[step].degree if self._counts and not step.star else 1)
        ]

    def _halves(self) -> Iterator[tuple[_Size, _Size]]:
        """A conjunction of branches of the next size is its smallest branch, and the rest."""
        sizes = self._sizes
        halves = ((sizes[first], sizes[-first]) for first in range(1, len(sizes) // 2 + 1))
        return ((firsts, rests) for firsts, rests in halves if firsts.branches and rests.entries)

    def _words_of(self, size: int) -> int:
        """How wide a look-up is."""
        if self.covers(size):
            return words(len(self._sizes[size].entries))
        conjunctions = sum(firsts.branches * words(len(rests.entries)) for firsts, rests in self._halves())
        return len(self._ways) * words(len(self._sizes[-1].entries)) + conjunctions

    def _holding_somewhere(self, size: int, nodes: Nodes) -> int:
        """A bit for each shape of `size` steps. Those of the next size are in the order of `_next_recipe`."""
        if (size, nodes) not in self._somewhere:
            width = 1 + self._words_of(size)
            if len(self._somewhere) * width * WORD > _MOST_BITS // 4:
                self._somewhere.clear()
            bits, places, at_once = 0, self._region.places_of(nodes), 1 + _WORDS_AT_ONCE // width
            for start in range(0, len(places), at_once):
                bits |= as_integer(self._columns_joined(size, places[start : start + at_once]))
            self._somewhere[size, nodes] = bits
        return self._somewhere[size, nodes]

    def _columns_joined(self, size: int, places: Places) -> Bits:
        if self.covers(size):
            joined = [np.bitwise_or.reduce(self._sizes[size].columns.take(places, 0))]
        else:
            assert self._next is not None
            joined = [np.bitwise_or.reduce(self._next.take(places, 1), axis=1).ravel()]
            for firsts, rests in self._halves():
                flags = as_flags(firsts.columns.take(places, 0), firsts.branches)
                both = rests.columns.take(places, 0).T[None] * flags.T[:, None]
                joined.append(np.bitwise_or.reduce(both, axis=2).ravel())
        bits = np.concatenate(joined)
        self._sets.spend(len(places) * (1 + len(bits) // 100))
        return bits

    def _next_recipe(self, index: int) -> Recipe:
        below = self._sizes[-1].entries
        width = WORD * words(len(below))
        if index < width * len(self._ways):
            step, at_least = self._ways[index // width]
            return step, below[index % width], at_least
        index -= width * len(self._ways)
        for firsts, rests in self._halves():
            width = WORD * words(len(rests.entries))
            if index < width * firsts.branches:
                break
            index -= width * firsts.branches
        return firsts.entries[index // width], rests.entries[index % width]

    def _atom_sets(self) -> list[Entry]:
        entries = self._new([Entry((1 << len(self._region)) - 1, TOP)])
        for atom, row in self._region.atoms():
            if len(entries) > _MOST_ATOM_SETS:
                raise _TableFullError
            for entry in self._new([Entry(row, Shape([atom]))]):
                entries += [entry, *self._conjunctions(entry, entries)]
        return entries

    def _find_next_branches(self) -> Call[None]:
        below, relations, budget = self._sizes[-1].columns, self._region.relations, self._budget
        ways = self._ways if below.size else []
        if len(ways) * WORD * below.size > _MOST_BITS or self._words_of(len(self._sizes)) > _WORDS_AT_ONCE:
            raise _TableFullError
        columns = np.empty((len(ways), *below.shape), np.uint64)
        for way, (step, at_least) in enumerate(ways):
            relation = relations[step.plain]
            if step.star:
                columns[way] = relation.star_preimage(below, budget)
            elif not self._counts:
                columns[way] = relation.preimage(below, budget)
            elif at_least == 1:
                columns[way : way + relation.degree] = relation.counted_preimages(below, budget)
            yield pause()
        self._next = columns

    def _add_next_size(self, branches: Bits) -> Call[None]:
        below, entries = self._sizes[-1].entries, []
        for (step, at_least), columns in zip(self._ways, branches, strict=False):
            rows = map(as_integer, transposed(columns, len(below), self._budget))
            entries += self._new(map(Entry, rows, ((step, entry, at_least) for entry in below)))
            yield pause()
        single = len(entries)
        for first in entries[:single]:
            entries += self._conjunctions(first, self._sizes[0].entries[1:])
        for firsts, rests in self._halves():
            for first in firsts.entries[: firsts.branches]:
                entries += self._conjunctions(first, rests.entries)
        self._add_size(entries, single)

    def _add_size(self, entries: list[Entry], branches: int) -> None:
        rows = as_matrix([entry.row for entry in entries], len(self._region))
        self._sizes.append(_Size(entries, branches, transposed(rows, len(self._region), self._budget)))
        self._next = None

    def _conjunctions(self, first: Entry, rests: list[Entry]) -> list[Entry]:
        self._budget.spend(len(rests) * (1 + len(self._region) // 5000))
        return self._new(Entry(first.row & rest.row, (first, rest)) for rest in rests)

    def _new(self, entries: Iterable[Entry]) -> list[Entry]:
        known, new = self._known_rows, []
        for entry in entries:
            before = len(known)
            known.add(entry.row)
            if len(known) > before:
                new.append(entry)
        if len(known) * (len(self._region) + 2000) > _MOST_BITS:
            raise _TableFullError
        return new
