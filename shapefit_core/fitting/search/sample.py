"""The few examples that the search looks at. It grows by those that the search's answers get wrong."""

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.evaluate import missed
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Atom, Shape, Step
from shapefit_core.fitting.structure import Structure

# Each positive is a group to be carried through every state, while the negatives share one set.
_FIRST_POSITIVES, _MOST_FIRST_POSITIVES = 5, 8
_FIRST_NEGATIVES, _MORE_NEGATIVES = 16, 8


class Sample:
    """Positives with few edges come first: they rule out the most shapes, and cost the least to follow."""

    def __init__(self, structure: Structure, examples: Examples, budget: Budget) -> None:
        self._structure, self._budget = structure, budget
        edges, atoms = structure.edges, structure.atoms_at(examples.positives)
        budget.spend(3 * len(examples.positives))
        positives = sorted(
            examples.positives, key=lambda n: (len(edges[n]), sum(map(len, edges[n].values())))
        )
        first: list[int] = []
        shared: set[Atom | Step] = {*atoms[positives[0]], *edges[positives[0]]}
        for positive in positives:
            lacking = shared.difference(atoms[positive], edges[positive])
            if len(first) < (_MOST_FIRST_POSITIVES if lacking else _FIRST_POSITIVES):
                first.append(positive)
                shared -= lacking
        self.examples = Examples(tuple(first), examples.negatives[:_FIRST_NEGATIVES])
        self._others = Examples(tuple(positives), examples.negatives).without(self.examples.nodes)

    def grow_against(self, shape: Shape) -> bool:
        """Add some examples that `shape` gets wrong, and say whether there are any."""
        others, start, end = self._others, 0, 12
        # Most shapes are wrong on many examples, so look at a few before looking at more.
        while start < max(len(others.positives), len(others.negatives)):
            batch = Examples(others.positives[start:end], others.negatives[start:end])
            wrong = missed(self._structure, shape, batch, self._budget)
            if wrong.nodes:
                # The newest positive goes first, as the likeliest to rule a move out.
                self.examples = Examples(
                    wrong.positives[:1] + self.examples.positives,
                    self.examples.negatives + wrong.negatives[:_MORE_NEGATIVES],
                )
                self._others = others.without(self.examples.nodes)
                return True
            start, end = end, 8 * end
        return False
