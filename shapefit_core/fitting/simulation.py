"""Does a node simulate the product of some nodes? Decided on the fly, without building the product.

Every claim is believed until one of its demands runs out of answers. What is still believed when no
work is left is a simulation, and the order in which claims fell spells out a shape.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

from shapefit_core.budget import Budget
from shapefit_core.fitting.shape import TOP, Shape, Step, some
from shapefit_core.fitting.structure import Structure

#: A node of the product. Neither the order of its members nor their repeats change what they share.
Members = frozenset[int]


@dataclass(eq=False, slots=True)
class _Claim:
    """`node` simulates the product of `members`."""

    members: Members
    node: int
    #: Holds at the members and not at the node, once the claim has fallen.
    refutation: Shape | None = None
    demands: Iterator[_Demand] | None = None
    relied_on_by: list[_Demand] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class _Demand:
    """One of `answers` must simulate `target`. Those before `tried` do not."""

    claim: _Claim
    step: Step
    target: Members
    answers: Sequence[int]
    tried: int = 0


class Simulation:
    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._claims: dict[tuple[Members, int], _Claim] = {}

    def refutation(self, members: Members, node: int, budget: Budget) -> Shape | None:
        self._claims = {}
        self._queue: deque[_Claim] = deque()
        root = self._claim(members, node)
        while self._queue and root.refutation is None:
            claim = self._queue.popleft()
            if claim.refutation is not None:
                continue
            if claim.demands is None:
                claim.demands = self._demands(claim, budget)
            demand = next(claim.demands, None)
            if demand is None:
                continue
            self._queue.append(claim)
            open_demands = [demand]
            while open_demands:
                open_demands += self._answer(open_demands.pop(), budget)
        return root.refutation

    def _claim(self, members: Members, node: int) -> _Claim:
        claim = self._claims.get((members, node))
        if claim is None:
            claim = self._claims[members, node] = _Claim(members, node)
            atoms = self._structure.atoms_at((node, *members))
            if lacking := frozenset.intersection(*(atoms[member] for member in members)) - atoms[node]:
                claim.refutation = Shape([min(lacking)])
            elif node not in members:
                self._queue.append(claim)
        return claim

    def _demands(self, claim: _Claim, budget: Budget) -> Iterator[_Demand]:
        structure = self._structure
        steps = {step for member in claim.members for step in structure.edges[member]}
        if len(claim.members) > 1:
            steps |= {step.starred for step in steps} & structure.steps
        for step in sorted(steps):
            answers = list(structure.image(step, (claim.node,), budget))
            for target in product(*(structure.image(step, (member,), budget) for member in claim.members)):
                yield _Demand(claim, step, frozenset(target), answers)

    def _answer(self, demand: _Demand, budget: Budget) -> list[_Demand]:
        if demand.claim.refutation is not None:
            return []
        while demand.tried < len(demand.answers):
            budget.spend(5)
            answer = self._claim(demand.target, demand.answers[demand.tried])
            if answer.refutation is None:
                answer.relied_on_by.append(demand)
                return []
            demand.tried += 1
        below = TOP
        for node in demand.answers:
            below &= self._claims[demand.target, node].refutation or TOP
        demand.claim.refutation = some(demand.step, below)
        return demand.claim.relied_on_by
