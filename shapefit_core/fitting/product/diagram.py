"""Diagrams: the one form in which data, products and shapes are compared with each other."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo
from shapefit_core.fitting.shape import Atom, Row, Shape, Step
from shapefit_core.fitting.structure import Structure

Node = TypeVar("Node", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Diagram(Generic[Node]):
    """A labelled graph, often computed as it is read, in which an edge may carry a starred step.

    A starred step leads along any number of edges that carry it or its plain form, so a star is
    never stored where plain edges imply it. No step in `edges` has an empty list of ends.
    """

    atoms: Mapping[Node, frozenset[Atom]]
    edges: Mapping[Node, Mapping[Step, Sequence[Node]]]

    @staticmethod
    def of_structure(structure: Structure) -> Diagram[int]:
        return Diagram(Memo(structure.atoms), structure.edges)

    @staticmethod
    def of_shapes() -> Diagram[Shape]:
        """Every shape, with its branches as edges."""
        return Diagram(
            Memo(lambda shape: frozenset(shape.atoms)),
            Memo(lambda shape: by_step((step, below) for step, below, _ in shape.branches)),
        )

    @staticmethod
    def of_rows(rows: Sequence[Row]) -> Diagram[int]:
        return Diagram(
            Memo(lambda row: frozenset(rows[row].atoms)),
            Memo(lambda row: by_step((step, to) for step, to, _ in rows[row].links)),
        )

    def ends(self, node: Node, step: Step) -> Iterator[Node]:
        """Where `step` leads from `node`, the nearest first."""
        return self._walk(node, step) if step.star else iter(self.edges[node].get(step, ()))

    def reachable(self, roots: Iterable[Node], budget: Budget) -> list[Node]:
        found = list(dict.fromkeys(roots))
        seen = set(found)
        for node in found:
            for ends in self.edges[node].values():
                budget.spend(2 + len(ends) // 4)
                fresh = [end for end in ends if end not in seen]
                seen.update(fresh)
                found += fresh
        return found

    def _walk(self, start: Node, star: Step) -> Iterator[Node]:
        yield start
        found, seen, plain = [start], {start}, star.plain
        for node in found:
            edges = self.edges[node]
            for ends in (edges.get(star, ()), edges.get(plain, ())):
                for end in ends:
                    if end not in seen:
                        seen.add(end)
                        found.append(end)
                        yield end


def by_step(edges: Iterable[tuple[Step, Node]]) -> dict[Step, list[Node]]:
    grouped: dict[Step, list[Node]] = {}
    for step, end in edges:
        grouped.setdefault(step, []).append(end)
    return grouped
