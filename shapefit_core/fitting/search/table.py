"""Every set of nodes that a small shape defines, as bits, so that the last steps of a search are a look-up.

The table covers all that the examples can reach. That is costly, so it grows only as far as the work
that it would save the search pays for.
"""

from collections import defaultdict
from functools import reduce
from operator import or_

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.calls import Call, pause, run
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.search.bits import Relation, transposed
from shapefit_core.fitting.search.node_sets import Groups, Nodes, readability
from shapefit_core.fitting.shape import TOP, Atom, Shape, Step, some
from shapefit_core.fitting.structure import Structure

_MOST_BITS = 1 << 30
_MOST_ATOM_SETS = 1000
_FEW_NODES = 50
# Costs are in the unit of `NodeSets.work`: passing over one node.
_LEAST_WORK = 2_000_000
_WORK_TO_READ_A_NODE = 100

#: How an entry is made: it is an atom, a step (with a count) to an entry, or two entries conjoined.
Recipe = Shape | tuple[Step, int, int] | tuple[int, int]


class _TableFullError(Exception):
    pass


class Table:
    """Entries are numbered in order of size, and no two hold at the same nodes."""

    def __init__(self, structure: Structure, examples: Examples, budget: Budget, counts: bool) -> None:
        self._structure, self._budget, self._counts = structure, budget, counts
        self._nodes = list(dict.fromkeys(examples.positives + examples.negatives))
        self._places = {node: place for place, node in enumerate(self._nodes)}
        self._nodes_read = 0
        #: Each plain step, as a relation between places.
        self._relations: defaultdict[Step, Relation] = defaultdict(Relation)
        #: For each entry, a bit per place; for each node, a bit per entry.
        self._rows: list[int] = []
        self._columns: dict[int, int] = {}
        self._known_rows = {0}
        self._recipes: list[Recipe] = []
        #: For each size, its entries, and those of them that are one branch.
        self._of_size: list[range] = []
        self._branches_of_size: list[range] = []
        self._is_full = False

    @property
    def is_complete(self) -> bool:
        """No shape, however large, defines a set that the table lacks."""
        sizes = len(self._of_size)
        return sizes > 1 and not any(self._of_size[sizes // 2 :])

    def covers(self, size: int) -> bool:
        return size < len(self._of_size)

    def smallest(self, groups: Groups, avoid: Nodes, size: int) -> Shape | None:
        """The first shape of at most `size` steps that holds in every group and nowhere in `avoid`."""
        entries = ((1 << self._of_size[size].stop) - 1) & ~self._holding_somewhere(avoid)
        for group in sorted(groups, key=len):
            if entries:
                entries &= self._holding_somewhere(group)
        return run(self._build((entries & -entries).bit_length() - 1)) if entries else None

    def grow(self, work_ahead: int, up_to: int) -> Call[None]:
        if not self._read_nodes(max(_FEW_NODES, (work_ahead - _LEAST_WORK) // _WORK_TO_READ_A_NODE)):
            return
        try:
            while not self._is_full and not self.covers(up_to) and self._work_to_grow() <= work_ahead:
                yield from self._add_size()
        except _TableFullError:
            self._is_full = True

    def _holding_somewhere(self, nodes: Nodes) -> int:
        self._budget.spend(1 + len(nodes) * (2000 + len(self._rows)) // 30_000)
        return reduce(or_, map(self._columns.__getitem__, nodes), 0)

    def _read_nodes(self, most: int) -> bool:
        """Whether the examples reach no more than `most` nodes, which are then all read."""
        nodes, places = self._nodes, self._places
        while self._nodes_read < len(nodes) <= most:
            for step, ends in self._structure.edges[nodes[self._nodes_read]].items():
                self._budget.spend(4 + len(ends) // 4)
                for end in ends:
                    if end not in places:
                        places[end] = len(nodes)
                        nodes.append(end)
                self._relations[step].edges[self._nodes_read] = [places[end] for end in ends]
            self._nodes_read += 1
        return len(nodes) <= most

    def _work_to_grow(self) -> int:
        sizes, places = len(self._of_size), len(self._nodes)
        if not sizes:
            return places
        ways_down = sum(
            (step.starred in self._structure.steps) + (relation.degree if self._counts else 1)
            for step, relation in self._relations.items()
        )
        below = len(self._of_size[-1])
        conjunctions = below * ways_down * len(self._of_size[0]) // 2 + sum(
            len(self._branches_of_size[first]) * len(self._of_size[sizes - first])
            for first in range(1, sizes // 2 + 1)
        )
        return ways_down * places * (8 + below // 100) + conjunctions * (3 + places // 1000)

    def _add_size(self) -> Call[None]:
        size, start = len(self._of_size), len(self._rows)
        if size == 0:
            self._add_atoms()
            self._branches_of_size.append(range(0))
        else:
            below = self._of_size[-1]
            columns = [self._columns[node] >> below.start for node in self._nodes]
            for step in sorted(self._structure.steps, key=readability) if below else ():
                if step.plain in self._relations:
                    self._add_branches(step, below, columns)
                    yield pause()
            self._branches_of_size.append(range(start, len(self._rows)))
            # A shape is its smallest branch and the rest, or else one branch and atoms.
            for first_size in [size, *range(1, size // 2 + 1)]:
                for first in self._branches_of_size[first_size]:
                    self._add_conjunctions(first, self._of_size[size - first_size])
        new_columns = transposed(self._rows[start:], len(self._nodes), self._budget)
        for node, column in zip(self._nodes, new_columns, strict=True):
            self._columns[node] = self._columns.get(node, 0) | column << start
        self._of_size.append(range(start, len(self._rows)))

    def _add_atoms(self) -> None:
        atoms_at = self._structure.atoms_at(self._nodes)
        places_of: dict[Atom, list[int]] = {}
        for place, node in enumerate(self._nodes):
            self._budget.spend(1)
            for atom in atoms_at[node]:
                places_of.setdefault(atom, []).append(place)
        self._add((1 << len(self._nodes)) - 1, TOP)
        for atom, places in sorted(places_of.items()):
            bits = bytearray(len(self._nodes) // 8 + 1)
            for place in places:
                bits[place >> 3] |= 1 << (place & 7)
            earlier = range(len(self._rows))
            if len(earlier) > _MOST_ATOM_SETS:
                raise _TableFullError
            if self._add(int.from_bytes(bits, "little"), Shape([atom])):
                self._add_conjunctions(earlier.stop, earlier)

    def _add_branches(self, step: Step, below: range, columns: list[int]) -> None:
        relation = self._relations[step.plain]
        if step.star:
            preimages = [relation.star_preimage(columns, self._budget)]
        elif self._counts:
            preimages = relation.counted_preimages(columns, self._budget)
        else:
            preimages = [relation.preimage(columns, self._budget)]
        for at_least, preimage in enumerate(preimages, 1):
            for entry, row in zip(below, transposed(preimage, len(below), self._budget), strict=True):
                self._add(row, (step, entry, at_least))

    def _add_conjunctions(self, first: int, rests: range) -> None:
        self._budget.spend(len(rests) * (1 + len(self._nodes) // 5000))
        for rest in rests:
            self._add(self._rows[first] & self._rows[rest], (first, rest))

    def _add(self, row: int, recipe: Recipe) -> bool:
        if row in self._known_rows:
            return False
        if len(self._rows) * (len(self._nodes) + 2000) > _MOST_BITS:
            raise _TableFullError
        self._known_rows.add(row)
        self._rows.append(row)
        self._recipes.append(recipe)
        return True

    def _build(self, entry: int) -> Call[Shape]:
        match self._recipes[entry]:
            case (Step() as step, below, at_least):
                return some(step, (yield self._build(below)), at_least)
            case (first, rest):
                conjunction: Shape = (yield self._build(first)) & (yield self._build(rest))
                return conjunction
            case shape:
                return shape
