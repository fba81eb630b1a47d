"""The graph as the learner sees it, and what a constraint may mention."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import Memo, cached_property
from shapefit_core.constraints.checksums import checksums
from shapefit_core.constraints.place import MEMBERS, Leg
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.column import Column, as_array
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, is_iri, is_literal
from shapefit_core.rdf.vocabulary import RDF
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.reading.paths import Automaton
from shapefit_core.shacl.validation.trial import Trial

_FEW = 40


@dataclass(frozen=True, eq=False)
class Scope:
    assignments: Assignments
    classes: Classes
    #: The predicates that may be followed, each way. Lists may be, unless `rdf:first` is not to be named.
    allows_leg: Callable[[Leg], bool]
    allows_class: Callable[[Term], bool]
    #: The named shapes that may be referred to.
    shapes: tuple[Term, ...]
    #: The datatypes and values that may not be named. The examples are among them.
    unnamed: frozenset[Term]
    #: The paths of a shape that is being repaired. They lead from the examples themselves.
    written: tuple[Leg, ...] = ()
    #: False where no leg does, and where finding that out would be costly.
    goes_back_from_literals: bool = True

    @property
    def graph(self) -> Graph:
        return self.assignments.graph

    @property
    def budget(self) -> Budget:
        return self.assignments.budget

    @cached_property
    def trial(self) -> Trial:
        return Trial(self.assignments)

    @cached_property
    def some_subjects(self) -> Mapping[Term, list[int]]:
        """A few of each predicate's."""
        return Memo(lambda predicate: self.sampled(self.graph.subjects_of(predicate), _FEW))

    def sampled(self, nodes: Collection[int], most: int) -> list[int]:
        """About `most` of them, by name. A checksum picks them, so that their order plays no part."""
        terms = self.graph.table.terms
        self.budget.spend(1 + len(nodes) // 4)
        if len(nodes) > most:
            numbers = as_array(nodes)
            sums = checksums(self.graph.table, numbers)
            nodes = numbers[sums <= np.partition(sums, most - 1)[most - 1]].tolist()
        return sorted(nodes, key=terms.__getitem__)

    def may_name(self, value: Term) -> bool:
        return value not in self.unnamed and (is_iri(value) or is_literal(value))

    def classes_of(self, node: int) -> tuple[Term, ...]:
        """Those that may be mentioned, the narrowest first."""
        return self._in_order[self.classes.of(node)]

    def is_subclass(self, below: Term, above: Term) -> bool:
        numbers = self.graph.table.numbers
        return numbers[above] in self.classes.superclasses(numbers[below])

    def breadth(self, class_: Term) -> tuple[int, Term]:
        """Sorts a class before its superclasses."""
        return -len(self.classes.superclasses(self.graph.table.numbers[class_])), class_

    def legs_from(self, nodes: Collection[int]) -> Iterator[Leg]:
        """Those that lead anywhere from one of `nodes`, in order."""
        self.budget.spend(1 + len(nodes))
        for predicate in sorted(self.graph.predicates_at(nodes)):
            if self.allows_leg(Leg(predicate)):
                yield Leg(predicate)
            if predicate == RDF.first and RDF.first not in self.unnamed:
                yield MEMBERS
        if not self.goes_back_from_literals:
            nodes = [node for node in nodes if not is_literal(self.graph.term(node))]
        backwards = (Leg(p, "backwards") for p in sorted(self.graph.predicates_at(nodes, inverse=True)))
        yield from filter(self.allows_leg, backwards)

    def column(self, leg: Leg, nodes: Collection[int]) -> Column:
        if leg.way in ("members", "written"):
            path = Automaton(leg.path)
            return Column.of({node: path.values(self.graph, node, self.budget) for node in nodes})
        column = self.graph.column(leg.predicate, nodes, inverse=leg.way == "backwards")
        self.budget.spend(10 + (len(nodes) + len(column.values)) // 4)
        return column

    @cached_property
    def _in_order(self) -> Memo[Collection[int], tuple[Term, ...]]:
        return Memo(
            lambda classes: tuple(
                sorted(filter(self.allows_class, map(self.graph.term, classes)), key=self.breadth)
            )
        )
