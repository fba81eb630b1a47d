"""`sh:node`: each value conforms to a shape that the author has already."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Name, Test
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.drafts import Part
from shapefit_core.shacl.validation.targets import focus_nodes_among


@dataclass(frozen=True)
class Conforms(Test):
    about = "node"

    shape: Term

    @classmethod
    def candidates(cls, kept: Survey, suspect: Survey) -> Iterator[Test]:
        """A shape that targets other nodes was not meant for these, though they may happen to pass it."""
        scope = kept.scope
        for shape in scope.shapes if kept.seen and suspect.seen else ():
            scope.budget.spend(2 + len(kept.values))
            definition = scope.assignments.catalogue.definitions[shape]
            if not definition.targets or focus_nodes_among(
                kept.values, definition, scope.graph, scope.classes
            ):
                yield cls(shape)

    @property
    def part(self) -> Part:
        return Part(SH.node, self.shape)

    @property
    def rarity(self) -> float:
        return 2

    def words(self, name: Name, path: str) -> str:
        return f"conforms to {name(self.shape)}"

    def surprises(self, kept: Survey) -> float:
        """A shape with a target checks those nodes by itself, so there is less need to refer to it."""
        return 2 if kept.scope.assignments.catalogue.definitions[self.shape].targets else 0.5
