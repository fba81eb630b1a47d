"""The plainest reason why nothing fits: a negative that has every shape of some one positive."""

from collections.abc import Iterable

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo
from shapefit_core.fitting.evaluate import holds_at
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.product.diagram import Diagram
from shapefit_core.fitting.product.quotient import Data
from shapefit_core.fitting.product.simulation import Simulation
from shapefit_core.fitting.shape import Shape
from shapefit_core.fitting.structure import Structure


class Lookalikes:
    """Pairs are not tried one by one: a shape that tells one pair apart rules out all that it can.

    Stars play no part, because whatever answers each plain step answers any run of them.
    """

    def __init__(self, structure: Structure, data: Data, examples: Examples) -> None:
        self._structure, self._data, self._examples = structure, data, examples
        #: For each negative, the positives that it may yet simulate, in order. Equal lists are shared.
        self._suspects = dict.fromkeys(examples.negatives, examples.positives)
        #: Shapes met on the way that hold at every positive and rule out some negative.
        self.shared: list[Shape] = []
        self._simulations = Memo[Diagram[int], Simulation[int, int]](Simulation.within)

    def first(self, negatives: Iterable[int], budget: Budget) -> Examples | None:
        """The first of `negatives` that simulates a positive, and the first such positive.

        This may be interrupted and called again.
        """
        simulation, node_of = self._simulations[self._data.diagram], self._data.node_of
        for negative in negatives:
            while suspects := self._suspects.get(negative):
                shape = simulation.refutation(node_of[negative], node_of[suspects[0]], budget)
                if shape is None:
                    return Examples(suspects[:1], (negative,))
                holding = holds_at(self._structure, shape, self._examples.nodes, budget)
                self._rule_out(holding, budget)
                if holding.issuperset(self._examples.positives):
                    self.shared.append(shape)
        return None

    def _rule_out(self, holding: set[int], budget: Budget) -> None:
        narrowed: dict[int, tuple[int, ...]] = {}
        suspects_now = {}
        budget.spend(10 + len(self._suspects) // 4)
        for negative, suspects in self._suspects.items():
            if negative not in holding:
                if id(suspects) not in narrowed:
                    budget.spend(1 + len(suspects) // 16)
                    narrowed[id(suspects)] = tuple(node for node in suspects if node not in holding)
                suspects = narrowed[id(suspects)]
            if suspects:
                suspects_now[negative] = suspects
        self._suspects = suspects_now
