"""A written constraint that nodes break which ought to pass, and the ways in which it could give."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from shapefit_core.common.words import listed
from shapefit_core.constraints.scope import Scope
from shapefit_core.rdf.terms import Term
from shapefit_core.shacl.reading.definitions import Constraint
from shapefit_core.shacl.reading.drafts import Part
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.shacl.validation.words import path_text


class Relaxation(NamedTuple):
    #: What takes the place of the constraint. None removes it.
    part: Part | None
    #: Such as "Allow 2 dct:issued values".
    words: str


@dataclass(frozen=True)
class Broken:
    scope: Scope
    name: Callable[[Term], str]
    #: All of one constraint.
    violations: Sequence[Violation]

    @property
    def constraint(self) -> Constraint:
        return self.violations[0].constraint

    @property
    def parameter(self) -> Term:
        return self.constraint.parameter

    @property
    def values(self) -> list[Term]:
        return sorted({each.value for each in self.violations if each.value})

    @property
    def counts(self) -> list[int]:
        return [each.counted for each in self.violations]

    @property
    def path(self) -> str:
        """In words. Empty for a constraint on the node itself."""
        path = self.violations[0].source.path
        return path_text(path, self.name) if path else ""

    def has_beside(self, parameter: Term) -> bool:
        """Whether its shape has another constraint with this parameter."""
        constraints = self.violations[0].source.constraints
        return any(each.parameter == parameter and each != self.constraint for each in constraints)

    def classes_of(self, value: Term) -> tuple[Term, ...]:
        return self.scope.classes_of(self.scope.graph.table.numbers[value])

    def allowing(self, part: Part, *what: str) -> Relaxation:
        return Relaxation(part, f"Allow {listed(what, 'or', most=4)}" + f" as {self.path}" * bool(self.path))
