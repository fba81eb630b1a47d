"""Where a shape holds. Only the nodes that its steps reach from the given ones are looked at."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Shape
from shapefit_core.fitting.structure import Structure

#: A probe recurses once for each step.
_DEEPEST_PROBE = 30


def holds_at(structure: Structure, shape: Shape, nodes: Iterable[int], budget: Budget) -> set[int]:
    """Those of `nodes` at which `shape` holds."""
    nodes = nodes if isinstance(nodes, Collection) else list(nodes)
    if structure.labels_are_cheap and shape.depth <= _DEEPEST_PROBE and not structure.sifts(nodes):
        parts = shape.parts()
        if not any(branch.step.star or branch.at_least > 1 for part in parts for branch in part.branches):
            probes: dict[Shape, _Probe] = {}
            for part in parts:
                probes[part] = _Probe(structure, part, probes, budget)
            return set(filter(probes[shape].__getitem__, nodes))
    return extensions(structure, shape, nodes, budget)[shape]


def missed(structure: Structure, shape: Shape, examples: Examples, budget: Budget) -> Examples:
    """The examples that `shape` gets wrong, in their order."""
    holding = holds_at(structure, shape, examples.positives + examples.negatives, budget)
    return Examples(
        tuple(node for node in examples.positives if node not in holding),
        tuple(node for node in examples.negatives if node in holding),
    )


def extensions(
    structure: Structure, shape: Shape, nodes: Iterable[int], budget: Budget
) -> dict[Shape, set[int]]:
    """For each part of `shape`, where it holds among the nodes that the way down to it can reach."""
    parts = shape.parts()
    candidates: dict[Shape, set[int]] = {part: set() for part in parts}
    candidates[shape].update(nodes)
    for part in reversed(parts):
        if part.atoms:
            candidates[part] = structure.having(part.atoms, candidates[part])
        for branch in part.branches:
            candidates[branch.shape] |= structure.image(branch.step, candidates[part], budget)

    for part in parts:
        for branch in part.branches:
            step, ends = branch.step, candidates[branch.shape]
            if branch.at_least > 1:
                successors = structure.successors[step]
                candidates[part] = {
                    node
                    for node in candidates[part]
                    if len(ends.intersection(successors[node])) >= branch.at_least
                }
            else:
                candidates[part] = structure.preimage(step, ends, candidates[part], budget)
    return candidates


class _Probe(dict[int, bool]):
    """`probe[node]` is whether a shape of plain steps holds. It stops at the first match."""

    def __init__(
        self, structure: Structure, shape: Shape, below: dict[Shape, _Probe], budget: Budget
    ) -> None:
        self._atoms, self._label, self._budget = frozenset(shape.atoms), structure.label, budget
        self._branches = [(structure.successors[b.step], below[b.shape].__getitem__) for b in shape.branches]

    def __missing__(self, node: int) -> bool:
        if not len(self) % 32:
            self._budget.spend(32)
        holds = not self._atoms or self._atoms.issubset(*self._label((node,)))
        for successors, holds_below in self._branches:
            holds = holds and any(map(holds_below, successors[node]))
        self[node] = holds
        return holds
