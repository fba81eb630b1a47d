"""The product of some nodes, which has exactly the shapes that they share: lazy, or built and reduced."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo
from shapefit_core.fitting.product.diagram import Diagram, Node, by_step
from shapefit_core.fitting.product.quotient import Quotient
from shapefit_core.fitting.product.simulation import Simulation
from shapefit_core.fitting.shape import Link, Row, Step

#: A node of the lazy product. Neither the order of its members nor repeats change what they share.
Members = frozenset[int]


@dataclass(frozen=True, eq=False)
class Product:
    """A reduced product: no two nodes simulate each other, and no end of a step simulates another."""

    diagram: Diagram[int]
    root: int

    def rows(self, budget: Budget) -> tuple[Row, ...]:
        """The product as a table that starts at the root, without the stars that other edges imply."""
        edges = {node: dict(steps) for node, steps in self.diagram.edges.items()}
        lean = Diagram(self.diagram.atoms, edges)
        for node, steps in edges.items():
            for star, end in [(step, end) for step in steps if step.star for end in steps[step]]:
                with_it = steps[star]
                steps[star] = [other for other in with_it if other != end]
                for reached in lean.ends(node, star):
                    budget.spend(2)
                    if reached == end:
                        break
                else:
                    steps[star] = with_it
        row_of = {node: row for row, node in enumerate(lean.reachable([self.root], budget))}
        return tuple(
            Row(
                tuple(sorted(lean.atoms[node])),
                tuple(Link(step, row_of[end]) for step, ends in edges[node].items() for end in ends),
            )
            for node in row_of
        )


class Multiplier:
    """Multiplies nodes of `data` one at a time, and reduces the product after each."""

    def __init__(self, data: Diagram[int], steps: Collection[Step], budget: Budget) -> None:
        self._data, self._steps, self._budget = data, steps, budget
        self._simulation = Simulation.within(data)
        self._factors = _pruned(data, steps, self._simulation, budget)
        self._alone = Memo[int, Product](lambda node: _merged(self._factors, node, budget))
        self._times = Memo[tuple[Product, int], Product](lambda factors: self._multiply(*factors))

    def product(self, nodes: Iterable[int]) -> Product:
        first, *others = self._most_general(nodes)
        if not others:
            # The starred steps of a single node follow from its plain ones.
            return _merged(_pruned(self._data, (), self._simulation, self._budget), first, self._budget)
        result = self._alone[first]
        for node in others:
            result = self._times[result, node]
        return result

    def _most_general(self, nodes: Iterable[int]) -> list[int]:
        """A poor one of `nodes`, which keeps the product small, and those that do not simulate it."""
        data = self._data
        ordered = sorted(set(nodes), key=lambda node: (len(data.edges[node]), len(data.atoms[node]), node))
        first = ordered[0]
        for node in ordered:
            if self._simulation.simulates(first, node, self._budget):
                first = node
        return [first, *(n for n in ordered if not self._simulation.simulates(n, first, self._budget))]

    def _multiply(self, left: Product, node: int) -> Product:
        budget = self._budget
        if Simulation(left.diagram, self._data).simulates(node, left.root, budget):
            return left
        pairs = _merged(_pairs(left.diagram, self._factors, budget), (left.root, node), budget)
        pruned = _pruned(pairs.diagram, self._steps, Simulation.within(pairs.diagram), budget)
        return _merged(pruned, pairs.root, budget)


def lazy_product(data: Diagram[int], steps: Collection[Step], budget: Budget) -> Diagram[Members]:
    """Every product of nodes of `data`. Along a star, one member moves one edge at a time."""

    def moves(members: Members) -> Iterator[tuple[Step, Members]]:
        for step in sorted({step for member in members for step in data.edges[member]}):
            for ends in product(*(data.edges[member].get(step, ()) for member in members)):
                budget.spend(2)
                yield step, frozenset(ends)
            if len(members) > 1 and step.starred in steps:
                for member in members:
                    for end in data.edges[member].get(step, ()):
                        budget.spend(2)
                        yield step.starred, members - {member} | {end}

    return Diagram(
        Memo(lambda members: frozenset.intersection(*(data.atoms[member] for member in members))),
        Memo(lambda members: by_step(moves(members))),
    )


def strongest(candidates: Iterable[Node], simulates: Callable[[Node, Node], bool]) -> list[Node]:
    """The candidates that no other simulates. Of those that simulate each other, the first stays."""
    kept: list[Node] = []
    for candidate in candidates:
        if not any(simulates(other, candidate) for other in kept):
            kept = [other for other in kept if not simulates(candidate, other)]
            kept.append(candidate)
    return kept


def _pruned(
    diagram: Diagram[int], steps: Collection[Step], simulation: Simulation[int, int], budget: Budget
) -> Diagram[int]:
    """`diagram` with an edge to just the strongest ends of each step, the stars among `steps` too."""

    def edges(node: int) -> dict[Step, list[int]]:
        present = diagram.edges[node]
        pruned = {}
        for step in sorted({*present, *(step.starred for step in present if step.starred in steps)}):
            ends = strongest(diagram.ends(node, step), lambda a, b: simulation.simulates(a, b, budget))
            if not step.star or ends != [node]:
                pruned[step] = ends
        return pruned

    return Diagram(diagram.atoms, Memo(edges))


def _pairs(left: Diagram[int], right: Diagram[int], budget: Budget) -> Diagram[tuple[int, int]]:
    """The product of two pruned diagrams, in which a star without edges ends where it starts."""

    def edges(pair: tuple[int, int]) -> Mapping[Step, Sequence[tuple[int, int]]]:
        first, second = left.edges[pair[0]], right.edges[pair[1]]
        result: dict[Step, list[tuple[int, int]]] = {}
        for step in {**first, **second}:
            if step.star or (step in first and step in second):
                for end in first.get(step, pair[:1]):
                    partners = second.get(step, pair[1:])
                    budget.spend(1 + len(partners))
                    result.setdefault(step, []).extend((end, partner) for partner in partners)
        return result

    return Diagram(Memo(lambda pair: left.atoms[pair[0]] & right.atoms[pair[1]]), Memo(edges))


def _merged(diagram: Diagram[Node], root: Node, budget: Budget) -> Product:
    merged, class_of = Quotient(diagram, diagram.reachable([root], budget)).finish(budget)
    return Product(merged, class_of[root])
