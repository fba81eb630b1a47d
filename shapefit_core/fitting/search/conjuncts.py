"""Lists the small shapes that are worth conjoining in one state of the search.

A shape is worth it if it holds somewhere in every group, and no shape that is as small holds on at least
as much of the groups and at most as much of `avoid`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from shapefit_core.fitting.calls import Call
from shapefit_core.fitting.search.node_sets import Groups, Nodes, NodeSets, Offer, union
from shapefit_core.fitting.search.table import Table
from shapefit_core.fitting.shape import Shape, Step, some


class Option(NamedTuple):
    shape: Shape
    #: Where it holds, among the nodes of the state.
    holding: Nodes


@dataclass
class _Front:
    """The options of one state by size, none of them outdone by an earlier one."""

    wanted: Nodes
    avoid: Nodes
    by_size: list[list[Option]] = field(default_factory=list)
    kept: list[tuple[Nodes, Nodes]] = field(default_factory=list)


class Conjuncts:
    def __init__(self, sets: NodeSets, table: Table, counts: bool) -> None:
        self._table = table
        self._sets = sets
        self._counts = counts
        self._branches: dict[tuple[frozenset[Nodes], Nodes], _Front] = {}
        self._shapes: dict[tuple[frozenset[Nodes], Nodes], _Front] = {}

    def branches(self, groups: Groups, avoid: Nodes, size: int) -> Call[list[Option]]:
        """The shapes `∃step.C` of exactly `size` steps that rule out some of `avoid`."""
        key = (frozenset(groups), avoid)
        self._sets.spend(len(avoid))
        if key not in self._branches:
            wanted = union(groups)
            self._branches[key] = _Front(wanted, avoid, by_size=[[]], kept=[(wanted, avoid)])
        front = self._branches[key]
        nodes = front.wanted | avoid
        while len(front.by_size) <= size:
            if self._table.covers(len(front.by_size)):
                self._extend(front, list(self._table.branches(groups, avoid, len(front.by_size))))
                continue
            offers: list[Offer] = []
            for step in self._sets.useful_steps(groups):
                next_groups = [self._sets.image(step, group) for group in groups]
                next_avoid = self._sets.image(step, avoid)
                self._sets.spend(len(nodes))
                options = yield self._any_shapes(next_groups, next_avoid, len(front.by_size) - 1)
                for below, ends in options:
                    holding = frozenset(self._sets.structure.preimage(step, ends, nodes, self._sets.budget))
                    offers.append((partial(some, step, below), holding))
                    if self._counts and not step.star:
                        offers += self._counted(step, Option(below, ends), groups, holding)
            self._extend(front, offers)
        return front.by_size[size]

    def _any_shapes(self, groups: Groups, avoid: Nodes, size: int) -> Call[list[Option]]:
        key = (frozenset(groups), avoid)
        if key not in self._shapes:
            front = self._shapes[key] = _Front(union(groups), avoid)
            nodes, choices = front.wanted | avoid, self._sets.atom_choices(groups)
            self._extend(
                front, [(partial(Shape, atoms), self._sets.having(atoms, nodes)) for atoms in choices]
            )
        front = self._shapes[key]
        while (total := len(front.by_size)) <= size:
            offers: list[Offer] = []
            # A shape is its smallest branch and the rest, or else one branch and atoms.
            for first_size in [total, *range(1, total // 2 + 1)]:
                rests = front.by_size[total - first_size]
                for first, first_holding in (yield self.branches(groups, avoid, first_size)) if rests else ():
                    self._sets.spend(len(rests) * (8 + len(first_holding)))
                    for rest, rest_holding in rests:
                        holding = first_holding & rest_holding
                        if not any(map(holding.isdisjoint, groups)):
                            offers.append((partial(first.__and__, rest), holding))
            self._extend(front, offers)
        return front.by_size[size]

    def _counted(self, step: Step, below: Option, groups: Groups, holding: Nodes) -> Iterator[Offer]:
        successors = self._sets.structure.successors[step]
        found = {node: len(below.holding.intersection(successors[node])) for node in holding}
        most = min(max(found.get(node, 0) for node in group) for group in groups)
        # Only a bound just above some node's count tells that node from the rest.
        for at_least in sorted({count + 1 for count in found.values() if count < most}):
            self._sets.spend(len(found))
            enough = frozenset(node for node, count in found.items() if count >= at_least)
            yield partial(some, step, below.shape, at_least), enough

    def _extend(self, front: _Front, offers: list[Offer]) -> None:
        distinct: dict[Nodes, Callable[[], Shape]] = {}
        for build, holding in offers:
            self._sets.spend(len(holding))
            distinct.setdefault(holding, build)
        split = [(holding & front.wanted, holding & front.avoid, holding) for holding in distinct]
        options = []
        # In this order, an offer comes after any that outdoes it.
        for wanted, avoid, holding in sorted(split, key=lambda offer: len(offer[1]) - len(offer[0])):
            self._sets.spend(4 * len(front.kept))
            if not any(less <= avoid and more >= wanted for more, less in front.kept):
                front.kept.append((wanted, avoid))
                options.append(Option(distinct[holding](), holding))
        front.by_size.append(options)
