"""`sh:minInclusive` and `sh:maxInclusive`. A bound is a round number, and not the least value seen."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cmp_to_key
from typing import Any

from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.definitions import RANGES
from shapefit_core.shacl.reading.drafts import Part, integer
from shapefit_core.shacl.validation.words import ORDERS_IN_WORDS
from shapefit_core.shacl.xsd import literals

_POWERS = [10**exponent for exponent in range(1, 10)]
#: Each bound with its surprises: the rounder it is, the likelier that an author chose it.
_BOUNDS: dict[Term, dict[int, float]] = {
    SH.minInclusive: {0: 0.25, 1: 0.5, -1: 1, -90: 1, -180: 1}
    | dict.fromkeys([*_POWERS, *(-power for power in _POWERS)], 2),
    SH.maxInclusive: dict.fromkeys([0, 5, *_POWERS], 1.5) | {1: 0.5, 100: 0.5, 90: 1, 180: 1, 360: 1},
}


@dataclass(frozen=True)
class Bound(Test):
    parameter: Term
    limit: int

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        if not kept.mostly(lambda term: literals.number(term) is not None):
            return []
        bounds = (cls(parameter, limit) for parameter, limits in _BOUNDS.items() for limit in limits)
        numbers = [n for n in map(literals.number, kept.sample) if n is not None]
        near = [bound for bound in bounds if bound._is_near(numbers, kept.leeway)]
        return sorted(near, key=lambda bound: -bound._sign * bound.limit)

    @property
    def part(self) -> Part:
        return Part(self.parameter, integer(self.limit))

    @property
    def rarity(self) -> float:
        return 5

    def words(self, name: Name, path: str) -> str:
        return f"is {ORDERS_IN_WORDS[self.parameter]} {self.limit}"

    def surprises(self, kept: Survey) -> float:
        return _BOUNDS[self.parameter][self.limit]

    def excuse(self, kept: Survey, culprit: int) -> float:
        """What is no number at all is not out of range."""
        return 4 * (literals.number(kept.scope.graph.term(culprit)) is None)

    def describes(self, kept: Survey) -> bool:
        return self == Bound(SH.minInclusive, 0)

    def implies(self, other: Test, scope: Scope) -> bool:
        is_alike = isinstance(other, Bound) and other.parameter == self.parameter
        return is_alike and isinstance(other, Bound) and self._sign * (self.limit - other.limit) >= 0

    @property
    def _sign(self) -> int:
        return 1 if self.parameter == SH.minInclusive else -1

    def _is_near(self, numbers: Sequence[Any], leeway: float) -> bool:
        """A bound far beyond all values is no guess at a rule."""
        within = sum(self._sign * (number - self.limit) >= 0 for number in numbers)
        reach = 10 * max(1, *map(abs, numbers))
        return within >= (1 - leeway) * len(numbers) and abs(self.limit) <= reach

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        """The bound moves to the furthest value, and includes it."""
        if broken.parameter not in RANGES:
            return
        is_least = broken.parameter in (SH.minInclusive, SH.minExclusive)
        parameter = SH.minInclusive if is_least else SH.maxInclusive
        ordered = sorted(broken.values, key=cmp_to_key(_order))
        limit = ordered[0 if is_least else -1]
        is_comparable = literals.compare(limit, broken.constraint.value) is not None
        if is_comparable and not broken.has_beside(parameter):
            yield broken.allowing(
                Part(parameter, limit), f"values {'from' if is_least else 'up to'} {broken.name(limit)}"
            )


def _order(one: Term, other: Term) -> int:
    return literals.compare(one, other) or 0
