"""Try drafts on a graph with the validator itself, beside the shapes that they may refer to."""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import RDF
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.evaluation.evaluator import Evaluator
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import Constraint, Definition
from shapefit_core.shacl.reading.drafts import Draft
from shapefit_core.shacl.validation.violations import Violation, violations_at


class Trial:
    """A named shape counts as holding where it does under every assignment."""

    def __init__(self, assignments: Assignments) -> None:
        given, founded = assignments.catalogue, assignments.evaluator.founded
        self._names: dict[Draft, Term] = {}
        self._definitions: dict[Term, Definition] = {}
        self._catalogue = _WithDrafts(ChainMap(self._definitions, given.definitions), given=given)  # type: ignore[arg-type]
        self._evaluator = Evaluator(self._catalogue, assignments.graph, founded, assignments.budget)
        self._evaluator.runaway = assignments.runaway

    def failing(self, draft: Draft, nodes: set[int]) -> set[int]:
        if not nodes:
            return nodes
        expression = self._catalogue.bodies[self._named(draft)].expression
        return nodes - self._evaluator.bounds(expression, nodes).lower

    def violations(self, draft: Draft, nodes: set[int]) -> dict[int, list[Violation]]:
        """At those of `nodes` where the draft fails."""
        shape, evaluator = self._named(draft), self._evaluator
        lower, upper = evaluator.bounds(self._catalogue.bodies[shape].expression, nodes)
        violated = violations_at(evaluator, shape, nodes - upper, "violated")
        return violated | violations_at(evaluator, shape, upper - lower, "undefined")

    def _named(self, shape: Term | Draft) -> Term:
        if not isinstance(shape, Draft):
            return shape
        name = self._names.get(shape)
        if name is None:
            name = self._names[shape] = f"_:draft{len(self._names)}"
            constraints = tuple(
                Constraint(name, parameter, self._named(value or RDF.nil), tuple(map(self._named, arguments)))
                for parameter, value, arguments in shape.parts
            )
            self._definitions[name] = Definition(name, shape.path, constraints)
        return name


@dataclass(frozen=True, eq=False, kw_only=True)
class _WithDrafts(Catalogue):
    """Nothing that is given refers to a draft, so drafts add no cycle."""

    given: Catalogue

    @cached_property
    def cycles(self) -> Mapping[Term, frozenset[Term]]:
        return self.given.cycles

    @cached_property
    def variables(self) -> frozenset[Term]:
        return self.given.variables
