"""A constraint that is a place and a test, with the evidence for it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from shapefit_core.constraints.kinds import KINDS
from shapefit_core.constraints.kinds.choice import Choice
from shapefit_core.constraints.kinds.closed import Closed
from shapefit_core.constraints.place import Place, price_of
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Test
from shapefit_core.rdf.terms import Term
from shapefit_core.shacl.reading.drafts import Draft

#: An unmarked node is probably valid, so it counts as this much of a positive example.
PEER_WEIGHT = 0.5


@dataclass(frozen=True)
class Candidate:
    """Every node at `place` passes `test`."""

    place: Place
    test: Test
    #: How many values it was seen to hold on.
    support: int = field(default=0, compare=False)
    #: The chance that a valid node would break it.
    doubt: float = field(default=1, compare=False)
    #: In bits. The cheaper of two candidates is the likelier to be a rule.
    price: float = field(default=0, compare=False)
    #: The negative examples that break it.
    rejects: tuple[Term, ...] = field(default=(), compare=False)
    #: A literal of an example that other validators may judge otherwise.
    disputed: Term | None = field(default=None, compare=False)

    @property
    def at_holder(self) -> Draft:
        """The shape that the nodes one leg before the place must have."""
        return Draft((self.test.part,), self.place[-1].path if self.place else None)


def proposed(kept: Survey, suspect: Survey) -> Iterator[Candidate]:
    """What each kind has to offer at a place, not yet tested."""
    for kind in KINDS:
        if kept.place or kind.about != "property":
            yield from (Candidate(kept.place, test) for test in kind.candidates(kept, suspect))


def breaking(candidate: Candidate, survey: Survey) -> set[int]:
    """The holders that break it."""
    return survey.scope.trial.failing(candidate.at_holder, survey.holders)


def priced(
    candidate: Candidate,
    kept: Survey,
    peers: Survey,
    peer_weight: float = PEER_WEIGHT,
    most_support: float = math.inf,
) -> Candidate:
    """Its *doubt* is the chance that a valid node would break it, judged by `kept` and by their `peers`."""
    test, support = candidate.test, candidate.test.support(kept)
    surprises = test.surprises(kept) + peer_weight * len(breaking(candidate, peers))
    doubt = surprises / (1 + min(support + peer_weight * test.support(peers), most_support))
    return Candidate(kept.place, test, support, doubt, math.log2(doubt) + test.rarity + price_of(kept.place))


def without_implied(candidates: Iterable[Candidate], scope: Scope) -> list[Candidate]:
    """Of two that imply each other, the first stays."""
    staying: list[Candidate] = []
    for candidate in candidates:
        if not any(implies(other, candidate, scope) for other in staying):
            staying = [other for other in staying if not implies(candidate, other, scope)] + [candidate]
    return staying


def implies(one: Candidate, other: Candidate, scope: Scope) -> bool:
    if one.place == other.place:
        options = other.test.options if isinstance(other.test, Choice) else ()
        return any(one.test == each or one.test.implies(each, scope) for each in (other.test, *options))
    # Listed beside `sh:closed`, a property that it rules out would be let in again.
    depth = len(one.place)
    return (
        isinstance(one.test, Closed)
        and other.place[:depth] == one.place
        and other.place[depth].way == "forwards"
        and other.place[depth].predicate not in one.test.allowed
    )


def in_writing_order(candidates: Iterable[Candidate]) -> tuple[Candidate, ...]:
    return tuple(
        sorted(candidates, key=lambda each: (each.place, KINDS.index(type(each.test)), repr(each.test)))
    )
