"""Does one node simulate another? Decided on the fly, so only the pairs that matter are looked at.

A claim is believed until one of its demands runs out of answers. What is still believed when no work
is left is a simulation, and the order in which claims fell spells out a shape that tells the two apart.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo
from shapefit_core.fitting.calls import Call, run
from shapefit_core.fitting.product.diagram import Diagram, Node
from shapefit_core.fitting.shape import Atom, Branch, Shape, Step

Answer = TypeVar("Answer", bound=Hashable)

#: How far along a star to look for an answer that needs no proof.
_NEARBY = 16


class _Demand(NamedTuple, Generic[Node, Answer]):
    """`claim` stands only if one of `untried` simulates `target`."""

    claim: tuple[Answer, Node]
    step: Step
    target: Node
    untried: Iterator[Answer]


class _Attempt(NamedTuple, Generic[Node, Answer]):
    """The work on one question so far."""

    root: tuple[Answer, Node]
    #: The claims that are believed, each with the demands that it answers.
    relying: dict[tuple[Answer, Node], list[_Demand[Node, Answer]]]
    unexpanded: deque[tuple[Answer, Node]]
    unanswered: list[_Demand[Node, Answer]]


class Simulation(Generic[Node, Answer]):
    """Which nodes of `answering` simulate which nodes of `demanding`.

    What is settled is remembered, and an interrupted question goes on if it is the next one asked.
    `obvious(node)` names answers that are known to simulate `node`.
    """

    def __init__(
        self,
        demanding: Diagram[Node],
        answering: Diagram[Answer],
        obvious: Callable[[Node], Iterable[Answer]] = lambda node: (),
    ) -> None:
        self._demanding, self._answering, self._obvious = demanding, answering, obvious
        self._proved: set[tuple[Answer, Node]] = set()
        #: The demand that each fallen claim could not meet.
        self._fallen: dict[tuple[Answer, Node], tuple[Step, Node]] = {}
        self._refutations: dict[tuple[Answer, Node], Shape] = {}
        self._attempt: _Attempt[Node, Answer] | None = None
        self._nearby = Memo(self._nearby_answers)

    @staticmethod
    def within(diagram: Diagram[Node]) -> Simulation[Node, Node]:
        return Simulation(diagram, diagram, lambda node: (node,))

    def simulates(self, answer: Answer, node: Node, budget: Budget) -> bool:
        budget.spend()
        root = answer, node
        if root in self._fallen or not self._demanding.atoms[node] <= self._answering.atoms[answer]:
            return False
        if root in self._proved or answer in self._obvious(node):
            return True
        if self._attempt is None or self._attempt.root != root:
            self._attempt = _Attempt(root, {root: []}, deque([root]), [])
        holds = self._settle(self._attempt, budget)
        self._attempt = None
        return holds

    def refutation(self, answer: Answer, node: Node, budget: Budget) -> Shape | None:
        """A shape that holds at `node` and not at `answer`, unless `answer` simulates `node`."""
        if self.simulates(answer, node, budget):
            return None
        return run(self._spell_out(answer, node, budget))

    def _settle(self, attempt: _Attempt[Node, Answer], budget: Budget) -> bool:
        root, relying, unexpanded, unanswered = attempt
        while unanswered or unexpanded:
            if not unanswered:
                unanswered += self._demands(unexpanded[0], budget)
                unexpanded.popleft()
                continue
            demand = unanswered.pop()
            if demand.claim in self._fallen:
                continue
            try:
                claim = self._next_claim(demand, budget)
            except Exception:
                # Interrupted, perhaps with an answer taken and not yet tried.
                unanswered.append(demand._replace(untried=self._answering.ends(demand.claim[0], demand.step)))
                raise
            if claim is None:
                self._fallen[demand.claim] = demand.step, demand.target
                if demand.claim == root:
                    return False
                unanswered += relying.pop(demand.claim)
            elif claim in relying:
                relying[claim].append(demand)
            elif claim not in self._proved:
                relying[claim] = [demand]
                unexpanded.append(claim)
        self._proved.update(relying)
        return True

    def _demands(self, claim: tuple[Answer, Node], budget: Budget) -> list[_Demand[Node, Answer]]:
        answer, node = claim
        edges, available = self._demanding.edges[node], self._answering.edges[answer]
        budget.spend(3 + len(edges))
        if lacking := [step for step in edges if not step.star and step not in available]:
            return [_Demand(claim, min(lacking), edges[min(lacking)][0], iter(()))]
        demands = []
        for step, targets in edges.items():
            budget.spend(2 * len(targets))
            nearby = self._nearby[answer, step]
            demands += [
                _Demand(claim, step, target, self._answering.ends(answer, step))
                for target in targets
                if nearby.isdisjoint(self._obvious(target))
            ]
        return demands

    def _next_claim(self, demand: _Demand[Node, Answer], budget: Budget) -> tuple[Answer, Node] | None:
        target = demand.target
        wanted, atoms = self._demanding.atoms[target], self._answering.atoms
        budget.spend(2)
        for answer in demand.untried:
            if wanted <= atoms[answer] and (answer, target) not in self._fallen:
                return answer, target
            budget.spend()
        return None

    def _nearby_answers(self, move: tuple[Answer, Step]) -> frozenset[Answer]:
        answer, step = move
        return frozenset(islice(self._answering.ends(answer, step), _NEARBY if step.star else None))

    def _spell_out(self, answer: Answer, node: Node, budget: Budget) -> Call[Shape]:
        if known := self._refutations.get((answer, node)):
            return known
        budget.spend(3)
        if lacking := self._demanding.atoms[node] - self._answering.atoms[answer]:
            return Shape([min(lacking)])
        step, target = self._fallen[answer, node]
        wanted = self._demanding.atoms[target]
        atoms: set[Atom] = set()
        branches: set[Branch] = set()
        for end in self._answering.ends(answer, step):
            budget.spend()
            lacking = wanted - self._answering.atoms[end]
            if atoms.isdisjoint(lacking):
                below = yield self._spell_out(end, target, budget)
                atoms.update(below.atoms)
                branches.update(below.branches)
        budget.spend(15)
        shape = self._refutations[answer, node] = Shape((), [Branch(step, Shape(atoms, branches))])
        return shape
