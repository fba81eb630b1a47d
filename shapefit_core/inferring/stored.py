"""The habits of classes in a store. Each class is read twice: to propose constraints, and to test them.

Where a habit has very many outliers, a third reading lists them.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from heapq import nsmallest

from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.common.memo import Memo
from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.checksums import checksum
from shapefit_core.constraints.kinds import KINDS
from shapefit_core.constraints.place import MEMBERS, Leg, Place
from shapefit_core.constraints.profile import is_worth_saying
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Test
from shapefit_core.inferring.habits import (
    Habit,
    Learned,
    Outlier,
    Score,
    chosen,
    in_order,
    is_left_to,
    leeway_of,
    outliers_of,
    priced_beside,
    tested,
)
from shapefit_core.inferring.tallies import Tally
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.store import listing
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.rdf.store.listing import Batch, Batches
from shapefit_core.rdf.terms import Term, is_literal
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.validation.entailment import infers

#: As many as `Scope.some_subjects` has.
_FEW_SUBJECTS = 40
#: Of a candidate that may yet be dropped. Any more are only counted.
MOST_KEPT_OUTLIERS = 200
_DESCRIBING = [kind for kind in KINDS if kind.describes is not Test.describes]

#: How many nodes belong to exactly these of the classes that get a shape.
_Sorts = Counter[frozenset[Term]]


@dataclass
class _Census:
    """What the first reading of a class shows."""

    sorts: _Sorts = field(default_factory=Counter)
    users: defaultdict[Leg, _Sorts] = field(default_factory=lambda: defaultdict(Counter))
    tallies: defaultdict[Place, Tally] = field(default_factory=lambda: defaultdict(Tally))

    def using(self, leg: Leg, sorts: Iterable[frozenset[Term]]) -> int:
        return sum(self.users[leg][sort] for sort in sorts)


@dataclass
class _Trial:
    """What the second shows of one candidate."""

    score: Score = field(default_factory=Score)
    outliers: list[Outlier] = field(default_factory=list)


class StoredClasses:
    """`of_files` is the scope of the files alone. `on_done` hears of instances, half at each reading."""

    def __init__(
        self, home: StoreGraph, of_files: Scope, tolerance: float, on_done: Callable[[int], None]
    ) -> None:
        self._home, self._of_files, self._tolerance, self._on_done = home, of_files, tolerance, on_done
        self._batches = Batches(home)
        self._scope = self._scope_of(home)
        self._some_subjects = Memo(self._sample_subjects)

    def learned(self, classes: Sequence[Term]) -> Iterator[Learned]:
        """As `Hierarchy` has it, but it takes the reading of a class to tell which others lie within it."""
        home, number = self._home, self._home.table.number
        if infers(self._of_files.assignments.catalogue):
            raise OutOfBudgetError("everything")
        selections = {class_: listing.instances(home, class_) for class_ in classes}
        sizes = {class_: each.count() for class_, each in selections.items()}
        stated = {class_: self._scope.classes.superclasses(number(class_)) for class_ in classes}
        widest_first = sorted(classes, key=lambda class_: (-sizes[class_], len(stated[class_]), class_))
        inherited: dict[Term, list[Habit]] = {class_: [] for class_ in classes}
        for rank, class_ in enumerate(widest_first):
            size, selection = sizes[class_], selections[class_]
            kept = list(self._batches.of(selection)) if size <= listing.BATCH else None
            census = self._census(self._counted(kept or self._batches.of(selection), size, 0), inherited)
            shared = Counter[Term]()
            for sort, nodes in census.sorts.items():
                shared.update(dict.fromkeys(sort, nodes))
            below = [
                other
                for other in widest_first[rank + 1 :]
                if number(class_) in stated[other] or size > sizes[other] == shared[other]
            ]
            candidates = list(self._candidates(class_, census, below))
            batches = self._counted(kept or self._batches.of(selection), size, 1)
            trials = self._trials(batches, candidates, size, size if kept else MOST_KEPT_OUTLIERS)
            trials = self._chosen(trials, inherited[class_])
            if unlisted := [c for c, trial in trials.items() if len(trial.outliers) < trial.score.breakers]:
                again = self._trials(self._counted(self._batches.of(selection), size), unlisted, size, size)
                if any(each not in again or again[each].score != trials[each].score for each in unlisted):
                    raise OutOfBudgetError("changed")
                trials |= again
            habits, outliers = _habits(trials)
            for other in below:
                inherited[other] += habits
            yield Learned(class_, size, habits, outliers)

    def _counted(self, batches: Iterable[Batch], size: int, reading: int | None = None) -> Iterator[Batch]:
        for batch in batches:
            batch.graph.prefetch(batch.nodes)
            yield batch
            size -= len(batch.nodes)
            self._on_done(0 if reading is None else (len(batch.nodes) + reading) // 2)
        if size:
            raise OutOfBudgetError("changed")

    def _census(self, batches: Iterable[Batch], classes: Collection[Term]) -> _Census:
        census, has_lists = _Census(), bool(self._home.used([RDF.first]))
        for graph, nodes in batches:
            scope = self._scope_of(graph)
            sorts = {n: frozenset(map(graph.term, scope.classes.of(n))).intersection(classes) for n in nodes}
            census.sorts.update(sorts.values())
            for leg in map(Leg, sorted(filter(self._is_property, graph.predicates_at(nodes)))):
                column, tally = scope.column(leg, nodes), census.tallies[leg,]
                census.users[leg].update(map(sorts.__getitem__, column.with_at_least(1)))
                values = [(value, graph.term(value)) for value in column.distinct() if has_lists]
                heads = [value for value, term in values if not is_literal(term) and term not in tally.uses]
                if RDF.first in graph.predicates_at(heads):
                    census.tallies[leg, MEMBERS].add(scope, scope.column(MEMBERS, heads))
                tally.add(scope, column)
        return census

    def _candidates(self, class_: Term, census: _Census, below: Sequence[Term]) -> Iterator[Candidate]:
        scope, size = self._scope, census.sorts.total()
        nobody, node = Survey.of(scope, ()), self._home.table.number(class_)
        subclasses = [{sort for sort in census.sorts if other in sort} for other in below]
        for place, tally in census.tallies.items():
            if is_left_to(subclasses, set(census.users[place[0]]), size, partial(census.using, place[0])):
                continue
            is_own = len(place) == 1
            holders = size if is_own else len(census.tallies[place[:1]].uses)
            survey = tally.survey(scope, place, holders, leeway_of(size, self._tolerance))
            subjects = self._some_subjects[place[0].predicate] if is_own else []
            others = [each for each in subjects if node not in scope.classes.of(each)]
            tests = (test for kind in _DESCRIBING for test in kind.candidates(survey, nobody))
            describing = (Candidate(place, test) for test in tests if test.describes(survey))
            yield from filter(is_worth_saying, priced_beside(describing, survey, others))

    def _trials(
        self, batches: Iterable[Batch], candidates: Sequence[Candidate], size: int, most_kept: int
    ) -> dict[Candidate, _Trial]:
        """A candidate is dropped once it has more outliers than can be tolerated."""
        trials = {candidate: _Trial() for candidate in candidates}
        classes = sorted({name for each in candidates for name in each.at_holder.values_of(SH["class"])})
        for graph, nodes in batches:
            graph.table.number_all(classes)
            everyone = Survey.of(self._scope_of(graph), nodes)
            for candidate, trial in list(trials.items()):
                habit = tested(candidate, everyone.at(candidate.place))
                keepers, breakers = trial.score
                trial.score = Score(keepers + habit.keepers, breakers + len(habit.breakers))
                if trial.score.breakers > self._tolerance * size:
                    del trials[candidate]
                elif trial.score.breakers <= most_kept:
                    trial.outliers += outliers_of(everyone.scope, [habit])
        return trials

    def _chosen(self, trials: dict[Candidate, _Trial], inherited: Sequence[Habit]) -> dict[Candidate, _Trial]:
        by_place = defaultdict[Place, list[Candidate]](list)
        for candidate in trials:
            by_place[candidate.place].append(candidate)
        return {
            each: trials[each]
            for candidates in by_place.values()
            for each in chosen(self._scope, candidates, lambda c: trials[c].score, self._tolerance, inherited)
        }

    def _is_property(self, predicate: Term) -> bool:
        return predicate not in SH and predicate not in (
            RDF.type,
            RDFS.subClassOf,
            *self._home.aliases.values(),
        )

    def _sample_subjects(self, predicate: Term) -> list[int]:
        subjects = listing.some_of(self._home, listing.subjects(self._home, predicate))
        nodes = list(map(self._home.table.number, sorted(nsmallest(_FEW_SUBJECTS, subjects, key=checksum))))
        self._home.prefetch(nodes)
        return nodes

    def _scope_of(self, graph: StoreGraph) -> Scope:
        old = self._of_files.assignments
        assignments = Assignments(old.catalogue, graph, old.semantics, old.budget)
        return replace(self._of_files, assignments=assignments, classes=Classes(graph))


def _habits(trials: dict[Candidate, _Trial]) -> tuple[tuple[Habit, ...], tuple[Outlier, ...]]:
    habits = in_order(
        Habit(candidate, trial.score.keepers, tuple(sorted(each.node for each in trial.outliers)))
        for candidate, trial in trials.items()
    )
    outliers: dict[object, Outlier] = {}
    for habit in habits:
        for each in trials[habit.constraint].outliers:
            outliers.setdefault((each.node, habit.constraint.place), replace(each, habit=habit))
    return habits, tuple(sorted(outliers.values(), key=lambda outlier: outlier.node))
