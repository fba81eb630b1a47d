"""Where a constraint applies: a short path from the example, made of legs."""

from collections.abc import Collection
from typing import Literal, NamedTuple

from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH
from shapefit_core.shacl.reading.paths import SEQUENCE, Path, PathPart

MOST_LEGS = 3

_PRICE_OF_A_FURTHER_LEG = 3
_PRICES = {"forwards": 0, "written": 0, "members": 1, "backwards": 4}
#: Authors seldom make rules about these.
_ASIDES = {RDFS.comment: 4, RDFS.seeAlso: 4, RDFS.isDefinedBy: 2}


class Leg(NamedTuple):
    """A predicate, forwards or backwards; `MEMBERS`; or a path that an author has `written`."""

    predicate: Term
    way: Literal["forwards", "backwards", "members", "written"] = "forwards"
    written: Path = ()

    @staticmethod
    def of(path: Path) -> "Leg":
        plain = (Leg(path[-1].term, way) for way in ("forwards", "backwards"))
        return next((leg for leg in plain if leg.path == path), Leg(path[0].term, "written", path))

    @property
    def path(self) -> Path:
        if self.written:
            return self.written
        step = PathPart(self.predicate)
        if self.way == "members":
            cells = PathPart(SH.zeroOrMorePath, 1), PathPart(RDF.rest)
            return PathPart(SEQUENCE, 2), *cells, step
        return (PathPart(SH.inversePath, 1), step) if self.way == "backwards" else (step,)


#: From a list to its members. With the leg that leads to the list, it counts as one.
MEMBERS = Leg(RDF.first, "members")

#: The empty place is the example itself.
Place = tuple[Leg, ...]


def path_to(place: Place) -> Path | None:
    if len(place) < 2:
        return place[0].path if place else None
    return PathPart(SEQUENCE, len(place)), *(part for leg in place for part in leg.path)


def length_of(place: Place) -> int:
    return len(place) - (MEMBERS in place[1:])


def price_of(place: Place) -> float:
    """In bits: how much less likely a rule is to be about this place than about a property of the example."""
    legs = sum(_PRICES[leg.way] + _ASIDES.get(leg.predicate, 0) for leg in place)
    return legs + _PRICE_OF_A_FURTHER_LEG * max(0, length_of(place) - 1)


def price_of_novelty(place: Place, written: Collection[Leg], is_count: bool) -> float:
    """A shape likelier lacks a rule on a path that it has than on a new one.

    Authors join predicates into one path in order to count their values together, and test them apart.
    """
    if not written or not place:
        return 0
    if place[0] not in written:
        return 1.5
    return 0.75 * ((place[0].way == "written") != is_count)


def may_extend(place: Place, leg: Leg) -> bool:
    """One leg at most is not a plain step, and none undoes the one before. Lists are taken whole."""
    if place and leg.way == "forwards" and leg.predicate in (RDF.first, RDF.rest):
        return False
    if leg.way != "forwards" and any(old.way != "forwards" for old in place):
        return False
    return not (
        place
        and place[-1].predicate == leg.predicate
        and {place[-1].way, leg.way} == {"forwards", "backwards"}
    )
