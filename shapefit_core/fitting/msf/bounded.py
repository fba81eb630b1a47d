"""The most specific shape of bounded depth, and how deep to go when the user does not say."""

from collections.abc import Iterator
from functools import cache

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.evaluate import holds_at
from shapefit_core.fitting.msf.folding import fold
from shapefit_core.fitting.msf.reduce import implies, star_count, without_simulated_branches
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.product.diagram import Diagram
from shapefit_core.fitting.product.unravel import Unravelling
from shapefit_core.fitting.shape import Shape
from shapefit_core.fitting.structure import Structure

#: Once the negatives are out, the shape goes as deep as it can within this many steps.
_MOST_STEPS = 50
#: At first each level can cost many times the one before, so none of these is skipped in a search.
_SLOW_DEPTHS = 8
_WORK_ON_IMPLICATION = 50_000


def ever_deeper(
    structure: Structure, examples: Examples, depth: int | None, enough: int, budget: Budget
) -> Iterator[tuple[Shape, int]]:
    """The shape of `depth`, or else ever deeper ones that fit, each with its depth.

    A depth of `enough` is known to keep the negatives out.
    """
    unravelling = Unravelling(structure, examples.positives, budget)

    @cache
    def folded(depth: int) -> Shape:
        unravelled = unravelling.to_depth(depth)
        return fold(Diagram.of_shapes(), unravelled, budget) or unravelled

    def reduced(depth: int) -> Shape:
        shape = folded(depth)
        return without_simulated_branches(shape, budget) if star_count(shape) else shape

    if depth is not None:
        yield reduced(depth), depth
        return
    too_shallow, depth = -1, enough
    while too_shallow + 1 < depth:
        halfway = (too_shallow + depth) // 2
        tried = too_shallow + 1 if too_shallow < _SLOW_DEPTHS else min(2 * too_shallow, halfway)
        if holds_at(structure, folded(tried), examples.negatives, budget):
            too_shallow = tried
        else:
            depth = tried
    shape, deeper = reduced(depth), depth + 1
    yield shape, depth
    # Going there and back adds nothing at one depth, though the step after it may at the next.
    while shape.size <= _MOST_STEPS and deeper <= depth + 2:
        # Folding leaves little to reduce, so a shape that is far too large is not worth the attempt.
        if folded(deeper).size > 10 * _MOST_STEPS or (candidate := reduced(deeper)).size > _MOST_STEPS:
            return
        if _says_more(candidate, shape, budget):
            shape, depth = candidate, deeper
            yield shape, depth
        deeper += 1


def _says_more(deeper: Shape, shallower: Shape, budget: Budget) -> bool:
    with budget.turn(_WORK_ON_IMPLICATION):
        return not implies(shallower, deeper, budget)
    return True
