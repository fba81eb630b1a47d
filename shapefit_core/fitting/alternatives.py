"""Splits the positives into a few groups that each have a fitting, so that their disjunction fits."""

from contextlib import suppress

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.fitting.evaluate import holds_at
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.refine import Candidate, Refiner
from shapefit_core.fitting.shape import Shape
from shapefit_core.fitting.simplify import without_needless_parts
from shapefit_core.fitting.smallest import any_fitting, smallest_fitting
from shapefit_core.fitting.structure import Structure

MOST_ALTERNATIVES = 5

#: The work spent on finding one group, in one attempt after another.
_EFFORTS = (60_000, 300_000, 1_500_000)
#: Any positive can be squeezed in by enough steps, which then say nothing about the group.
_MOST_STEPS_FOR_ONE_MORE = 2


def most_alternatives(positives: int) -> int:
    """Never so many as to merely list the positives."""
    return min(MOST_ALTERNATIVES, (positives + 1) // 2)


def find_alternatives(
    structure: Structure, examples: Examples, budget: Budget, counts: bool = False
) -> tuple[Shape, ...] | None:
    """As few shapes as found, the widest first."""
    most = most_alternatives(len(examples.positives))
    best = None
    with suppress(OutOfBudgetError):
        for positive in examples.positives:
            alone = Examples((positive,), examples.negatives)
            if any_fitting(structure, alone, budget, counts).unless_stopped().verdict == "none":
                return None
        for effort in _EFFORTS:
            if shapes := _Cover(structure, examples, budget, counts, effort).shapes(most):
                best, most = shapes, len(shapes) - 1
            if most < 2:
                break
    return best


class _Cover:
    """One attempt, which takes the widest group it can find among the positives left, again and again."""

    def __init__(
        self, structure: Structure, examples: Examples, budget: Budget, counts: bool, effort: int
    ) -> None:
        self._structure, self._examples, self._budget = structure, examples, budget
        self._counts, self._effort = counts, effort

    def shapes(self, most: int) -> tuple[Shape, ...] | None:
        shapes: list[Shape] = []
        while (left := self._left_by(shapes)) and len(shapes) <= most:
            shapes.append(self._fitting(left, self._effort // 2) or self._widened(self._refined(left), left))
        if left:
            return None
        # A later shape may have made an earlier one needless, or have left it less to do.
        for shape in reversed(list(shapes)):
            shapes.remove(shape)
            if its_own := self._left_by(shapes):
                smaller = self._fitting(its_own, self._effort // 2)
                shapes.append(smaller if smaller and smaller.size <= shape.size else shape)
        widest_first = sorted(shapes, key=lambda shape: (len(self._left_by([shape])), shape))
        return tuple(widest_first) if len(shapes) <= most else None

    def _left_by(self, shapes: list[Shape]) -> tuple[int, ...]:
        positives = self._examples.positives
        covered = set[int]().union(*(holds_at(self._structure, s, positives, self._budget) for s in shapes))
        return tuple(node for node in positives if node not in covered)

    def _fitting(self, positives: tuple[int, ...], work: int) -> Shape | None:
        """The smallest fitting of these positives, if `work` is enough to find it."""
        examples = Examples(positives, self._examples.negatives)
        with self._budget.turn(work):
            outcome = smallest_fitting(self._structure, examples, self._budget, counts=self._counts)
            return outcome.unless_stopped().shape
        return None

    def _refined(self, left: tuple[int, ...]) -> Shape:
        """A shape for as many of `left` as refinement can find, or else for the first of them."""
        structure, budget, negatives = self._structure, self._budget, self._examples.negatives
        best: Candidate | None = None

        def is_promising(candidate: Candidate) -> bool:
            return not best or (candidate.positives_lost, candidate.size) < (best.positives_lost, best.size)

        with budget.turn(self._effort):
            for found in Refiner(structure, Examples(left, negatives), budget, self._counts).candidates(
                is_promising
            ):
                for candidate in found:
                    if not candidate.negatives_let_in and is_promising(candidate):
                        best = candidate
        first = Examples(left[:1], negatives)
        if best:
            return without_needless_parts(structure, best.build(), first, budget)
        shape = smallest_fitting(structure, first, budget, counts=self._counts).unless_stopped().shape
        assert shape is not None, "every positive was shown to have a fitting of its own"
        return shape

    def _widened(self, shape: Shape, left: tuple[int, ...]) -> Shape:
        covered = holds_at(self._structure, shape, left, self._budget)
        for positive in left:
            if positive not in covered:
                group = (positive, *(node for node in left if node in covered))
                wider = self._fitting(group, self._effort // len(left))
                if wider and wider.size <= shape.size + _MOST_STEPS_FOR_ONE_MORE:
                    shape, covered = wider, holds_at(self._structure, wider, left, self._budget)
        return shape
