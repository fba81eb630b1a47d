"""`sh:minCount` and `sh:maxCount`: how many values there are."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from shapefit_core.common.words import counted, with_article
from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.place import MEMBERS
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.drafts import Part, integer


@dataclass(frozen=True)
class MinCount(Test):
    about = "property"

    least: int

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        fewest = _extreme(kept, sorted(kept.sizes))
        return [cls(least) for least in sorted({1, fewest}) if fewest]

    @property
    def part(self) -> Part:
        return Part(SH.minCount, integer(self.least))

    @property
    def rarity(self) -> float:
        return 1 if self.least == 1 else 5

    def words(self, name: Name, path: str) -> str:
        return f"has {with_article(path) if self.least == 1 else f'at least {self.least} {_plural(path)}'}"

    def describes(self, kept: Survey) -> bool:
        return self.least == 1

    def implies(self, other: Test, scope: Scope) -> bool:
        return isinstance(other, MinCount) and self.least >= other.least

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        if broken.parameter == SH.minCount and (fewest := min(broken.counts)):
            yield Relaxation(cls(fewest).part, f"Require only {counted(fewest, f'{broken.path} value')}")
        elif broken.parameter == SH.minCount:
            yield Relaxation(None, f"Make {broken.path} optional")


@dataclass(frozen=True)
class MaxCount(Test):
    about = "property"

    most: int

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        usual = _extreme(kept, sorted(kept.sizes, reverse=True))
        return map(cls, sorted({usual, max(usual, 1)}))

    @property
    def part(self) -> Part:
        return Part(SH.maxCount, integer(self.most))

    @property
    def rarity(self) -> float:
        return {0: 4.5, 1: 1}.get(self.most, 5)

    def words(self, name: Name, path: str) -> str:
        amount = {0: "no", 1: "at most one"}.get(self.most)
        return f"has {amount} {path}" if amount else f"has at most {self.most} {_plural(path)}"

    def surprises(self, kept: Survey) -> float:
        """A second value is rare, and a second literal more so."""
        if self.most != 1 or not kept.seen:
            return 1
        return 0.12 if kept.is_of_literals else 0.24

    def support(self, survey: Survey) -> int:
        """A node without a value says nothing about having two."""
        return survey.filled if self.most else len(survey.holders)

    def describes(self, kept: Survey) -> bool:
        return self.most == 1 and kept.seen > 0 and MEMBERS not in kept.place

    def implies(self, other: Test, scope: Scope) -> bool:
        if isinstance(other, MaxCount):
            return self.most <= other.most
        return self.most <= 1 and other.part.parameter == SH.uniqueLang

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        if broken.parameter == SH.maxCount:
            most = max(broken.counts)
            yield Relaxation(cls(most).part, f"Allow {counted(most, f'{broken.path} value')}")


def _plural(path: str) -> str:
    return "members" if path == "member" else f"{path} values"


def _extreme(kept: Survey, sizes: list[int]) -> int:
    """The first of `sizes` that is left once the leeway is used up."""
    spare = kept.leeway * kept.filled
    for size in sizes:
        spare -= kept.sizes[size]
        if spare < 0:
            return size
    return 0
