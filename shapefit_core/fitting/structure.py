"""What every fitting algorithm sees of the data: nodes with allowed atoms, joined by allowed steps."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from collections.abc import Set as AbstractSet
from itertools import chain, compress, filterfalse
from operator import not_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo, Neighbours, Successors, cached_property
from shapefit_core.fitting.shape import Atom, Step

#: A quicker way to the neighbours by one predicate, forwards or (if true) backwards.
NeighboursBy = Callable[[str, bool], Mapping[int, Sequence[int]]]
Labeller = Callable[[Sequence[int]], Iterable[frozenset[Atom]]]
#: Rows of a start, the index of a step, and an end. Rows that differ only in their ends are adjacent.
EdgeRows = NDArray[np.int64]
#: A quicker way to the edges of many nodes, by some predicates, forwards or (if true) backwards.
EdgesFrom = Callable[[Sequence[int], Sequence[str], bool], EdgeRows]

#: Those of some nodes that have an atom.
Sieve = Callable[[Atom, Collection[int]], Collection[int]]

_MANY_NODES, _FIRST_PART = 30, 8
_FEWEST_TO_SIFT = 200


class Hierarchy(NamedTuple):
    """What is known about classes. It only ever breaks ties."""

    #: The classes that hold wherever a class does, itself among them. None if no class has another.
    superclasses: Callable[[Atom], AbstractSet[Atom]] | None = None
    #: The classes that are meant to hold everywhere, and so tell a reader nothing.
    universal: frozenset[Atom] = frozenset()


class Structure:
    """A labelled graph that is read on demand, so that work stays near the examples.

    Language and signature are nothing but `steps` and the atoms that `label` hands out. The plain form
    of an allowed starred step must be allowed too. Node numbers are arbitrary and never break a tie.
    """

    #: Whether `steps` has only those that were met so far, as in an `OpenStructure`.
    is_open = False

    def __init__(
        self,
        steps: Iterable[Step],
        outgoing: Neighbours,
        incoming: Neighbours,
        label: Labeller,
        neighbours_by: NeighboursBy | None = None,
        labels_are_cheap: bool = False,
        edges_from: EdgesFrom | None = None,
        hierarchy: Hierarchy | None = None,
        sieve: Sieve | None = None,
    ) -> None:
        self.steps: AbstractSet[Step] = frozenset(steps)
        self.outgoing = outgoing
        self.incoming = incoming
        self.label = label
        self.hierarchy = hierarchy or Hierarchy()
        #: Given where a label may be so long that many nodes are better tested than labelled.
        self.sieve = sieve
        #: Whether nodes may as well be labelled one by one. Named shapes are far cheaper many at a time.
        self.labels_are_cheap = labels_are_cheap
        self._neighbours_by, self._edges_from = neighbours_by, edges_from
        self._atoms: dict[int, frozenset[Atom]] = {}
        self._forwards = {s.predicate: s for s in self.steps if not s.star and not s.inverse}
        self._backwards = {s.predicate: s for s in self.steps if not s.star and s.inverse}
        #: `edges[node]` maps each allowed plain step that leads anywhere from `node` to where it leads.
        self.edges: Mapping[int, Mapping[Step, Sequence[int]]] = Memo(self._read_edges)
        #: `successors[step][node]` is where the plain form of `step` leads from `node`.
        self.successors: Mapping[Step, Mapping[int, Sequence[int]]] = Memo(self._successor_table)

    def restricted(self, steps: Iterable[Step], keeps: Callable[[Atom], bool] | None = None) -> "Structure":
        """The same graph under fewer steps, or atoms too. What either has read, the other need not read."""
        if keeps is None:
            narrower = self._with(steps, self.label, self.labels_are_cheap)
            narrower._atoms, narrower.sieve = self._atoms, self.sieve
            return narrower
        kept = Memo[frozenset[Atom], frozenset[Atom]](lambda atoms: frozenset(filter(keeps, atoms)))

        def label(nodes: Sequence[int]) -> Iterable[frozenset[Atom]]:
            return map(kept.__getitem__, map(self.atoms_at(nodes).__getitem__, nodes))

        return self._with(steps, label, self.labels_are_cheap)

    def narrowed(
        self, stars: bool, inverses: bool, keeps: Callable[[Atom], bool] | None = None
    ) -> "Structure":
        """Restricted to the kinds of steps that are true."""
        return self.restricted((s for s in self.steps if s.star <= stars and s.inverse <= inverses), keeps)

    def over(self, outgoing: Neighbours, incoming: Neighbours, label: Labeller) -> "Structure":
        """Another graph under the same steps."""
        return Structure(self.steps, outgoing, incoming, label, hierarchy=self.hierarchy)

    def relabelled(self, label: Labeller, sieve: Sieve | None = None) -> "Structure":
        relabelled = self._with(self.steps, label, labels_are_cheap=False)
        relabelled.edges, relabelled.sieve = self.edges, sieve
        return relabelled

    def atoms(self, node: int) -> frozenset[Atom]:
        return self.atoms_at((node,))[node]

    def atoms_at(self, nodes: Iterable[int]) -> Mapping[int, frozenset[Atom]]:
        """A table of atoms that covers `nodes`. Named shapes are evaluated for all of them at once."""
        unread = list(filterfalse(self._atoms.__contains__, nodes))
        if unread:
            self._atoms.update(zip(unread, self.label(unread), strict=True))
        return self._atoms

    def having(self, atoms: Iterable[Atom], nodes: Collection[int]) -> set[int]:
        """Those of `nodes` that have all of `atoms`."""
        if self.sieve and self.sifts(nodes):
            for atom in atoms:
                nodes = self.sieve(atom, nodes)
            return set(nodes)
        labels = map(self.atoms_at(nodes).__getitem__, nodes)
        return set(compress(nodes, map(frozenset(atoms).issubset, labels)))

    def sifts(self, nodes: Collection[int]) -> bool:
        return self.sieve is not None and len(nodes) >= _FEWEST_TO_SIFT

    def steps_from(self, nodes: Collection[int]) -> frozenset[Step]:
        """The plain steps that lead anywhere from one of `nodes`."""
        return frozenset(
            steps[predicate]
            for steps, neighbours in ((self._forwards, self.outgoing), (self._backwards, self.incoming))
            if steps
            for predicate in steps.keys() & set[str]().union(*map(neighbours, nodes))
        )

    @cached_property
    def stars(self) -> dict[Step, Step]:
        """Each plain step that may be starred, and its star."""
        return {step.plain: step for step in self.steps if step.star}

    @cached_property
    def has_stars(self) -> bool:
        return bool(self.stars)

    @cached_property
    def has_inverses(self) -> bool:
        return bool(self._backwards)

    @cached_property
    def plain_steps(self) -> list[Step]:
        return [*self._forwards.values(), *self._backwards.values()]

    def edge_rows(self, nodes: Sequence[int]) -> EdgeRows:
        """The edges from `nodes`, each with the index of its step in `plain_steps`."""
        if self._edges_from and len(nodes) >= _MANY_NODES:
            backwards = self._edges_from(nodes, list(self._backwards), True)
            backwards[:, 1] += len(self._forwards)
            return np.concatenate([self._edges_from(nodes, list(self._forwards), False), backwards])
        index = {step: index for index, step in enumerate(self.plain_steps)}
        rows = [(n, index[step], end) for n in nodes for step, ends in self.edges[n].items() for end in ends]
        return np.array(rows, np.int64).reshape(-1, 3)

    def image(self, step: Step, nodes: Collection[int], budget: Budget) -> set[int]:
        """Every node that `step` leads to from one of `nodes`."""
        successors = self.successors[step].__getitem__
        reached = set(chain.from_iterable(map(successors, nodes)))
        budget.spend(1 + (len(nodes) + len(reached)) // 4)
        if not step.star:
            return reached
        frontier = reached.difference(nodes)
        reached.update(nodes)
        while frontier:
            frontier = set(chain.from_iterable(map(successors, frontier))) - reached
            reached |= frontier
            budget.spend(1 + len(frontier) // 2)
        return reached

    def image_in_parts(self, step: Step, nodes: Collection[int], budget: Budget) -> Iterator[set[int]]:
        """The same nodes in parts that grow, for a caller who may have seen enough early."""
        successors, unread = self.successors[step].__getitem__, list(nodes)
        seen, start, end = set(nodes if step.star else ()), 0, _FIRST_PART
        if step.star:
            yield seen
        while start < len(unread):
            read = unread[start:end]
            part = set(chain.from_iterable(map(successors, read)))
            budget.spend(1 + (len(read) + len(part)) // 4)
            start, end = start + len(read), start + 5 * len(read) + _FIRST_PART
            if step.star:
                part -= seen
                seen |= part
                unread += part
            yield part

    def preimage(
        self, step: Step, nodes: AbstractSet[int], among: AbstractSet[int], budget: Budget
    ) -> set[int]:
        """The nodes of `among` from which `step` leads to one of `nodes`."""
        successors = self.successors[step].__getitem__
        budget.spend(1 + len(among) // 4)
        if not step.star:
            return set(compress(among, map(not_, map(nodes.isdisjoint, map(successors, among)))))
        # Walk on only from the nodes that have no successor in `nodes`, and then back from those that do.
        frontier = set(among - nodes)
        seen, found = set(frontier), set[int]()
        predecessors: dict[int, list[int]] = {}
        while frontier:
            found |= self.preimage(step.plain, nodes, frontier, budget)
            ahead: set[int] = set()
            for node in filter(successors, frontier - found):
                ahead.update(successors(node))
                for successor in successors(node):
                    predecessors.setdefault(successor, []).append(node)
            frontier = ahead - seen
            seen |= frontier
        stack = list(found)
        while stack:
            fresh = [node for node in predecessors.get(stack.pop(), ()) if node not in found]
            found.update(fresh)
            stack += fresh
        return found.intersection(among).union(among & nodes)

    def _with(self, steps: Iterable[Step], label: Labeller, labels_are_cheap: bool) -> "Structure":
        other = Structure(
            steps,
            self.outgoing,
            self.incoming,
            label,
            None,
            labels_are_cheap,
            self._edges_from,
            self.hierarchy,
        )
        other.successors = self.successors
        return other

    def _read_edges(self, node: int) -> dict[Step, Sequence[int]]:
        forwards, backwards = self._forwards, self._backwards
        edges = {forwards[name]: ends for name, ends in self.outgoing(node).items() if name in forwards}
        if backwards:
            edges |= {
                backwards[name]: ends for name, ends in self.incoming(node).items() if name in backwards
            }
        return edges

    def _successor_table(self, step: Step) -> Mapping[int, Sequence[int]]:
        if step.star:
            return self.successors[step.plain]
        if self._neighbours_by:
            return self._neighbours_by(step.predicate, step.inverse)
        return Successors(self.incoming if step.inverse else self.outgoing, step.predicate)
