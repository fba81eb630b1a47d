"""`sh:in`: each value is one of a few that keep coming back."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from shapefit_core.common.words import listed
from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term, is_blank, is_literal, literal_parts
from shapefit_core.rdf.vocabulary import SH, XSD
from shapefit_core.shacl.reading.drafts import Draft, Part

_MOST_MEMBERS = 12


@dataclass(frozen=True)
class Member(Test):
    members: tuple[Term, ...]

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterator[Test]:
        """All the values, and with leeway those that are more than a stray."""
        if len(kept.uses) > len(kept.sample) or 2 * _seen_once(kept) > kept.seen:
            return
        strays = max(1, kept.leeway * kept.seen / 20) if kept.leeway else 0
        usual = tuple(value for value, uses in kept.sample.items() if uses > strays)
        for members in dict.fromkeys([usual, tuple(kept.sample)]):
            if 0 < len(members) <= _MOST_MEMBERS and all(map(kept.scope.may_name, members)):
                yield cls(members)

    @property
    def part(self) -> Part:
        return Part(SH["in"], arguments=self.members)

    @property
    def rarity(self) -> float:
        """For a single value, authors write `sh:hasValue` if they can."""
        return 4 if len(self.members) > 1 else 4.5

    def words(self, name: Name, path: str) -> str:
        return f"is {listed(self.members, 'or', name=name)}"

    def surprises(self, kept: Survey) -> float:
        return 1 + sum(kept.sample.get(member) == 1 for member in self.members)

    def describes(self, kept: Survey) -> bool:
        """A list of codes does. The few amounts, or the few things of the data, that were seen do not."""
        graph = kept.scope.graph
        return len(self.members) > 1 and all(
            literal_parts(member).datatype == XSD.string
            if is_literal(member)
            else not graph.outgoing(graph.table.numbers[member])
            for member in self.members
        )

    def implies(self, other: Test, scope: Scope) -> bool:
        members = set(map(scope.graph.table.numbers.__getitem__, self.members))
        return other.about == "term" and not scope.trial.failing(Draft((other.part,)), members)

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        if broken.parameter == SH["in"] and not any(map(is_blank, broken.values)):
            wider = cls((*broken.constraint.arguments, *broken.values))
            yield broken.allowing(wider.part, *map(broken.name, broken.values))


def _seen_once(survey: Survey) -> int:
    return sum(uses == 1 for uses in survey.sample.values())
