"""Whether a fitting exists: exactly when no negative simulates the product of the positives."""

from shapefit_core.budget import Budget
from shapefit_core.fitting.evaluate import missed
from shapefit_core.fitting.outcome import Examples, Outcome
from shapefit_core.fitting.shape import TOP
from shapefit_core.fitting.simulation import Simulation
from shapefit_core.fitting.structure import Structure


class Decision:
    def __init__(self, structure: Structure, examples: Examples) -> None:
        self._structure, self._examples = structure, examples
        self._shape = TOP
        self._sample = examples.positives[:1]

    def run(self, budget: Budget) -> Outcome:
        structure, examples = self._structure, self._examples
        while admitted := missed(structure, self._shape, examples, budget).negatives:
            shape = Simulation(structure).refutation(frozenset(self._sample), admitted[0], budget)
            if shape is None:
                return Outcome("none", clash=Examples(self._sample, admitted[:1]))
            if failing := missed(structure, shape, Examples(examples.positives), budget).positives:
                self._sample += failing[:1]
            else:
                self._shape &= shape
                self._sample = examples.positives[:1]
        return Outcome("exists", self._shape)
