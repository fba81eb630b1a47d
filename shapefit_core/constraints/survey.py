"""What some nodes show at one place. Kinds of test read their candidates and their doubt from it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import TypeVar

from shapefit_core.common.memo import Memo, cached_property
from shapefit_core.constraints.place import Leg, Place
from shapefit_core.constraints.scope import Scope
from shapefit_core.rdf.graph.column import Column
from shapefit_core.rdf.terms import Term, is_literal

Feature = TypeVar("Feature", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Survey:
    """The *values* are the nodes at the place, and their *holders* are the nodes one leg before it."""

    scope: Scope
    column: Column
    #: A candidate is worth testing if no more than this share of the values is against it.
    leeway: float = 0
    place: Place = ()
    #: The survey of the holders. At the empty place there is none, and each node is its own holder.
    before: Survey | None = field(default=None, repr=False)
    #: Candidates are proposed from so many distinct values, and then tested on all.
    most_sampled: int = 500

    @staticmethod
    def of(scope: Scope, nodes: Iterable[int], leeway: float = 0) -> Survey:
        return Survey(scope, Column.of_themselves(list(nodes)), leeway)

    def along(self, leg: Leg) -> Survey:
        return self._onward[leg]

    def at(self, place: Place) -> Survey:
        return reduce(Survey.along, place, self)

    def in_full(self) -> Survey:
        """The same with all values in its sample."""
        return self if len(self.uses) <= self.most_sampled else replace(self, most_sampled=len(self.uses))

    @property
    def holders(self) -> set[int]:
        return (self.before or self).values

    @cached_property
    def values(self) -> set[int]:
        return set(self.uses)

    @cached_property
    def uses(self) -> dict[int, int]:
        """How many holders have each value."""
        return self.column.uses()

    @cached_property
    def sizes(self) -> dict[int, int]:
        """How many holders have each number of values."""
        return self.column.sizes()

    @property
    def seen(self) -> int:
        """The values, each as often as it is used."""
        return len(self.column.values)

    @property
    def filled(self) -> int:
        """The holders that have a value."""
        return len(self.column.nodes) - self.sizes.get(0, 0)

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        complex_paths = (leg for leg in self.scope.written if leg.written and not self.place)
        return (*self.scope.legs_from(self.values), *complex_paths)

    @cached_property
    def predicates(self) -> list[Term]:
        """Those that lead on from here, and may be mentioned."""
        return [leg.predicate for leg in self.legs if leg.way == "forwards"]

    @cached_property
    def sample(self) -> dict[Term, int]:
        """Some of the values by name, with their uses."""
        term = self.scope.graph.term
        return {term(value): self.uses[value] for value in self.scope.sampled(self.uses, self.most_sampled)}

    @cached_property
    def runs_with_literals(self) -> dict[int, list[int]]:
        """The values of each holder that has a literal."""
        term, (holders, counts, values) = self.scope.graph.term, self.column
        self.scope.budget.spend(len(self.uses) // 4)
        having = self.column.with_at_least(1, [value for value in self.uses if is_literal(term(value))])
        runs = zip(holders.tolist(), counts.tolist(), counts.cumsum().tolist(), strict=True)
        return {holder: values[end - count : end].tolist() for holder, count, end in runs if holder in having}

    @cached_property
    def is_of_literals(self) -> bool:
        return self.mostly(is_literal)

    def tally(self, features: Callable[[Term], Iterable[Feature]]) -> Counter[Feature]:
        """How often each feature occurs in the sample, in the order in which they first do."""
        self.scope.budget.spend(2 * len(self.sample))
        tally: Counter[Feature] = Counter()
        for term, uses in self.sample.items():
            for feature in features(term):
                tally[feature] += uses
        return tally

    def common(self, features: Callable[[Term], Iterable[Feature]]) -> list[Feature]:
        """The features that all values have, but for the leeway."""
        needed = (1 - self.leeway) * sum(self.sample.values())
        return [feature for feature, uses in self.tally(features).items() if uses >= needed]

    def mostly(self, holds: Callable[[Term], object]) -> bool:
        """Whether there are values, and all have this one feature, but for the leeway."""
        return True in self.common(lambda term: [bool(holds(term))])

    def classes_of(self, value: Term) -> tuple[Term, ...]:
        return self.scope.classes_of(self.scope.graph.table.numbers[value])

    @cached_property
    def _onward(self) -> Memo[Leg, Survey]:
        return Memo(
            lambda leg: Survey(
                self.scope, self.scope.column(leg, self.values), self.leeway, (*self.place, leg), self
            )
        )
