"""What is worth saying about some nodes unasked: the candidates of low doubt on their own properties."""

import math
from collections.abc import Iterator

from shapefit_core.constraints.candidate import (
    PEER_WEIGHT,
    Candidate,
    breaking,
    priced,
    proposed,
    without_implied,
)
from shapefit_core.constraints.disputes import disputes
from shapefit_core.constraints.place import MEMBERS, Leg, Place, price_of
from shapefit_core.constraints.survey import Survey
from shapefit_core.rdf.vocabulary import RDF

#: In bits. A property that 16 nodes all have is required, and it takes more to believe in a rarer kind.
PRICE_OF_A_RULE = -3.0


def profile(kept: Survey, peers: Survey) -> list[Candidate]:
    """Of hand-picked examples, which may be few: what they and all their peers have is taken to be meant."""
    evidence = len(kept.values) + PEER_WEIGHT * len(peers.values)
    highest = max(PRICE_OF_A_RULE, 1.01 - math.log2(1 + evidence))
    found: list[Candidate] = []
    for here, beside in ((kept.at(place), peers.at(place)) for place in [(), *own_places(kept)]):
        for candidate in (priced(each, here, beside) for each in describing(here)):
            if is_worth_saying(candidate, highest) and not (
                breaking(candidate, here) or disputes(candidate, here)
            ):
                found.append(candidate)
    return without_implied(found, kept.scope)


def own_places(nodes: Survey) -> Iterator[Place]:
    """Their properties, and the members of those that hold lists."""
    for leg in map(Leg, nodes.predicates):
        yield (leg,)
        if nodes.scope.graph.may_use(RDF.first) and MEMBERS in nodes.along(leg).legs:
            yield leg, MEMBERS


def describing(kept: Survey) -> Iterator[Candidate]:
    """The candidates of the kinds that a profile has. They are not yet tested."""
    return (each for each in proposed(kept, Survey.of(kept.scope, ())) if each.test.describes(kept))


def is_worth_saying(candidate: Candidate, highest: float = PRICE_OF_A_RULE) -> bool:
    return math.log2(candidate.doubt) + candidate.test.caution + price_of(candidate.place) <= highest
