"""The quickest proof that no fitting is most specific: a walk that goes on for ever and never turns back.

If all positives have such a walk by the same plain steps, each of its beginnings is a shape that they
share. A finite tree has no such walk, so no one shape implies them all.
"""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.product.multiply import Product
from shapefit_core.fitting.shape import Step
from shapefit_core.fitting.structure import Structure

State = TypeVar("State", bound=Hashable)

#: For each positive, the nodes that the steps so far can have taken it to.
_Groups = frozenset[frozenset[int]]


def share_endless_step(structure: Structure, nodes: Sequence[int], budget: Budget) -> bool:
    """Whether one step can be repeated for ever from each node, which can be asked of each by itself."""

    def repeats(step: Step, start: int) -> bool:
        def moves(node: int) -> Iterator[tuple[Step, int]]:
            budget.spend(3 + len(structure.successors[step][node]))
            return ((step, end) for end in structure.successors[step][node])

        return _reaches_cycle(start, moves)

    return any(all(repeats(step, node) for node in nodes) for step in sorted(structure.edges[nodes[0]]))


def share_endless_walk(structure: Structure, nodes: Sequence[int], budget: Budget) -> bool:
    """Follows all walks by the same steps at once, since sets of nodes repeat far sooner than tuples."""

    def moves(groups: _Groups) -> Iterator[tuple[Step, _Groups]]:
        budget.spend(3 + sum(map(len, groups)))
        steps = list(map(structure.steps_from, groups))
        stars = (
            {step.starred for step in frozenset.union(*steps)} & structure.steps if len(groups) > 1 else ()
        )
        for step in (*sorted(frozenset.intersection(*steps)), *sorted(stars)):
            yield step, frozenset(frozenset(structure.image(step, group, budget)) for group in groups)

    return _reaches_cycle(frozenset(frozenset([node]) for node in nodes), moves)


def has_endless_walk(product: Product, budget: Budget) -> bool:
    def moves(node: int) -> Iterator[tuple[Step, int]]:
        for step, ends in product.diagram.edges[node].items():
            budget.spend(2 * len(ends))
            yield from ((step, end) for end in ends)

    return _reaches_cycle(product.root, moves)


def _reaches_cycle(start: State, moves: Callable[[State], Iterable[tuple[Step, State]]]) -> bool:
    """Depth first along plain steps that do not undo the one before. Other moves begin a new walk."""
    on_walk: dict[tuple[State, Step | None], bool] = {}
    beginnings = deque([start])
    while beginnings:
        first: tuple[State, Step | None] = beginnings.popleft(), None
        walk = [] if first in on_walk else [(first, iter(moves(first[0])))]
        on_walk[first] = False
        while walk:
            (state, last), untried = walk[-1]
            for step, end in untried:
                if step.star or step.reversed == last:
                    beginnings.append(end)
                elif on_walk.get((end, step)):
                    return True
                elif (end, step) not in on_walk:
                    on_walk[end, step] = True
                    walk.append(((end, step), iter(moves(end))))
                    break
            else:
                on_walk[state, last] = False
                walk.pop()
    return False
