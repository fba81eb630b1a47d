"""The shape that gets the fewest examples wrong, and then has the fewest steps.

It always holds at some positive: a shape that holds nowhere would describe nothing. Two methods take
turns. Refinement finds good shapes early; dropping an example from every clash proves the best one.
"""

from collections.abc import Callable
from typing import NamedTuple

from shapefit_core.common.budget import Budget, Cause, OutOfBudgetError
from shapefit_core.fitting.clash import minimal_clash
from shapefit_core.fitting.evaluate import missed
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.refine import Candidate, Refiner
from shapefit_core.fitting.shape import TOP, Shape
from shapefit_core.fitting.simplify import without_needless_parts
from shapefit_core.fitting.smallest import smallest_fitting
from shapefit_core.fitting.structure import Structure

_FIRST_TURN = 20_000


class Closest(NamedTuple):
    shape: Shape
    missed: Examples
    #: Why it is not proved to be the closest.
    stopped_by: Cause | None = None

    @property
    def cost(self) -> tuple[int, int]:
        return len(self.missed.positives) + len(self.missed.negatives), self.shape.size


def closest_shape(
    structure: Structure,
    examples: Examples,
    budget: Budget,
    on_improved: Callable[[Shape], None] | None = None,
    counts: bool = False,
) -> Closest:
    """Improves until the best is proved or `budget` runs out."""
    best = Closest(TOP, Examples((), examples.negatives))

    def offer(shape: Shape) -> None:
        nonlocal best
        right = examples.without(missed(structure, shape, examples, budget).nodes)
        shape = without_needless_parts(structure, shape, right, budget)
        closest = Closest(shape, missed(structure, shape, examples, budget))
        if closest.cost < best.cost:
            best = closest
            if on_improved:
                on_improved(shape)

    def is_promising(candidate: Candidate) -> bool:
        return (candidate.positives_lost, candidate.size) < best.cost

    def cost(candidate: Candidate) -> tuple[int, int]:
        return candidate.positives_lost + candidate.negatives_let_in, candidate.size

    dropping = _Dropping(structure, examples, budget, counts)
    refinements = Refiner(structure, examples, budget, counts).candidates(is_promising)
    work = _FIRST_TURN
    try:
        while True:
            with budget.turn(work // 2):
                shape = dropping.run(offer)
                return Closest(shape, missed(structure, shape, examples, budget))
            turn_ends = budget.spent + work
            while budget.spent < turn_ends and (found := next(refinements, None)) is not None:
                if found and cost(candidate := min(found, key=cost)) < best.cost:
                    offer(candidate.build())
            with budget.turn(work // 8):
                smallest_fitting(structure, examples.without(best.missed.nodes), budget, offer, counts)
            work += work // 2
    except OutOfBudgetError as stop:
        return best._replace(stopped_by=stop.cause)


class _Dropping:
    """Tries every way to drop no example, then one, and so on. It picks up where it was interrupted."""

    def __init__(self, structure: Structure, examples: Examples, budget: Budget, counts: bool) -> None:
        self._structure, self._examples, self._budget, self._counts = structure, examples, budget, counts
        self._clashes: list[tuple[int, ...]] = []
        self._untried: dict[frozenset[int], None] = {frozenset(): None}
        self._one_more: dict[frozenset[int], None] = {}
        self._fittings: list[Shape] = []

    def run(self, offer: Callable[[Shape], None]) -> Shape:
        while self._untried or not self._fittings:
            if not self._untried:
                self._untried, self._one_more = self._one_more, {}
            dropped = next(reversed(self._untried))
            self._budget.spend(5 + len(self._clashes) // 8)
            if not dropped.issuperset(self._examples.positives):
                clash = next(filter(dropped.isdisjoint, self._clashes), None) or self._try(dropped, offer)
                self._budget.spend(len(clash))
                self._one_more |= dict.fromkeys(dropped | {node} for node in clash)
            self._untried.popitem()
        return min(self._fittings)

    def _try(self, dropped: frozenset[int], offer: Callable[[Shape], None]) -> tuple[int, ...]:
        """The examples of a new clash among the rest, or none if the rest have a fitting."""
        structure, rest, budget = self._structure, self._examples.without(dropped), self._budget
        outcome = smallest_fitting(structure, rest, budget, offer, self._counts).unless_stopped()
        if outcome.shape is not None:
            self._fittings.append(outcome.shape)
            return ()
        clash = outcome.clash or rest
        if not self._counts:
            clash = minimal_clash(structure, rest, budget, clash).examples
        self._clashes = sorted([*self._clashes, clash.nodes], key=len)
        return clash.nodes
