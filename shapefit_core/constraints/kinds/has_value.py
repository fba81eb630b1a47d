"""`sh:hasValue`: one value is always among the values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.kinds.count import MinCount
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.drafts import Part


@dataclass(frozen=True)
class HasValue(Test):
    about = "property"

    value: Term

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        needed = (1 - kept.leeway) * len(kept.holders)
        return [cls(v) for v, uses in kept.sample.items() if uses >= needed and kept.scope.may_name(v)]

    @property
    def part(self) -> Part:
        return Part(SH.hasValue, self.value)

    @property
    def rarity(self) -> float:
        return 4

    def words(self, name: Name, path: str) -> str:
        return f"has {path} {name(self.value)}"

    def surprises(self, kept: Survey) -> float:
        """Whatever a lone node has, all of them have. A term of a vocabulary is still likely to be meant."""
        graph = kept.scope.graph
        is_term = is_iri(self.value) and not graph.outgoing(graph.table.numbers[self.value])
        return 1 if len(kept.holders) > 1 else 2 if is_term else 8

    def implies(self, other: Test, scope: Scope) -> bool:
        return other == MinCount(1)

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        """That there is a value at all can still be asked."""
        implied = broken.has_beside(SH.minCount) or broken.has_beside(SH.hasValue)
        if broken.parameter == SH.hasValue and broken.path and not implied:
            value = broken.name(broken.constraint.value)
            yield Relaxation(MinCount(1).part, f"Require any {broken.path}, in place of {value}")
