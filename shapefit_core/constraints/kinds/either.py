"""`sh:or` and `sh:xone` of two properties: a node has one or the other."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from shapefit_core.common.words import listed, with_article
from shapefit_core.constraints.kinds.count import MinCount
from shapefit_core.constraints.place import Leg
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.drafts import Draft, Part


@dataclass(frozen=True)
class Either(Test):
    about = "shape"

    predicates: tuple[Term, Term]
    is_exclusive: bool

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterator[Test]:
        if not suspect.seen:
            return
        having = {p: kept.along(Leg(p)).column.with_at_least(1) for p in kept.predicates}
        optional = [predicate for predicate, nodes in having.items() if nodes != kept.values]
        for one, other in combinations(optional, 2):
            kept.scope.budget.spend(1 + len(kept.values) // 8)
            if having[one] | having[other] == kept.values:
                yield cls((one, other), is_exclusive=False)
                if having[one].isdisjoint(having[other]):
                    yield cls((one, other), is_exclusive=True)

    @property
    def part(self) -> Part:
        options = tuple(Draft((MinCount(1).part,), Leg(predicate).path) for predicate in self.predicates)
        return Part(SH.xone if self.is_exclusive else SH["or"], arguments=options)

    @property
    def rarity(self) -> float:
        return 5

    def words(self, name: Name, path: str) -> str:
        options = listed([with_article(name(predicate)) for predicate in self.predicates], "or")
        return f"has {options}{', but not both' * self.is_exclusive}"

    def implies(self, other: Test, scope: Scope) -> bool:
        return other == Either(self.predicates, is_exclusive=False)
