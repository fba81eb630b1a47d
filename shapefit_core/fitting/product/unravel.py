"""The product of some nodes, unravelled to a depth: the most specific shape of that depth they share.

Each node is cut to its outline first, and outlines are multiplied one at a time. This stays small
where the product itself does not, since little is shared by many nodes.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from shapefit_core.common.budget import Budget
from shapefit_core.common.components import components
from shapefit_core.common.memo import Memo
from shapefit_core.fitting.product.outlines import STAY, Outline, Outlines
from shapefit_core.fitting.shape import Atom, Branch, Shape, Step
from shapefit_core.fitting.structure import Structure


class _Filter(NamedTuple):
    """The only atoms and steps that the product can have on one level; None where any can occur."""

    atoms: frozenset[Atom] | None = None
    steps: frozenset[Step] | None = None


@dataclass(eq=False)
class _Level:
    """The outlines of nodes at one depth, made from those of the level `below`."""

    only: _Filter
    below: "_Level | None"
    outlines: dict[int, Outline] = field(default_factory=dict)
    #: For each star, the strongest outlines on the level below that it leads to from a node.
    along: Mapping[Step, dict[int, frozenset[Outline]]] = field(default_factory=lambda: Memo(lambda _: {}))


class Unravelling:
    """Keeps what it has computed, so that asking for one depth after another repeats little."""

    def __init__(self, structure: Structure, nodes: Sequence[int], budget: Budget) -> None:
        self._structure, self._nodes, self._budget = structure, nodes, budget
        self._stars, self._has_stars = structure.stars, structure.has_stars
        self._outlines = Outlines(budget)
        self._levels: Mapping[tuple[_Filter, _Level | None], _Level] = Memo(lambda key: _Level(*key))
        self._filters: list[_Filter] = []
        #: Some of `nodes` that alone have the same unravelling, to each depth asked for so far.
        self.decisive: set[int] = set()

    def to_depth(self, depth: int) -> Shape:
        """Equal parts are shared, but a branch may say again what lies on the way to it."""
        level = None
        for distance in reversed(range(depth + 1)):
            self._budget.spend(3)
            level = self._levels[
                self._filters[distance] if distance < len(self._filters) else _Filter(), level
            ]
        assert level is not None
        self._fill(level)
        node_of = {level.outlines[node]: node for node in reversed(self._nodes)}
        first, *others = sorted(node_of, key=lambda outline: outline.traits.bit_count())
        self.decisive.add(node_of[first])
        for other in others:
            if not self._outlines.implies(other, first):
                first = self._outlines.shared(first, other)
                self.decisive.add(node_of[other])
        layers = _layers(first)
        if not self._has_stars:
            self._filters = _filters(layers, depth)
        return self._as_shape(layers)

    def is_whole(self, shape: Shape, depth: int) -> bool:
        """Whether `shape`, the unravelling to `depth`, is known to be that of every greater depth too."""
        return shape.depth < depth and not self._has_stars

    def _fill(self, top: _Level) -> None:
        """Go down to find the nodes that each level needs, then up to outline them."""
        needed: list[tuple[_Level, Collection[int]]] = []
        level: _Level | None = top
        nodes = set(self._nodes)
        while level is not None and (nodes := nodes.difference(level.outlines)):
            needed.append((level, nodes))
            if level.below is not None:
                nodes = self._one_step_from(nodes, level)
            level = level.below
        for level, unoutlined in reversed(needed):
            atoms, only = self._structure.atoms_at(unoutlined), level.only.atoms
            for node in unoutlined:
                kept = atoms[node] if only is None else atoms[node] & only
                level.outlines[node] = self._outlines.make(kept, self._branches(node, level))

    def _one_step_from(self, nodes: Collection[int], level: _Level) -> set[int]:
        starts: dict[Step, list[int]] = {}
        for node in nodes:
            for step in self._steps(node, level):
                starts.setdefault(step, []).append(node)
        reached = set(nodes) if self._has_stars else set()
        for step, group in starts.items():
            reached |= self._structure.image(self._stars.get(step, step), group, self._budget)
        return reached

    def _steps(self, node: int, level: _Level) -> Collection[Step]:
        steps = self._structure.edges[node].keys()
        self._budget.spend(2 + len(steps))
        return steps if level.only.steps is None else steps & level.only.steps

    def _branches(self, node: int, level: _Level) -> dict[Step, frozenset[Outline]]:
        if level.below is None:
            return {}
        below, edges = level.below.outlines, self._structure.edges[node]
        branches = {STAY: frozenset([below[node]])} if self._has_stars else {}
        for step in self._steps(node, level):
            self._budget.spend(1 + len(edges[step]) // 8)
            branches[step] = self._outlines.strongest(frozenset(map(below.__getitem__, edges[step])))
            if step in self._stars:
                branches[self._stars[step]] = self._along(node, step, level.along[step], below)
        return branches

    def _along(
        self, start: int, step: Step, along: dict[int, frozenset[Outline]], below: Mapping[int, Outline]
    ) -> frozenset[Outline]:
        successors = self._structure.successors[step]

        def unfinished_after(node: int) -> list[int]:
            self._budget.spend(3)
            return [end for end in successors[node] if end not in along]

        for component in components([start], unfinished_after) if start not in along else ():
            beyond = {along[end] for node in component for end in successors[node] if end in along}
            reached = frozenset(chain(map(below.__getitem__, component), *beyond))
            self._budget.spend(3 + len(reached) // 4)
            along.update(dict.fromkeys(component, self._outlines.strongest(reached)))
        return along[start]

    def _as_shape(self, layers: Sequence[Collection[Outline]]) -> Shape:
        shapes: dict[Outline, Shape] = {}
        for outline in chain.from_iterable(reversed(layers)):
            here = outline.ends(STAY)
            branches = [
                Branch(step, shapes[end])
                for step, ends in outline.branches.items()
                for end in (ends - here if step.star else ends)
            ]
            self._budget.spend(10 + 5 * len(branches))
            shapes[outline] = Shape(outline.atoms, branches)
        (root,) = layers[0]
        return shapes[root]


def _layers(root: Outline) -> list[set[Outline]]:
    layers = [{root}]
    while below := {end for outline in layers[-1] for ends in outline.branches.values() for end in ends}:
        layers.append(below)
    return layers


def _filters(layers: Sequence[Collection[Outline]], depth: int) -> list[_Filter]:
    """A deeper unravelling has nothing on these levels that this one lacks, but for steps from the last."""
    return [
        _Filter(
            frozenset(atom for outline in layer for atom in outline.atoms),
            frozenset(step for outline in layer for step in outline.branches) if distance < depth else None,
        )
        for distance, layer in enumerate(layers)
    ]
