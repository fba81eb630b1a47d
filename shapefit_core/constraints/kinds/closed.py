"""`sh:closed`: a node has no property but those that were seen."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches

from shapefit_core.common.words import listed
from shapefit_core.constraints.broken import Broken, Relaxation
from shapefit_core.constraints.place import Leg, price_of
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term, split_iri
from shapefit_core.rdf.vocabulary import RDF, SH
from shapefit_core.shacl.reading.drafts import TRUE, Part

_ALIKE = 0.8


@dataclass(frozen=True)
class Closed(Test):
    about = "shape"

    allowed: tuple[Term, ...]

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterable[Test]:
        """It must be free to list every property, and is not there to rule out one that is ignored."""
        scope = kept.scope
        allowed = {RDF.type, scope.graph.aliases.get(RDF.type, RDF.type), *kept.predicates}
        if scope.graph.predicates_at(suspect.values) <= allowed | scope.unnamed:
            return []
        used = scope.graph.predicates_at(kept.values)
        return [cls(tuple(sorted(allowed)))] if used and used <= allowed else []

    @property
    def part(self) -> Part:
        return Part(SH.closed, TRUE, self.allowed)

    @property
    def rarity(self) -> float:
        return 4

    def words(self, name: Name, path: str) -> str:
        properties = [each for each in self.allowed if each != RDF.type] or self.allowed
        return f"has no property but {listed(properties, name=name)}"

    def surprises(self, kept: Survey) -> float:
        """Each property that only one node has stands for another that none has shown yet."""
        return 1 + min(len(kept.values), sum(kept.along(Leg(p)).filled == 1 for p in kept.predicates))

    def excuse(self, kept: Survey, culprit: int) -> float:
        """A comment is no mistake. A near miss of an allowed name is, and so is a foreign vocabulary."""
        namespaces, names = zip(*map(split_iri, self.allowed), strict=True)

        def excuse_of(predicate: Term) -> float:
            namespace, name = split_iri(predicate)
            if get_close_matches(name, names, 1, _ALIKE):
                return -2
            return price_of((Leg(predicate),)) or -(namespace not in namespaces)

        return min(map(excuse_of, kept.scope.graph.outgoing(culprit).keys() - self.allowed))

    @classmethod
    def relaxed(cls, broken: Broken) -> Iterator[Relaxation]:
        if broken.parameter == SH.closed:
            new = sorted({each.triple[1] for each in broken.violations if each.triple})
            words = (
                f"Allow the {'property' if len(new) == 1 else 'properties'} {listed(new, name=broken.name)}"
            )
            yield Relaxation(cls((*broken.constraint.arguments, *new)).part, words)
