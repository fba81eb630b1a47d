"""`sh:qualifiedMinCount` and `sh:qualifiedMaxCount`: how many of the values are of a class."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from shapefit_core.common.words import counted
from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.kinds.count import MinCount
from shapefit_core.constraints.kinds.instance import VAGUE_CLASSES, Instance
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.definitions import QUALIFIED_COUNTS
from shapefit_core.shacl.reading.drafts import Draft, Part, integer


@dataclass(frozen=True)
class QualifiedCount(Test):
    about = "property"

    parameter: Term
    count: int
    class_: Term

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterator[Test]:
        """Only for classes that some values lack. For the others, a plain count says the same."""
        scope = kept.scope
        classes = kept.tally(kept.classes_of).keys() - VAGUE_CLASSES.union(kept.common(kept.classes_of))
        for class_ in sorted(classes, key=scope.breadth) if suspect.holders else ():
            scope.budget.spend(len(kept.values))
            instances = [value for value in kept.values if class_ in scope.classes_of(value)]
            counts = kept.column.counts_among(instances)
            for least in sorted({1, int(counts.min())}) if counts.min() else ():
                yield cls(SH.qualifiedMinCount, least, class_)
            yield cls(SH.qualifiedMaxCount, int(counts.max()), class_)

    @property
    def part(self) -> Part:
        return Part(self.parameter, integer(self.count), (Draft((Instance(self.class_).part,)),))

    @property
    def rarity(self) -> float:
        return (4 if self.parameter == SH.qualifiedMinCount else 6) + 2 * (self.count > 1)

    def words(self, name: Name, path: str) -> str:
        bound = "at least" if self.parameter == SH.qualifiedMinCount else "at most"
        return f"has {bound} {counted(self.count, f'{path} value')} of class {name(self.class_)}"

    def implies(self, other: Test, scope: Scope) -> bool:
        return self.parameter == SH.qualifiedMinCount and MinCount(self.count).implies(other, scope)

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        if broken.parameter in QUALIFIED_COUNTS:
            is_least = broken.parameter == SH.qualifiedMinCount
            count = min(broken.counts) if is_least else max(broken.counts)
            verb = "Require only" if is_least else "Allow"
            words = f"{verb} {counted(count, f'qualified {broken.path} value')}"
            words = words if count else f"Make the qualified {broken.path} value optional"
            yield Relaxation(Part(broken.parameter, integer(count), broken.constraint.arguments), words)
