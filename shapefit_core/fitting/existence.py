"""Whether a fitting exists: exactly when no negative simulates the product of the positives.

The product is exponential in the number of positives, and no one way round that suits all data, so
four methods take turns. The last two always come to an end.
"""

from collections.abc import Callable, Sequence
from itertools import cycle

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo
from shapefit_core.fitting.evaluate import holds_at, missed
from shapefit_core.fitting.outcome import Examples, Outcome
from shapefit_core.fitting.product.diagram import Diagram, Node
from shapefit_core.fitting.product.lookalikes import Lookalikes
from shapefit_core.fitting.product.multiply import Members, Multiplier, lazy_product
from shapefit_core.fitting.product.quotient import Data
from shapefit_core.fitting.product.simulation import Simulation
from shapefit_core.fitting.product.unravel import Unravelling
from shapefit_core.fitting.shape import TOP, Shape
from shapefit_core.fitting.structure import Structure

_FIRST_TURN = 2000


class Decision:
    """The shape and the clash that it finds may depend on how the nodes are numbered.

    Each method returns a clash, or None when it has nothing more to add.
    """

    def __init__(self, structure: Structure, examples: Examples, budget: Budget) -> None:
        self._structure, self._examples, self._budget = structure, examples, budget
        self._data = Data(structure, examples.nodes)
        #: Holds at every positive. The negatives at which it holds too are `_admitted`.
        self._shared, self._admitted = TOP, examples.negatives
        self._sample: tuple[int, ...] = ()
        self._lookalikes = Lookalikes(structure, self._data, examples)
        self._unravelling, self._depth = Unravelling(structure, examples.positives, budget), 0
        self._lazy_simulations = Memo(self._lazy_simulation)
        self._multipliers = Memo[Diagram[int], Multiplier](
            lambda data: Multiplier(data, structure.steps, budget)
        )
        self._turn = _FIRST_TURN
        self._rota = cycle(
            [self._one_by_one, self._deepening, self._on_the_fly, self._deepening, self._multiplying]
        )

    def run(self) -> Outcome:
        while (outcome := self.take_turn()).verdict == "unknown":
            pass
        return outcome

    def take_turn(self) -> Outcome:
        """Let the next method work for a little longer than the last one did."""
        self._turn += self._turn // 8
        with self._budget.turn(self._turn):
            if self._admitted and (clash := next(self._rota)()):
                return Outcome("none", clash=clash)
        return Outcome("unknown") if self._admitted else Outcome("exists", self._shared)

    def _one_by_one(self) -> Examples | None:
        """Look for the usual cause: a negative that simulates a single positive."""
        clash = self._lookalikes.first(self._admitted, self._budget)
        while self._lookalikes.shared and not clash:
            self._learn(self._lookalikes.shared[-1])
            self._lookalikes.shared.pop()
        return clash

    def _deepening(self) -> Examples | None:
        """Find all that the positives share to one depth after another."""
        while self._admitted:
            shape = self._unravelling.to_depth(self._depth)
            holding = holds_at(self._structure, shape, self._admitted, self._budget)
            if holding and self._unravelling.is_whole(shape, self._depth):
                positives = filter(self._unravelling.decisive.__contains__, self._examples.positives)
                return Examples(tuple(positives), (next(filter(holding.__contains__, self._admitted)),))
            # Only what tells a negative apart is kept, since the unravelling may be vast.
            simulation = Simulation(Diagram.of_shapes(), self._data.diagram)
            while len(self._admitted) > len(holding):
                negative = next(node for node in self._admitted if node not in holding)
                refutation = simulation.refutation(self._data.node_of[negative], shape, self._budget)
                assert refutation is not None
                self._learn(refutation)
            self._depth += 1
        return None

    def _on_the_fly(self) -> Examples | None:
        """Explore only as much of the product as a simulation needs."""
        simulation = self._lazy_simulations[self._data.diagram]
        return self._grow_sample(lambda sample: (simulation, frozenset(sample)))

    def _lazy_simulation(self, data: Diagram[int]) -> Simulation[Members, int]:
        return Simulation(
            lazy_product(data, self._structure.steps, self._budget), data, lambda members: members
        )

    def _multiplying(self) -> Examples | None:
        """Merge the nodes that look alike, for the other methods too, and build the reduced product."""
        data = self._data.merge(self._budget).diagram

        def against_product(sample: Sequence[int]) -> tuple[Simulation[int, int], int]:
            product = self._multipliers[data].product(sample)
            return Simulation(product.diagram, data), product.root

        return self._grow_sample(against_product)

    def _grow_sample(
        self, multiply: Callable[[Sequence[int]], tuple[Simulation[Node, int], Node]]
    ) -> Examples | None:
        """Tell the negatives from a sample of the positives, and add a positive where that goes wrong.

        Poor positives have a small product, and a rich negative is the likeliest to simulate it.
        """
        positives, node_of = self._examples.positives, self._data.node_of
        self._sample = self._sample or (min(positives, key=self._degree),)
        while self._admitted:
            simulation, root = multiply([node_of[node] for node in self._sample])
            while self._admitted:
                self._budget.spend(len(self._admitted) // 2)
                negative = max(self._admitted, key=self._degree)
                shape = simulation.refutation(node_of[negative], root, self._budget)
                if shape is None:
                    return Examples(self._sample, (negative,))
                if failing := missed(self._structure, shape, Examples(positives), self._budget).positives:
                    self._sample += (min(failing, key=self._degree),)
                    break
                self._learn(shape)
        return None

    def _degree(self, node: int) -> int:
        return sum(map(len, self._structure.edges[node].values()))

    def _learn(self, shared: Shape) -> None:
        holding = holds_at(self._structure, shared, self._admitted, self._budget)
        self._budget.spend(10 + len(self._admitted) // 4 + 2 * len(self._shared.branches))
        if len(holding) < len(self._admitted):
            self._shared &= shared
        self._admitted = tuple(node for node in self._admitted if node in holding)
