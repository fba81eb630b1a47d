"""`sh:minLength` and `sh:maxLength`: how long each text is."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from shapefit_core.common.words import counted
from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import SH, XSD
from shapefit_core.shacl.evaluation.conditions import text
from shapefit_core.shacl.reading.drafts import Part, integer
from shapefit_core.shacl.xsd import literals

_ROUND_LENGTHS = {
    SH.minLength: (10, 8, 5, 3, 2, 1),
    SH.maxLength: (10, 20, 50, 100, 255, 500, 1000, 2000, 5000),
}


@dataclass(frozen=True)
class Length(Test):
    parameter: Term
    limit: int

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterator[Test]:
        if not suspect.seen or not kept.mostly(is_text):
            return
        lengths = [len(literal_parts(term).lexical) for term in kept.sample if is_text(term)]
        if len(lengths) >= 3 and len(set(lengths)) == 1:
            yield from (cls(parameter, lengths[0]) for parameter in _ROUND_LENGTHS)
        yield from (cls(SH.minLength, n) for n in _ROUND_LENGTHS[SH.minLength] if n <= min(lengths))
        yield from [cls(SH.maxLength, n) for n in _ROUND_LENGTHS[SH.maxLength] if n >= max(lengths)][:2]

    @property
    def part(self) -> Part:
        return Part(self.parameter, integer(self.limit))

    @property
    def rarity(self) -> float:
        return 7

    def words(self, name: Name, path: str) -> str:
        bound = "at least" if self.parameter == SH.minLength else "at most"
        return f"has {bound} {counted(self.limit, 'character')}"

    def surprises(self, kept: Survey) -> float:
        """An empty text is nearly always a mistake."""
        return 0.05 if self == Length(SH.minLength, 1) else 1

    def excuse(self, kept: Survey, culprit: int) -> float:
        """A text many times as long as any other is wrong for its length, whatever else is odd about it."""
        longest = max((len(text(term) or "") for term in kept.sample), default=0)
        length = len(text(kept.scope.graph.term(culprit)) or "")
        return -4 * (self.parameter == SH.maxLength and length > 4 * longest)

    def implies(self, other: Test, scope: Scope) -> bool:
        if not isinstance(other, Length) or other.parameter != self.parameter:
            return False
        return self.limit >= other.limit if self.parameter == SH.minLength else self.limit <= other.limit

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        if broken.parameter in _ROUND_LENGTHS:
            lengths = [len(text(value) or "") for value in broken.values]
            limit = min(lengths) if broken.parameter == SH.minLength else max(lengths)
            yield broken.allowing(cls(broken.parameter, limit).part, counted(limit, "character"))


def is_text(term: Term) -> bool:
    """A literal that is no number, date or the like."""
    datatype = literal_parts(term).datatype if is_literal(term) else XSD.boolean
    return datatype not in (XSD.boolean, XSD.hexBinary, XSD.base64Binary) and not literals.is_ordered(
        datatype
    )
