"""A structure whose steps cannot be listed, and whose nodes are far cheaper to read many at a time."""

from __future__ import annotations

import copy
from collections.abc import Callable, Collection, Iterable, Sequence
from collections.abc import Set as AbstractSet
from itertools import filterfalse

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo, Neighbours
from shapefit_core.fitting.shape import Atom, Step
from shapefit_core.fitting.structure import EdgeRows, Hierarchy, Labeller, Structure

#: Reads what predicates some nodes have, forwards or (if true) backwards, and the ends of those given.
Prefetch = Callable[[Collection[int], Collection[str], bool], None]


class OpenStructure(Structure):
    """`allows` is asked about each plain step when it is first met.

    `steps` holds those that were met so far, which includes all at any node that has been looked at.
    """

    is_open = True

    def __init__(
        self,
        allows: Callable[[Step], bool],
        has_stars: bool,
        has_inverses: bool,
        outgoing: Neighbours,
        incoming: Neighbours,
        label: Labeller,
        hierarchy: Hierarchy,
        prefetch: Prefetch = lambda nodes, predicates, inverse: None,
    ) -> None:
        super().__init__((), outgoing, incoming, label, hierarchy=hierarchy)
        self._allows, self._prefetch = allows, prefetch
        self._start(has_stars, has_inverses)

    def narrowed(self, stars: bool, inverses: bool, keeps: Callable[[Atom], bool] | None = None) -> Structure:
        narrower = self.restricted(self.steps, keeps)
        assert isinstance(narrower, OpenStructure)
        narrower._start(stars and self.has_stars, inverses and self.has_inverses)
        return narrower

    def over(self, outgoing: Neighbours, incoming: Neighbours, label: Labeller) -> Structure:
        return OpenStructure(
            self._allows, self.has_stars, self.has_inverses, outgoing, incoming, label, self.hierarchy
        )

    def steps_from(self, nodes: Collection[int]) -> frozenset[Step]:
        self._meet(nodes)
        return super().steps_from(nodes)

    def edge_rows(self, nodes: Sequence[int]) -> EdgeRows:
        self._meet(nodes)
        self._prefetch(nodes, self._forwards, False)
        if self._backwards:
            self._prefetch(nodes, self._backwards, True)
        return super().edge_rows(nodes)

    def image(self, step: Step, nodes: Collection[int], budget: Budget) -> set[int]:
        if not step.star:
            self._read(step, nodes)
            return super().image(step, nodes, budget)
        reached, frontier = set(nodes), set(nodes)
        while frontier:
            frontier = self.image(step.plain, frontier, budget) - reached
            reached |= frontier
        return reached

    def preimage(
        self, step: Step, nodes: AbstractSet[int], among: AbstractSet[int], budget: Budget
    ) -> set[int]:
        if not step.star:
            self._read(step, among)
        return super().preimage(step, nodes, among, budget)

    def _start(self, has_stars: bool, has_inverses: bool) -> None:
        """A relabelled copy shares these tables, so they are only ever added to."""
        self.has_stars, self.has_inverses = has_stars, has_inverses
        self.steps = self._met_steps = set[Step]()
        self._forwards, self._backwards, self.stars, self.plain_steps = {}, {}, {}, []
        self._asked, self._met_nodes = set[Step](), set[int]()
        self.edges = Memo(self._read_edges)

    def _meet(self, nodes: Collection[int]) -> None:
        if not (new := list(filterfalse(self._met_nodes.__contains__, nodes))):
            return
        for inverse in (False, True) if self.has_inverses else (False,):
            self._prefetch(new, (), inverse)
            predicates = set[str]().union(*map(self.incoming if inverse else self.outgoing, new))
            for step in sorted({Step(predicate, inverse) for predicate in predicates} - self._asked):
                if self._allows(step):
                    self._add(step)
                self._asked.add(step)
        self._met_nodes.update(new)

    def _add(self, step: Step) -> None:
        (self._backwards if step.inverse else self._forwards)[step.predicate] = step
        self.plain_steps.append(step)
        self._met_steps.add(step)
        if self.has_stars:
            self.stars[step] = step.starred
            self._met_steps.add(step.starred)

    def _read(self, step: Step, nodes: Collection[int]) -> None:
        if unread := list(filterfalse(self.successors[step].__contains__, nodes)):
            self._prefetch(unread, [step.predicate], step.inverse)

    def _read_edges(self, node: int) -> dict[Step, Sequence[int]]:
        """The ends of a step that is not allowed are never read: they may be all instances of a class."""
        return {step: self.successors[step][node] for step in sorted(self.steps_from([node]))}

    def _with(self, steps: Iterable[Step], label: Labeller, labels_are_cheap: bool) -> Structure:
        assert steps is self.steps, "steps that cannot be listed are left out with narrowed()"
        other = copy.copy(self)
        other.label, other._atoms = label, {}
        return other
