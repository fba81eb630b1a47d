"""`sh:lessThan`, `sh:lessThanOrEquals`, `sh:equals` and `sh:disjoint`: one property beside another."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.place import Leg
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.drafts import Part
from shapefit_core.shacl.xsd import literals

_IN_WORDS = {
    SH.lessThan: "has every {} less than its {}",
    SH.lessThanOrEquals: "has no {} greater than its {}",
    SH.equals: "has the same values for {} as for {}",
    SH.disjoint: "has no {} that is also its {}",
}


@dataclass(frozen=True)
class Comparison(Test):
    about = "property"

    parameter: Term
    other: Term

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterator[Test]:
        """The pair is written on the property that is less, or else on the one whose name is."""
        leg = kept.place[-1]
        if leg.way != "forwards" or not (kept.seen and kept.before and suspect.before and suspect.holders):
            return
        for other in sorted({*kept.before.predicates, *suspect.before.predicates} - {leg.predicate}):
            beside = kept.before.along(Leg(other))
            if beside.seen and _are_ordered(min(kept.sample), min(beside.sample)):
                yield from (cls(SH.lessThan, other), cls(SH.lessThanOrEquals, other))
            if leg.predicate < other and not kept.values.isdisjoint(beside.values):
                yield cls(SH.equals, other)
            shared = suspect.values & suspect.before.along(Leg(other)).values
            if shared and (leg.predicate < other or not beside.seen):
                yield cls(SH.disjoint, other)

    @property
    def part(self) -> Part:
        return Part(self.parameter, self.other)

    @property
    def rarity(self) -> float:
        return 5

    def words(self, name: Name, path: str) -> str:
        return _IN_WORDS[self.parameter].format(path, name(self.other))

    def surprises(self, kept: Survey) -> float:
        return 0.9 if self.parameter == SH.lessThanOrEquals else 1

    def support(self, survey: Survey) -> int:
        if survey.before is None:
            return 0
        beside = survey.before.along(Leg(self.other))
        return len(survey.column.with_at_least(1) & beside.column.with_at_least(1))

    def implies(self, other: Test, scope: Scope) -> bool:
        weaker = (Comparison(SH.lessThanOrEquals, self.other), Comparison(SH.disjoint, self.other))
        return self.parameter == SH.lessThan and other in weaker

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        if broken.parameter == SH.lessThan:
            other = broken.constraint.value
            yield Relaxation(
                cls(SH.lessThanOrEquals, other).part, f"Allow {broken.path} to equal {broken.name(other)}"
            )


def _are_ordered(one: Term, other: Term) -> bool:
    """Numbers and dates are. That one text sorts before another is no rule."""
    is_ordered = is_literal(one) and literals.is_ordered(literal_parts(one).datatype)
    return is_ordered and literals.compare(one, other) is not None
