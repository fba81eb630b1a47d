"""When one shape implies another on every graph, and dropping the branches that say nothing new."""

from collections.abc import Sequence
from itertools import chain, repeat
from typing import NamedTuple

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.product.diagram import Diagram
from shapefit_core.fitting.product.simulation import Simulation
from shapefit_core.fitting.shape import Atom, Branch, Shape, Step

#: Shared parts stand in different surroundings, so a shape is spelled out as a tree to be reduced.
_MOST_STEPS_SPELLED_OUT = 20_000
#: Implication is exponential in the number of stars, so its subtler cases are sought in small shapes only.
_MOST_STEPS_SPLIT_INTO_CASES = 60
_WORK_ON_CASES = 250_000


class _Length(NamedTuple):
    """How many edges a star stands for."""

    edges: int
    or_more: bool


_ANY_LENGTH = _Length(0, or_more=True)


def without_redundant_branches(shape: Shape, budget: Budget) -> Shape:
    """An equivalent shape. Where one is too large to try everything, some redundancy may stay."""
    shape = without_simulated_branches(shape, budget)
    if shape.size <= _MOST_STEPS_SPLIT_INTO_CASES and star_count(shape):
        shape = _without_implied_branches(shape, budget)
    return shape


def without_simulated_branches(shape: Shape, budget: Budget) -> Shape:
    """The quick part of reducing: drop each branch that the rest of the tree simulates where it starts."""
    if shape.size > _MOST_STEPS_SPELLED_OUT:
        return shape
    tree, shapes, dropped = _Tree(shape, (), budget), Diagram.of_shapes(), set[int]()
    for start, (step, below, _), end in tree.branches:
        budget.spend(20)
        tree.cut(start, step, end)
        simulation = Simulation(shapes, tree.diagram)
        others = tree.diagram.ends(start, step)
        if start in dropped or any(simulation.simulates(other, below, budget) for other in others):
            dropped.add(end)
        else:
            tree.join(start, step, end)
    return tree.shape_without(dropped) if dropped else shape


def implies(specific: Shape, general: Shape, budget: Budget) -> bool:
    """Whether `general` holds however long the stars of `specific` are.

    Simulation alone misses that `∃r.∃r*.A` implies `∃r*.∃r.A`. Lengths beyond twice the depth of
    `general` look alike to it.
    """
    shapes, stars, longest = Diagram.of_shapes(), star_count(specific), 2 * general.depth

    def holds(lengths: Sequence[_Length]) -> bool:
        return Simulation(shapes, _Tree(specific, lengths, budget).diagram).simulates(0, general, budget)

    if not all(holds([_Length(edges, or_more=False)] * stars) for edges in (0, 2, longest)):
        return False
    cases = [[_ANY_LENGTH] * stars]
    while cases:
        lengths = cases.pop()
        if not holds(lengths):
            unsettled = [(length.edges, star) for star, length in enumerate(lengths) if length.or_more]
            if not unsettled:
                return False
            edges, star = min(unsettled)
            for length in (_Length(edges + 1, or_more=edges + 1 < longest), _Length(edges, or_more=False)):
                cases.append([*lengths[:star], length, *lengths[star + 1 :]])
    return True


def star_count(shape: Shape) -> int:
    counts: dict[Shape, int] = {}
    for part in shape.parts():
        counts[part] = sum(step.star + counts[below] for step, below, _ in part.branches)
    return counts[shape]


class _Tree:
    """A shape as a graph whose root is 0. Its first stars are stretched to `lengths`."""

    def __init__(self, shape: Shape, lengths: Sequence[_Length], budget: Budget) -> None:
        self.atoms: dict[int, frozenset[Atom]] = {0: frozenset(shape.atoms)}
        self.edges: dict[int, dict[Step, list[int]]] = {0: {}}
        self.diagram = Diagram(self.atoms, self.edges)
        #: Each branch with its start and its end, parents first.
        self.branches = [(0, branch, -1) for branch in shape.branches]
        unused = chain(lengths, repeat(_ANY_LENGTH))
        for index, (start, branch, _) in enumerate(self.branches):
            step, below, _ = branch
            edges, or_more = next(unused) if step.star else (1, False)
            budget.spend(5 + 4 * edges)
            end = start
            # With the star in the middle, simulation can use the plain edges from either end.
            for edge in [step.plain] * (edges - edges // 2) + [step] * or_more + [step.plain] * (edges // 2):
                before, end = end, len(self.atoms)
                self.atoms[end], self.edges[end] = frozenset(), {}
                self.join(before, edge, end)
            self.atoms[end] = self.atoms[end].union(below.atoms)
            self.branches[index] = start, branch, end
            self.branches += [(end, branch, -1) for branch in below.branches]

    def join(self, start: int, step: Step, end: int) -> None:
        self.edges[start].setdefault(step, []).append(end)
        self.edges[end].setdefault(step.reversed, []).append(start)

    def cut(self, start: int, step: Step, end: int) -> None:
        for node, edge, other in ((start, step, end), (end, step.reversed, start)):
            self.edges[node][edge].remove(other)
            if not self.edges[node][edge]:
                del self.edges[node][edge]

    def shape_without(self, ends: set[int]) -> Shape:
        """The shape of a tree with no star stretched, less the branches that lead to `ends`."""
        below: dict[int, list[Branch]] = {}
        for start, branch, end in reversed(self.branches):
            if end not in ends:
                part = Shape(branch.shape.atoms, below.pop(end, ()))
                below.setdefault(start, []).append(Branch(branch.step, part))
        return Shape(self.atoms[0], below.get(0, ()))


def _without_implied_branches(shape: Shape, budget: Budget) -> Shape:
    tree, dropped = _Tree(shape, (), budget), set[int]()
    for start, _, end in tree.branches:
        budget.spend(12 * shape.size)
        with budget.turn(_WORK_ON_CASES // shape.size):
            if start in dropped or implies(tree.shape_without(dropped | {end}), shape, budget):
                dropped.add(end)
    return tree.shape_without(dropped)
