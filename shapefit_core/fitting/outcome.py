"""The question that the fitting algorithms are asked, and the form of their answer."""

from dataclasses import dataclass
from typing import Literal

from shapefit_core.fitting.shape import Shape

#: `exists` and `none` are said only when proved.
Verdict = Literal["exists", "none", "unknown"]


@dataclass(frozen=True)
class Examples:
    """At least one positive. The order is the caller's canonical one, and may break ties."""

    positives: tuple[int, ...]
    negatives: tuple[int, ...] = ()


@dataclass(frozen=True)
class Outcome:
    """What is known about the fittings of some examples."""

    verdict: Verdict
    #: The best fitting found, with `exists`.
    shape: Shape | None = None
    #: No fitting has fewer steps.
    lower_bound: int = 0
    #: With `none`: some of the examples, for which nothing fits either. Not always a minimal set.
    clash: Examples | None = None
    #: Why the work ended early, as `OutOfBudgetError.cause`.
    stopped_by: str | None = None

    @property
    def is_smallest(self) -> bool:
        return self.shape is not None and self.shape.size <= self.lower_bound
