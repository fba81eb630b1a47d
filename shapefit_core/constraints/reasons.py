"""Why each negative is one: the cheapest candidates that it breaks, found by a walk over places."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush
from typing import TypeVar

from shapefit_core.common.budget import GAPS, Cause, OutOfBudgetError
from shapefit_core.constraints.candidate import PEER_WEIGHT, Candidate, breaking, priced, proposed
from shapefit_core.constraints.disputes import disputes
from shapefit_core.constraints.place import (
    MOST_LEGS,
    Leg,
    Place,
    length_of,
    may_extend,
    price_of,
    price_of_novelty,
)
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.rdf.terms import is_iri
from shapefit_core.shacl.reading.drafts import Draft

Reason = TypeVar("Reason")

#: A negative's own reason, and the next two.
KEPT_REASONS = 3

#: In bits. Negatives share a reason only if it costs each of them no more than this above their own.
_PRICE_OF_SHARING = 1
_PRICE_OF_A_DETOUR = 2
#: A reason on which validators agree comes first, unless it is far-fetched.
_PRICE_OF_A_DISPUTE = 12
#: The values of one node are much alike, so that no more than this many of them count as evidence.
_MOST_SUPPORT_A_NODE = 2
#: No test is cheaper than this, in bits, before any evidence is counted.
_LEAST_PRICE = -2.4
#: A reason that costs this much more than the best is not worth a search.
_PRICE_OF_INTEREST = 3
#: How many more places are tried for likelier reasons, once every negative has one.
_MOST_SPARE_VISITS = 400


@dataclass(order=True)
class Visit:
    """A place as the positives, the negatives and the peers reach it."""

    price: float
    place: Place
    kept: Survey = field(compare=False)
    suspect: Survey = field(compare=False)
    peers: Survey = field(compare=False)

    @property
    def detours(self) -> float:
        """What the way here costs beyond its legs."""
        return self.price - price_of(self.place)

    @property
    def negatives(self) -> set[int]:
        """Those that a test at this place could reject."""
        return examples_behind(self.suspect, self.suspect.holders)

    def in_full(self) -> Visit:
        return replace(self, kept=self.kept.in_full(), suspect=self.suspect.in_full())

    def along(self, leg: Leg) -> Visit:
        """What is wrong with a node that has a name and a class is likelier to be its own shape's concern."""
        place = (*self.place, leg)
        is_detour = self.place and self.kept.mostly(lambda term: is_iri(term) and self.kept.classes_of(term))
        price = price_of(place) + self.detours + _PRICE_OF_A_DETOUR * bool(is_detour)
        return Visit(price, place, self.kept.along(leg), self.suspect.along(leg), self.peers.along(leg))


class ReasonSearch:
    """Visits the cheapest places first. Cut short, it keeps what it has found, and can be run on."""

    def __init__(
        self, scope: Scope, positives: Collection[int], negatives: Sequence[int], peers: Collection[int]
    ) -> None:
        self._scope = scope
        self._most_support = _MOST_SUPPORT_A_NODE * (len(positives) + PEER_WEIGHT * len(peers))
        self.start = Visit(0, (), *(Survey.of(scope, nodes) for nodes in (positives, negatives, peers)))
        #: For each negative, the candidates that it breaks, the cheapest first.
        self.reasons: dict[int, list[Candidate]] = {negative: [] for negative in negatives}
        self._waiting, self._spare_visits = [self.start], _MOST_SPARE_VISITS
        #: Where candidates were proposed from a sample, the same visit with all values.
        self._in_full: list[Visit] = []
        #: Why a leg was left out, if one leads to a part of a store that cannot be read.
        self._gap: Cause | None = None

    def run(self, most_legs: int = MOST_LEGS) -> None:
        while self._waiting and self._spare_visits:
            onward = self._visited(self._waiting[0], most_legs)
            heappop(self._waiting)
            for visit in onward:
                heappush(self._waiting, visit)
        # That there is no reason must not rest on a sample.
        for visit in self._in_full:
            if not all(map(self.reasons.__getitem__, visit.negatives)):
                self._try_candidates(visit)
        if self._gap:
            raise OutOfBudgetError(self._gap)

    def _visited(self, visit: Visit, most_legs: int) -> list[Visit]:
        """Gives the visits that follow it."""
        if not self._is_of_interest(visit):
            return []
        self._spare_visits -= all(self.reasons.values())
        self._try_candidates(visit)
        if (whole := visit.in_full()).kept is not visit.kept or whole.suspect is not visit.suspect:
            self._in_full.append(whole)
        legs = (leg for leg in self._legs_onward(visit) if length_of((*visit.place, leg)) <= most_legs)
        onward = []
        for leg in legs:
            try:
                onward.append(visit.along(leg))
            except OutOfBudgetError as stop:
                if stop.cause not in GAPS:
                    raise
                self._gap = stop.cause
        return onward

    def _is_of_interest(self, visit: Visit) -> bool:
        least = visit.price + _LEAST_PRICE - math.log2(1 + self._most_support)
        return any(
            not found or least < found[0].price + _PRICE_OF_INTEREST * (len(found) < KEPT_REASONS)
            for found in map(self.reasons.__getitem__, visit.negatives)
        )

    def _legs_onward(self, visit: Visit) -> Iterator[Leg]:
        """Where the negatives reach only what the positives do, nothing further tells them apart."""
        if visit.kept.seen and not visit.suspect.values <= visit.kept.values:
            legs = sorted({*visit.kept.legs, *visit.suspect.legs})
            yield from (leg for leg in legs if may_extend(visit.place, leg))

    def _try_candidates(self, visit: Visit) -> None:
        term = self._scope.graph.term
        # Where no positive has a value, any test of values holds. The peers may show which is meant.
        model = visit.kept if visit.kept.seen or not visit.peers.seen else visit.peers
        candidates = [*proposed(visit.kept, visit.suspect), *_of_values(model, visit)]
        for candidate in dict.fromkeys(candidates):
            broken = breaking(candidate, visit.suspect)
            if broken and not breaking(candidate, visit.kept):
                rejected = examples_behind(visit.suspect, broken)
                reason = priced(candidate, visit.kept, visit.peers, most_support=self._most_support)
                reason = replace(reason, rejects=tuple(sorted(map(term, rejected))))
                novelty = price_of_novelty(visit.place, self._scope.written, reason.test.about == "property")
                undisputed = _undisputed(candidate, visit, broken)
                for negative, excuse in _excuses(candidate, visit, rejected).items():
                    dispute = _PRICE_OF_A_DISPUTE * (negative not in undisputed)
                    own = replace(reason, price=reason.price + visit.detours + novelty + excuse + dispute)
                    self.reasons[negative] = _with_reason(self.reasons[negative], own)


def _undisputed(candidate: Candidate, visit: Visit, broken: set[int]) -> set[int]:
    """The negatives that every validator would reject by it, while accepting the positives."""
    if disputes(candidate, visit.kept):
        return set()
    return examples_behind(visit.suspect, broken - disputes(candidate, visit.suspect).keys())


def _excuses(candidate: Candidate, visit: Visit, rejected: set[int]) -> dict[int, float]:
    """A negative is excused no more than the least excusable of its values."""
    test, suspect = candidate.test, visit.suspect
    if test.about == "property":
        return dict.fromkeys(rejected, 0)
    by_excuse: dict[float, list[int]] = {}
    for value in suspect.scope.trial.failing(Draft((test.part,)), suspect.values):
        suspect.scope.budget.spend(3)
        by_excuse.setdefault(test.excuse(visit.kept, value), []).append(value)
    return {
        negative: excuse
        for excuse, values in sorted(by_excuse.items(), reverse=True)
        for negative in examples_behind(suspect, suspect.column.with_at_least(1, values))
    }


def _of_values(model: Survey, visit: Visit) -> Iterator[Candidate]:
    if model is not visit.kept:
        yield from (each for each in proposed(model, visit.suspect) if each.test.about != "property")


def examples_behind(survey: Survey, holders: set[int]) -> set[int]:
    """The nodes that the survey started from, and that reach one of these holders."""
    while survey.before and survey.before.before:
        survey = survey.before
        holders = survey.column.with_at_least(1, holders)
    return holders


def _with_reason(reasons: list[Candidate], new: Candidate) -> list[Candidate]:
    """Of one kind at one place only the cheapest stays, and among equals the one that was found first."""
    cheapest: dict[object, Candidate] = {}
    for reason in sorted([*reasons, new], key=lambda each: round(each.price, 6)):
        cheapest.setdefault((reason.place, type(reason.test)), reason)
    return list(cheapest.values())


def chosen_reasons(prices: Mapping[int, Mapping[Reason, float]]) -> dict[int, Reason]:
    """For each negative, one of its reasons, which are given the cheapest first.

    The fewest reasons would be the wrong aim: that prefers one accident which happens to reject them all.
    """
    unexplained = {
        negative: [r for r, price in its.items() if price <= min(its.values()) + _PRICE_OF_SHARING]
        for negative, its in prices.items()
    }
    chosen: dict[int, Reason] = {}
    while unexplained:
        sharers: dict[Reason, list[int]] = {}
        for negative, reasons in unexplained.items():
            for reason in reasons:
                sharers.setdefault(reason, []).append(negative)
        reason, negatives = min(
            sharers.items(), key=lambda item: (-len(item[1]), prices[item[1][0]][item[0]])
        )
        for negative in negatives:
            chosen[negative] = reason
            del unexplained[negative]
    return chosen
