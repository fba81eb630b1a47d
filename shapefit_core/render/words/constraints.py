"""Learned constraints in words: "it has at most one ex:code", "each ex:age is at least 0"."""

from collections.abc import Iterable

from shapefit_core.common.words import listed
from shapefit_core.constraints.breaches import Breach
from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.place import Leg, Place
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.drafts import Draft, Part, integer
from shapefit_core.shacl.validation.words import path_text, what_is_wrong

_EXACTLY_ONE = [Part(SH.minCount, integer(1)), Part(SH.maxCount, integer(1))]


def clauses(constraints: Iterable[Candidate], prefixes: Prefixes) -> list[str]:
    """One for all that is said of a property's values together, and one for all that is said of each."""
    said: dict[tuple[Place, str], list[Candidate]] = {}
    for each in constraints:
        subject = _subject(each.place[:-1] if each.test.about == "property" else each.place, prefixes)
        said.setdefault((each.place, subject), []).append(each)
    return [f"{subject} {_demands(group, prefixes)}" for (_, subject), group in said.items()]


def clause(constraint: Candidate, prefixes: Prefixes) -> str:
    return clauses([constraint], prefixes)[0]


def demand(constraint: Candidate, prefixes: Prefixes) -> str:
    """A clause without its subject."""
    path = leg_text(constraint.place[-1], prefixes) if constraint.place else ""
    return constraint.test.words(prefixes.shorten, path)


def leg_text(leg: Leg, prefixes: Prefixes) -> str:
    return "member" if leg.way == "members" else path_text(leg.path, prefixes.shorten)


def breach_text(breach: Breach, prefixes: Prefixes) -> str:
    """In the validator's words, unless those would speak of a shape that has no name."""
    (constraint, violation), name = breach, prefixes.shorten
    part = constraint.test.part
    if not any(isinstance(inner, Draft) for inner in (part.value, *part.arguments)):
        return what_is_wrong(violation, name)
    focus, asked = name(violation.focus), f"the shape asks that {clause(constraint, prefixes)}"
    if violation.path and violation.value:
        return f"{focus} has {path_text(violation.path, name)} {name(violation.value)}, but {asked}"
    return f"{asked}, which is not so for {focus}"


def _demands(constraints: list[Candidate], prefixes: Prefixes) -> str:
    demands = [demand(each, prefixes) for each in constraints]
    if [each.test.part for each in constraints[:2]] == _EXACTLY_ONE:
        demands[:2] = [f"has exactly one {leg_text(constraints[0].place[-1], prefixes)}"]
    return listed(demands, most=len(demands))


def _subject(place: Place, prefixes: Prefixes) -> str:
    return "each " + " of each ".join(leg_text(leg, prefixes) for leg in reversed(place)) if place else "it"
