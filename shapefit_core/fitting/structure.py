"""What every fitting algorithm sees of the data: nodes with allowed atoms, joined by allowed steps."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from itertools import chain, compress, filterfalse
from operator import not_

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo, Neighbours, Successors
from shapefit_core.fitting.shape import Atom, Step

#: A quicker way to the neighbours by one predicate, forwards or (if true) backwards.
NeighboursBy = Callable[[str, bool], Mapping[int, Sequence[int]]]
Labeller = Callable[[Sequence[int]], Iterable[frozenset[Atom]]]


class Structure:
    """A labelled graph that is read on demand, so that work stays near the examples.

    Language and signature are nothing but `steps` and the atoms that `label` hands out. The plain form
    of an allowed starred step must be allowed too. Node numbers are arbitrary and never break a tie.
    """

    def __init__(
        self,
        steps: Iterable[Step],
        outgoing: Neighbours,
        incoming: Neighbours,
        label: Labeller,
        neighbours_by: NeighboursBy | None = None,
        labels_are_cheap: bool = False,
    ) -> None:
        self.steps = frozenset(steps)
        self.outgoing = outgoing
        self.incoming = incoming
        self.label = label
        #: Whether nodes may as well be labelled one by one. Named shapes are far cheaper many at a time.
        self.labels_are_cheap = labels_are_cheap
        self._neighbours_by = neighbours_by
        self._atoms: dict[int, frozenset[Atom]] = {}
        self._forwards = {s.predicate: s for s in self.steps if not s.star and not s.inverse}
        self._backwards = {s.predicate: s for s in self.steps if not s.star and s.inverse}
        #: `edges[node]` maps each allowed plain step that leads anywhere from `node` to where it leads.
        self.edges: Mapping[int, Mapping[Step, Sequence[int]]] = Memo(self._read_edges)
        #: `successors[step][node]` is where the plain form of `step` leads from `node`.
        self.successors: Mapping[Step, Mapping[int, Sequence[int]]] = Memo(self._successor_table)

    def restricted(self, steps: Iterable[Step]) -> "Structure":
        """The same graph under fewer steps. What either has read, the other need not read again."""
        narrower = Structure(steps, self.outgoing, self.incoming, self.label, None, self.labels_are_cheap)
        narrower._atoms, narrower.successors = self._atoms, self.successors
        return narrower

    def relabelled(self, label: Labeller) -> "Structure":
        relabelled = Structure(self.steps, self.outgoing, self.incoming, label)
        relabelled.edges, relabelled.successors = self.edges, self.successors
        return relabelled

    def atoms(self, node: int) -> frozenset[Atom]:
        return self.atoms_at((node,))[node]

    def atoms_at(self, nodes: Iterable[int]) -> Mapping[int, frozenset[Atom]]:
        """A table of atoms that covers `nodes`. Named shapes are evaluated for all of them at once."""
        unread = list(filterfalse(self._atoms.__contains__, nodes))
        if unread:
            self._atoms.update(zip(unread, self.label(unread), strict=True))
        return self._atoms

    def steps_from(self, nodes: Collection[int]) -> frozenset[Step]:
        """The plain steps that lead anywhere from one of `nodes`."""
        return frozenset(
            steps[predicate]
            for steps, neighbours in ((self._forwards, self.outgoing), (self._backwards, self.incoming))
            if steps
            for predicate in steps.keys() & set[str]().union(*map(neighbours, nodes))
        )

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

    def preimage(
        self, step: Step, nodes: AbstractSet[int], among: AbstractSet[int], budget: Budget
    ) -> set[int]:
        """The nodes of `among` from which `step` leads to one of `nodes`.

        For a starred step, `among` must be closed under that step.
        """
        successors = self.successors[step]
        budget.spend(1 + len(among) // 4)
        if not step.star:
            misses = map(nodes.isdisjoint, map(successors.__getitem__, among))
            return set(compress(among, map(not_, misses)))
        predecessors: dict[int, list[int]] = {}
        for node in among - nodes:
            for successor in successors[node]:
                predecessors.setdefault(successor, []).append(node)
        found = set(nodes & among)
        stack = list(found)
        while stack:
            fresh = [node for node in predecessors.get(stack.pop(), ()) if node not in found]
            found.update(fresh)
            stack += fresh
        return found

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
