"""What a `Survey` of all instances would show, added up a batch at a time in memory of a fixed size."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from heapq import nsmallest
from typing import cast

from shapefit_core.constraints.checksums import checksum
from shapefit_core.constraints.place import Place
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.rdf.graph.column import Column
from shapefit_core.rdf.terms import Term, is_blank, is_iri

#: Far more than a sample has, and than it takes to believe in a pattern.
MOST_VALUES = 5_000


@dataclass
class Tally:
    """Of one place. It keeps the values with the least checksums, among which is the sample of all."""

    uses: Counter[Term] = field(default_factory=Counter)
    #: How many holders have each number of values other than none.
    sizes: Counter[int] = field(default_factory=Counter)
    #: No later query could ask about a blank value.
    classes: dict[Term, tuple[Term, ...]] = field(default_factory=dict)

    def add(self, scope: Scope, column: Column) -> None:
        uses = {scope.graph.term(value): times for value, times in column.uses().items()}
        self.uses.update(uses)
        self.sizes.update({size: holders for size, holders in column.sizes().items() if size})
        numbers = scope.graph.table.numbers
        self.classes |= {value: scope.classes_of(numbers[value]) for value in filter(is_blank, uses)}
        if len(self.uses) > MOST_VALUES:
            self.uses = Counter({v: self.uses[v] for v in nsmallest(MOST_VALUES, self.uses, key=checksum)})
            self.classes = {value: its for value, its in self.classes.items() if value in self.uses}

    def survey(self, scope: Scope, place: Place, holders: int, leeway: float) -> Survey:
        """Only for the kinds of test that describe. The others look at single holders."""
        table, empty = scope.graph.table, holders - self.sizes.total()
        table.number_all(sorted({class_ for its in self.classes.values() for class_ in its}))
        names = {table.number(value): times for value, times in self.uses.items()}
        sizes = dict(self.sizes) | ({0: empty} if empty > 0 else {})
        survey = _Summary(scope, Column.of({}), leeway, place, used=names, sized=sizes, known=self.classes)
        scope.graph.prefetch(table.numbers[value] for value in survey.sample if is_iri(value))
        return survey


@dataclass(frozen=True, eq=False, kw_only=True)
class _Summary(Survey):
    used: dict[int, int]
    sized: dict[int, int]
    known: Mapping[Term, tuple[Term, ...]]

    @property
    def holders(self) -> set[int]:
        """Only their number means anything."""
        return cast("set[int]", range(sum(self.sized.values())))

    @property
    def uses(self) -> dict[int, int]:
        return self.used

    @property
    def sizes(self) -> dict[int, int]:
        return self.sized

    @property
    def seen(self) -> int:
        return sum(size * holders for size, holders in self.sized.items())

    @property
    def filled(self) -> int:
        return sum(holders for size, holders in self.sized.items() if size)

    def classes_of(self, value: Term) -> tuple[Term, ...]:
        return self.known[value] if is_blank(value) else super().classes_of(value)
