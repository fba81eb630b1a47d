"""The habits of classes in a store.

Of a large class the store gives the statistics, and the suspects of each constraint that they suggest.
Any other class is read twice: to propose constraints, and to test them. So is one that is too much for
the store. Where a habit has very many outliers, a third reading lists them.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from heapq import nsmallest
from itertools import islice
from typing import NamedTuple

from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.common.memo import Memo, cached_property
from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.checksums import checksum
from shapefit_core.constraints.kinds import KINDS
from shapefit_core.constraints.kinds.count import MinCount
from shapefit_core.constraints.place import MEMBERS, Leg, Place
from shapefit_core.constraints.profile import is_worth_saying
from shapefit_core.constraints.scope import Scope
from shapefit_core.constraints.survey import Survey
from shapefit_core.constraints.test import Test
from shapefit_core.inferring.census import Census, asked_census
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
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.store import listing
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.rdf.store.listing import Batch, Batches, Selection
from shapefit_core.rdf.terms import Term, is_literal
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.validation.entailment import infers
from shapefit_core.shacl.validation.suspects import may_break

#: A class with more instances is large.
MOST_READ = 5_000
#: As many as `Scope.some_subjects` has.
_FEW_SUBJECTS = 40
#: Of a candidate that may yet be dropped. Any more are only counted.
MOST_KEPT_OUTLIERS = 200
_DESCRIBING = [kind for kind in KINDS if kind.describes is not Test.describes]


@dataclass
class _Trial:
    """What some instances show of one candidate."""

    score: Score = field(default_factory=Score)
    outliers: list[Outlier] = field(default_factory=list)
    #: How many of them have the property.
    users: int = 0


_Trials = dict[Candidate, _Trial]


class _Job(NamedTuple):
    class_: Term
    selection: Selection
    size: int
    #: For each class that gets a shape, the habits of those above it.
    inherited: dict[Term, list[Habit]]
    below: Callable[[Census], list[Term]]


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

        def below(class_: Term, census: Census) -> list[Term]:
            shared = Counter[Term]()
            for sort, nodes in census.sorts.items():
                shared.update(dict.fromkeys(sort, nodes))
            return [
                other
                for other in widest_first[widest_first.index(class_) + 1 :]
                if number(class_) in stated[other] or sizes[class_] > sizes[other] == shared[other]
            ]

        for class_ in widest_first:
            job = _Job(class_, selections[class_], sizes[class_], inherited, partial(below, class_))
            census, trials = self._asked(job) or self._read(job)
            habits, outliers = _habits(trials)
            for other in job.below(census):
                inherited[other] += habits
            yield Learned(class_, job.size, habits, outliers)

    def _read(self, job: _Job) -> tuple[Census, _Trials]:
        selection, size = job.selection, job.size
        kept = list(self._batches.of(selection)) if size <= listing.BATCH else None
        census = self._census(self._counted(kept or self._batches.of(selection), size, 0), job.inherited)
        candidates = list(self._candidates(job, census))
        batches = self._counted(kept or self._batches.of(selection), size, 1)
        trials = self._trials(batches, candidates, size, size if kept else MOST_KEPT_OUTLIERS)
        return census, self._chosen(job, trials, trials.get)

    def _asked(self, job: _Job) -> tuple[Census, _Trials] | None:
        """None if the class is small, or files describe some of it, or the store cannot finish a query."""
        selection = job.selection
        if job.size <= MOST_READ or selection.others or not selection.pattern:
            return None
        if self._home.table.number(job.class_) in self._classes_in_files:
            return None
        try:
            census = self._asked_census(job, selection.pattern("?node"))
            candidates = list(self._candidates(job, census))
            hard = [each for each in candidates if not self._suspects(job, each)]
            users = self._users(job, {each.place[0] for each in hard})
            read = cache(lambda: self._trials(self._batches.of(users), hard, job.size, MOST_KEPT_OUTLIERS))
            trials = self._chosen(
                job, candidates, lambda c: read().get(c) if c in hard else self._asked_trial(job, census, c)
            )
        except OutOfBudgetError as stop:
            if stop.cause not in ("partial", "slow"):
                raise
            return None
        self._on_done(job.size)
        return census, trials

    def _asked_census(self, job: _Job, instances: str) -> Census:
        census = asked_census(self._scope, instances, job.inherited, self._is_property)
        if census.sorts.total() != job.size:
            raise OutOfBudgetError("partial")
        if self._home.used([RDF.first]):
            leading = self._home.client.select("?p", f"{instances} ?node ?p ?head . ?head {RDF.first} ?first")
            if legs := census.users.keys() & {Leg(predicate) for (predicate,) in leading}:
                read = self._census(self._batches.of(self._users(job, legs)), ())
                census.tallies |= {place: its for place, its in read.tallies.items() if place[0] in legs}
        return census

    def _asked_trial(self, job: _Job, census: Census, candidate: Candidate) -> _Trial | None:
        """Only the suspects are read. If they are too many, a whole batch of outliers speaks for all."""
        suspects, users = self._suspects(job, candidate), census.users[candidate.place[0]].total()
        assert suspects
        if not (size := suspects.count()):
            return _Trial(Score(users, 0))
        tolerated = self._tolerance * (job.size if isinstance(candidate.test, MinCount) else users)
        if size > tolerated:
            for first in islice(self._batches.of(suspects), 1):
                some = self._trials([first], [candidate], job.size, 0).get(candidate)
                if not some or some.score.breakers == len(first.nodes) >= listing.BATCH // 2:
                    return None
        batches = self._counted(self._batches.of(suspects), size)
        if trial := self._trials(batches, [candidate], job.size, job.size).get(candidate):
            trial.score = Score(trial.score.keepers + users - trial.users, trial.score.breakers)
        return trial

    def _suspects(self, job: _Job, candidate: Candidate) -> Selection | None:
        condition = may_break([candidate.at_holder], self._home) if len(candidate.place) == 1 else None
        return job.selection.where(condition) if condition else None

    def _users(self, job: _Job, legs: Iterable[Leg]) -> Selection:
        verbs = [self._home.written(leg.predicate) for leg in sorted(legs)]
        return job.selection.where(lambda node: " || ".join(f"EXISTS {{ {node} {v} ?any }}" for v in verbs))

    @cached_property
    def _classes_in_files(self) -> set[int]:
        """Those of the nodes that the files describe."""
        files = self._home.files
        self._home.prefetch(described := set[int]().union(*map(files.subjects_of, files.predicates)))
        return set[int]().union(*map(self._scope.classes.of, described))

    def _counted(self, batches: Iterable[Batch], size: int, reading: int | None = None) -> Iterator[Batch]:
        for batch in batches:
            batch.graph.prefetch(batch.nodes)
            yield batch
            size -= len(batch.nodes)
            self._on_done(0 if reading is None else (len(batch.nodes) + reading) // 2)
        if size:
            raise OutOfBudgetError("changed")

    def _census(self, batches: Iterable[Batch], classes: Collection[Term]) -> Census:
        census, has_lists = Census(), bool(self._home.used([RDF.first]))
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

    def _candidates(self, job: _Job, census: Census) -> Iterator[Candidate]:
        scope, size = self._scope, census.sorts.total()
        nobody, node = Survey.of(scope, ()), self._home.table.number(job.class_)
        subclasses = [{sort for sort in census.sorts if other in sort} for other in job.below(census)]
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
    ) -> _Trials:
        """A candidate is dropped once it has more outliers than can be tolerated."""
        trials = {candidate: _Trial() for candidate in candidates}
        classes = sorted({name for each in candidates for name in each.at_holder.values_of(SH["class"])})
        for graph, nodes in batches:
            graph.table.number_all(classes)
            everyone = Survey.of(self._scope_of(graph), nodes)
            for candidate, trial in list(trials.items()):
                habit = tested(candidate, everyone.at(candidate.place))
                keepers, breakers = trial.score
                trial.users += everyone.along(candidate.place[0]).filled
                trial.score = Score(keepers + habit.keepers, breakers + len(habit.breakers))
                if trial.score.breakers > self._tolerance * size:
                    del trials[candidate]
                elif trial.score.breakers <= most_kept:
                    trial.outliers += outliers_of(everyone.scope, [habit])
        return trials

    def _chosen(
        self, job: _Job, candidates: Iterable[Candidate], trial_of: Callable[[Candidate], _Trial | None]
    ) -> _Trials:
        """With all their outliers. A candidate without a trial has too many."""
        tried, size, inherited = Memo(trial_of), job.size, job.inherited[job.class_]

        def score(candidate: Candidate) -> Score:
            return trial.score if (trial := tried[candidate]) else Score(0, size)

        by_place = defaultdict[Place, list[Candidate]](list)
        for candidate in candidates:
            by_place[candidate.place].append(candidate)
        trials = {
            each: trial
            for its in by_place.values()
            for each in chosen(self._scope, its, score, self._tolerance, inherited)
            if (trial := tried[each])
        }
        if unlisted := [c for c, trial in trials.items() if len(trial.outliers) < trial.score.breakers]:
            again = self._trials(self._counted(self._batches.of(job.selection), size), unlisted, size, size)
            if any(each not in again or again[each].score != trials[each].score for each in unlisted):
                raise OutOfBudgetError("changed")
            trials |= again
        return trials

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


def _habits(trials: _Trials) -> tuple[tuple[Habit, ...], tuple[Outlier, ...]]:
    habits = in_order(
        Habit(candidate, trial.score.keepers, tuple(sorted(each.node for each in trial.outliers)))
        for candidate, trial in trials.items()
    )
    outliers: dict[object, Outlier] = {}
    for habit in habits:
        for each in trials[habit.constraint].outliers:
            outliers.setdefault((each.node, habit.constraint.place), replace(each, habit=habit))
    return habits, tuple(sorted(outliers.values(), key=lambda outlier: outlier.node))
