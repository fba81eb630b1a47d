"""Folding a diagram into a finite tree that says the same.

Each edge is a demand on its start. A node of the tree need not have a child for a demand that it meets
itself or through its parent, which is how `∃r.∃r⁻.∃r…` comes to an end.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo
from shapefit_core.fitting.product.diagram import Diagram, Node
from shapefit_core.fitting.product.simulation import Simulation
from shapefit_core.fitting.shape import Branch, Shape, Step


class _Place(NamedTuple, Generic[Node]):
    """`node` as a node of the tree, entered from `parent` by `step`."""

    node: Node
    parent: Node | None = None
    step: Step | None = None


@dataclass(slots=True)
class _Needs(Generic[Node]):
    #: For each demand that takes a child, the children that would meet it.
    options: list[list[_Place[Node]]]
    #: The indices of the demands none of whose options is known to be finite yet.
    unmet: set[int]


def fold(diagram: Diagram[Node], root: Node, budget: Budget) -> Shape | None:
    """The tree, or None if it would be infinite.

    No end of a step may simulate another, and a node that has edges by a star must have one to each
    of the strongest ends of that star, except perhaps to itself.
    """
    demands, top = _Demands(diagram, budget), _Place(root)
    needs: dict[_Place[Node], _Needs[Node]] = {}
    wanted_by: dict[_Place[Node], list[tuple[_Place[Node], int]]] = {top: []}
    places = [top]
    for place in places:
        options = list(demands.options(place))
        needs[place] = _Needs(options, set(range(len(options))))
        for index, children in enumerate(options):
            for child in children:
                if child not in wanted_by:
                    places.append(child)
                wanted_by.setdefault(child, []).append((place, index))

    # The least fixpoint, in rounds, so that the children on offer never depend on an order.
    trees: dict[_Place[Node], Shape] = {}
    finite = [place for place in places if not needs[place].unmet]
    while finite and top not in trees:
        trees |= {place: _tree(diagram, place, needs[place], trees, budget) for place in finite}
        waiting = [waiter for place in finite for waiter in wanted_by[place] if waiter[0] not in trees]
        for place, index in waiting:
            needs[place].unmet.discard(index)
        finite = list({place for place, _ in waiting if not needs[place].unmet})
    return trees.get(top)


def _tree(
    diagram: Diagram[Node],
    place: _Place[Node],
    needs: _Needs[Node],
    trees: dict[_Place[Node], Shape],
    budget: Budget,
) -> Shape:
    """Choose children greedily, those that meet the most demands first."""
    meets: dict[Branch, set[int]] = {}
    for index, children in enumerate(needs.options):
        for child in children:
            if child.step and child in trees:
                meets.setdefault(Branch(child.step, trees[child]), set()).add(index)
    budget.spend(15 + 8 * len(meets))
    branches, met = [], set[int]()
    for branch in sorted(meets, key=lambda branch: (-len(meets[branch]), branch)):
        if not meets[branch] <= met:
            branches.append(branch)
            met |= meets[branch]
    return Shape(diagram.atoms[place.node], branches)


class _Demands(Generic[Node]):
    def __init__(self, diagram: Diagram[Node], budget: Budget) -> None:
        self._diagram, self._budget = diagram, budget
        self._simulation = Simulation.within(diagram)
        self._reaches = Memo(self._reaches_one_like)

    def options(self, place: _Place[Node]) -> Iterator[list[_Place[Node]]]:
        node, parent, entered_by = place
        back, edges = entered_by and entered_by.reversed, self._diagram.edges[node]
        self._budget.spend(8)
        children: dict[Step, list[Node]] = {}
        for step in sorted(edges, key=lambda step: step.star):
            self._budget.spend(4 * len(edges[step]))
            if step.star:
                helpers = children.get(step.plain, [])
                if back and parent is not None and back.starred == step:
                    helpers = [parent, *helpers]
                yield from self._starred_options(node, step, helpers)
            else:
                children[step] = [
                    end
                    for end in edges[step]
                    if parent is None or step != back or not self._simulates(parent, end)
                ]
                yield from ([_Place(end, node, step)] for end in children[step])

    def _starred_options(
        self, node: Node, star: Step, neighbours: list[Node]
    ) -> Iterator[list[_Place[Node]]]:
        ends = self._diagram.edges[node][star]
        for end in ends:
            if not self._simulates(node, end) and not any(self._reaches[n, star, end] for n in neighbours):
                self._budget.spend(len(ends))
                yield [_Place(child, node, star) for child in ends if self._reaches[child, star, end]]

    def _reaches_one_like(self, question: tuple[Node, Step, Node]) -> bool:
        start, star, wanted = question
        return any(self._simulates(end, wanted) for end in self._diagram.ends(start, star))

    def _simulates(self, answer: Node, node: Node) -> bool:
        return self._simulation.simulates(answer, node, self._budget)
