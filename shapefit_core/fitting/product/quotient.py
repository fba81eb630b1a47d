"""Merging the nodes that no shape can tell apart because they are bisimilar.

The classes are numbered by what they look like, so that whatever is computed from a quotient is the
same however the input was numbered.
"""

from __future__ import annotations

from collections.abc import Generator, Mapping, Sequence
from typing import Generic, TypeAlias, TypeVar

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo
from shapefit_core.fitting.product.diagram import Diagram, Node, by_step
from shapefit_core.fitting.shape import Step
from shapefit_core.fitting.structure import Structure

Item = TypeVar("Item")

#: Yields how much work it has done, so that it can be put aside at any of those points.
_Work: TypeAlias = Generator[int, None, Item]
#: The edges of one node, as pairs of a step's number and a node's or a class's.
_Edges = tuple[tuple[int, int], ...]


class Quotient(Generic[Node]):
    """The nodes of a diagram, which must lead to no others, with those that are bisimilar merged."""

    def __init__(self, diagram: Diagram[Node], nodes: Sequence[Node]) -> None:
        self._work = _merged(diagram, nodes)

    def finish(self, budget: Budget) -> tuple[Diagram[int], Mapping[Node, int]]:
        """The merged diagram, and the class of each node. If interrupted, call this again to go on."""
        try:
            while True:
                budget.spend(next(self._work))
        except StopIteration as finished:
            result: tuple[Diagram[int], Mapping[Node, int]] = finished.value
            return result


class Data:
    """A structure as a diagram: as it is read at first, and its quotient once that has been finished."""

    def __init__(self, structure: Structure, roots: Sequence[int]) -> None:
        self._structure, self._roots = structure, roots
        self._quotient: Quotient[int] | None = None
        self._is_merged = False
        self.diagram = Diagram.of_structure(structure)
        #: The node of `diagram` that stands for a node of the structure.
        self.node_of: Mapping[int, int] = Memo(lambda node: node)

    def merge(self, budget: Budget) -> Data:
        """If interrupted, call this again to go on."""
        if self._quotient is None:
            nodes = self.diagram.reachable(self._roots, budget)
            self._quotient = Quotient(Diagram(self._structure.atoms_at(nodes), self.diagram.edges), nodes)
        if not self._is_merged:
            self.diagram, self.node_of = self._quotient.finish(budget)
            self._is_merged = True
        return self


def _merged(diagram: Diagram[Node], nodes: Sequence[Node]) -> _Work[tuple[Diagram[int], Mapping[Node, int]]]:
    steps: list[Step] = sorted({step for node in nodes for step in diagram.edges[node]})
    step_number, number = _numbered(steps), _numbered(nodes)
    label_number = _numbered(sorted({diagram.atoms[node] for node in nodes}, key=sorted))
    edges: list[_Edges] = []
    for node in nodes:
        leaving = diagram.edges[node].items()
        edges.append(tuple((step_number[step], number[end]) for step, ends in leaving for end in ends))
        yield 4 + len(edges[-1]) // 2
    class_of = yield from _refined([label_number[diagram.atoms[node]] for node in nodes], edges)

    member = {class_: index for index, class_ in enumerate(class_of)}
    merged_edges = {}
    for class_ in range(len(member)):
        signature = _signature(edges[member[class_]], class_of)
        yield 5 + len(signature)
        merged_edges[class_] = by_step((steps[step], end) for step, end in signature)
    atoms = {class_: diagram.atoms[nodes[member[class_]]] for class_ in merged_edges}
    return Diagram(atoms, merged_edges), dict(zip(nodes, class_of, strict=True))


def _refined(class_of: list[int], edges: Sequence[_Edges]) -> _Work[list[int]]:
    """Split classes until their members agree on where they lead.

    The largest part of a class keeps its number, and only the nodes that lead to a renumbered one are
    looked at again, so that a node is renumbered a logarithmic number of times.
    """
    members: list[set[int]] = [set() for _ in set(class_of)]
    predecessors: list[list[int]] = [[] for _ in edges]
    for node, class_ in enumerate(class_of):
        yield 1 + len(edges[node]) // 4
        members[class_].add(node)
        for _, end in edges[node]:
            predecessors[end].append(node)
    unsettled = set(range(len(edges)))
    while unsettled:
        parts: dict[int, dict[_Edges, set[int]]] = {}
        for node in unsettled:
            if len(members[class_of[node]]) > 1:
                yield 3 + len(edges[node]) // 2
                signature = _signature(edges[node], class_of)
                parts.setdefault(class_of[node], {}).setdefault(signature, set()).add(node)
        unsettled = set()
        for class_, by_signature in sorted(parts.items()):
            split = [by_signature[signature] for signature in sorted(by_signature)]
            members[class_].difference_update(*split)
            members[class_], *smaller = sorted([members[class_], *split], key=len, reverse=True)
            for part in filter(None, smaller):
                yield 3 + len(part)
                for node in part:
                    class_of[node] = len(members)
                    unsettled.update(predecessors[node])
                members.append(part)
    return class_of


def _signature(edges: _Edges, class_of: Sequence[int]) -> _Edges:
    return tuple(sorted({(step, class_of[end]) for step, end in edges}))


def _numbered(items: Sequence[Item]) -> dict[Item, int]:
    return {item: index for index, item in enumerate(items)}
