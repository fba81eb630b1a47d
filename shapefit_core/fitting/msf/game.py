"""A proof that no fitting is most specific, for products with stars that do not fold.

Take one graph that the product holds in, with its stars stretched. A most specific fitting would hold
in a finite part of that graph's unravelling, and that part would simulate the product. So an attacker
names demands, and a defender walks to nodes that meet them. If she can keep him walking for ever without
his once turning back, no finite part will do.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.product.diagram import Diagram
from shapefit_core.fitting.product.multiply import Product
from shapefit_core.fitting.product.simulation import Simulation
from shapefit_core.fitting.shape import Step


class _Position(NamedTuple):
    """The defender stands on `answer`, which simulates `node`. `back` undoes the last edge he walked."""

    node: int
    answer: int
    back: tuple[Step, int] | None = None


#: The positions among which the defender must choose, each with whether he has to walk to get there.
_Attack = list[tuple[_Position, bool]]
#: A start, a step and an end.
_Demand = tuple[int, Step, int]


def attacker_wins(product: Product, budget: Budget) -> bool:
    """A win in any one graph is a proof. Each needless path gives the defender another way to turn back."""
    diagram = product.diagram
    demands = [
        (n, step, end) for n in diagram.atoms for step, ends in diagram.edges[n].items() for end in ends
    ]
    if _wins_in(_stretched(diagram, demands, budget), product, budget):
        return True
    return _wins_in(_stretched(diagram, _without_implied_stars(demands, budget), budget), product, budget)


def _wins_in(graph: Diagram[int], product: Product, budget: Budget) -> bool:
    simulation = Simulation(product.diagram, graph)
    answers = {
        node: {answer for answer in graph.atoms if simulation.simulates(answer, node, budget)}
        for node in product.diagram.atoms
    }
    attacks: dict[_Position, list[_Attack]] = {}
    unexplored = [_Position(node, answer) for node in answers for answer in answers[node]]
    while unexplored:
        position = unexplored.pop()
        if position not in attacks:
            attacks[position] = list(_attacks(product.diagram, graph, answers, position, budget))
            unexplored += [reply for attack in attacks[position] for reply, _ in attack]
    won = _won_by_attacker(attacks, budget)
    return any(all(_Position(node, answer) in won for answer in answers[node]) for node in answers)


def _without_implied_stars(demands: list[_Demand], budget: Budget) -> list[_Demand]:
    """A star follows from any path of the other demands, each of which can be read backwards too."""
    edges = defaultdict[int, defaultdict[Step, list[int]]](lambda: defaultdict(list))
    others = Diagram({}, edges)

    def join(start: int, step: Step, end: int) -> None:
        edges[start][step].append(end)
        edges[end][step.reversed].append(start)

    def is_needed(start: int, step: Step, end: int) -> bool:
        budget.spend(3 + len(edges))
        edges[start][step].remove(end)
        edges[end][step.reversed].remove(start)
        if end in others.ends(start, step):
            return False
        join(start, step, end)
        return True

    for demand in demands:
        join(*demand)
    return [demand for demand in demands if not demand[1].star or is_needed(*demand)]


def _stretched(product: Diagram[int], demands: list[_Demand], budget: Budget) -> Diagram[int]:
    """A plain graph, with two edges through a fresh node for each star that is not implied so far."""
    atoms = dict(product.atoms)
    edges: dict[int, dict[Step, list[int]]] = {node: {} for node in atoms}
    graph = Diagram(atoms, edges)

    def join(start: int, step: Step, end: int) -> None:
        if end not in edges[start].get(step, ()):
            edges[start].setdefault(step, []).append(end)
            edges[end].setdefault(step.reversed, []).append(start)

    for start, step, end in sorted(demands, key=lambda demand: demand[1].star):
        budget.spend(3 + step.star * len(atoms))
        if not step.star:
            join(start, step, end)
        elif end not in graph.ends(start, step):
            middle = len(atoms)
            atoms[middle], edges[middle] = frozenset(), {}
            join(start, step.plain, middle)
            join(middle, step.plain, end)
    return graph


def _attacks(
    product: Diagram[int],
    graph: Diagram[int],
    answers: dict[int, set[int]],
    position: _Position,
    budget: Budget,
) -> Iterator[_Attack]:
    """The demands that the defender cannot meet by starting back along his last edge."""
    node, answer, back = position
    for step, targets in product.edges[node].items():
        plain, retreats = step.plain, set[int]()
        if back and back[0] == plain:
            retreats.update(graph.ends(back[1], step) if step.star else [back[1]])
        starts = graph.ends(answer, step) if step.star else [answer]
        last_edges = [(start, end) for start in starts for end in graph.ends(start, plain)]
        for target in targets:
            budget.spend(3 + len(retreats) // 4 + len(last_edges))
            wanted = answers[target]
            if wanted.isdisjoint(retreats):
                walks = [
                    (_Position(target, e, (plain.reversed, s)), True) for s, e in last_edges if e in wanted
                ]
                stays = step.star and answer in wanted
                yield walks + [(_Position(target, answer, back), False)] * stays


def _won_by_attacker(attacks: dict[_Position, list[_Attack]], budget: Budget) -> set[_Position]:
    """The greatest set of positions from which she can force a walk that ends in the set again."""
    winning = set(attacks)
    while True:
        forced: set[_Position] = set()
        size = -1
        while size < len(forced):
            size = len(forced)
            for position in winning - forced:
                budget.spend(2 + sum(map(len, attacks[position])) // 4)
                if any(
                    all(reply in (winning if walks else forced) for reply, walks in attack)
                    for attack in attacks[position]
                ):
                    forced.add(position)
        if forced == winning:
            return winning
        winning = forced
