"""The entries of the table. Few are ever wanted as shapes, so each keeps only how it was made."""

from typing import NamedTuple

from shapefit_core.fitting.calls import Call, run
from shapefit_core.fitting.shape import Shape, Step, some

#: An atom, a step (with a count) to an entry, or two entries conjoined.
Recipe = Shape | tuple[Step, "Entry", int] | tuple["Entry", "Entry"]


class Entry(NamedTuple):
    #: A bit for each node of the region.
    row: int
    recipe: Recipe


def shape_of(recipe: Recipe) -> Shape:
    return run(_build(recipe))


def _build(recipe: Recipe) -> Call[Shape]:
    match recipe:
        case (Step() as step, below, at_least):
            return some(step, (yield _build(below.recipe)), at_least)
        case (first, rest):
            conjunction: Shape = (yield _build(first.recipe)) & (yield _build(rest.recipe))
            return conjunction
        case shape:
            return shape
