"""The question that the fitting algorithms are asked, and the form of their answer."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from shapefit_core.common.budget import Cause, OutOfBudgetError
from shapefit_core.fitting.shape import Shape

#: `exists` and `none` are said only when proved.
Verdict = Literal["exists", "none", "unknown"]


@dataclass(frozen=True)
class Examples:
    """At least one positive. The order is the caller's canonical one, and may break ties."""

    positives: tuple[int, ...]
    negatives: tuple[int, ...] = ()

    @property
    def nodes(self) -> tuple[int, ...]:
        return self.positives + self.negatives

    def without(self, nodes: Iterable[int]) -> Examples:
        dropped = set(nodes)
        return Examples(
            tuple(node for node in self.positives if node not in dropped),
            tuple(node for node in self.negatives if node not in dropped),
        )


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
    #: Why the work ended early.
    stopped_by: Cause | None = None

    @property
    def is_smallest(self) -> bool:
        return self.shape is not None and self.shape.size <= self.lower_bound

    def unless_stopped(self) -> Outcome:
        """For callers that have no use for a partial outcome."""
        if self.stopped_by:
            raise OutOfBudgetError(self.stopped_by)
        return self
