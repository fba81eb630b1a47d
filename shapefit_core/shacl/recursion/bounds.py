"""Three-valued results, and work that waits for them."""

from collections.abc import Generator
from typing import NamedTuple, TypeVar

from shapefit_core.rdf.terms import Term

Result = TypeVar("Result")


class Bounds(NamedTuple):
    """Of the nodes asked about: where something holds, and where it holds or is undefined."""

    lower: set[int]
    upper: set[int]


#: Work that stops whenever it needs to know where a shape holds, and is resumed with the answer.
#: Nobody changes a set once it has been handed over, in either direction.
Evaluation = Generator[tuple[Term, set[int]], Bounds, Result]
