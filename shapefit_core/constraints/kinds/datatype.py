"""`sh:datatype`: each value is a well-formed literal of one datatype."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from shapefit_core.common.words import with_article
from shapefit_core.constraints.kinds.node_kind import NodeKind
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.drafts import Part
from shapefit_core.shacl.xsd import literals


@dataclass(frozen=True)
class Datatype(Test):
    datatype: Term

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        return map(cls, filter(kept.scope.may_name, kept.common(datatypes_of)))

    @property
    def part(self) -> Part:
        return Part(SH.datatype, self.datatype)

    @property
    def rarity(self) -> float:
        return 1

    def words(self, name: Name, path: str) -> str:
        return f"is {with_article(name(self.datatype))}"

    def surprises(self, kept: Survey) -> float:
        return 0.1

    def excuse(self, kept: Survey, culprit: int) -> float:
        """Valid data often mixes the kinds of number, of moment, and of text."""
        term = kept.scope.graph.term(culprit)
        if not is_literal(term) or not literals.is_well_formed(term):
            return 0
        return 4 * (literals.sort_of(literal_parts(term).datatype) == literals.sort_of(self.datatype))

    def describes(self, kept: Survey) -> bool:
        return True

    def implies(self, other: Test, scope: Scope) -> bool:
        return NodeKind(SH.Literal).implies(other, scope)


def datatypes_of(term: Term) -> list[Term]:
    return [literal_parts(term).datatype] if is_literal(term) else []
