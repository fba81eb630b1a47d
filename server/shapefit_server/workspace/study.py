"""One file's graph, and what has been found out about it."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, Generic, NamedTuple, TypeVar

from shapefit_core.checking.cases import conformance
from shapefit_core.checking.check import catalogue_findings
from shapefit_core.common.budget import Budget, Cause, OutOfBudgetError
from shapefit_core.common.memo import cached_property
from shapefit_core.inferring.infer import ClassShape
from shapefit_core.project.problem import DEFAULT_LANGUAGE, Problem
from shapefit_core.project.project import Project, with_annotations
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Location
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import FIT
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.validation.validation import UnfinishedError, Validation, validate
from shapefit_core.solving.task import Task
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.frame import Frame
from shapefit_server.workspace.joined import Joined
from shapefit_server.workspace.reads import Reads, WatchedGraph, has_same_predicates
from shapefit_server.workspace.settings import Settings

T = TypeVar("T")

#: Past this many changed triples, validating afresh costs no more than catching up.
_MOST_CHANGES_TO_CATCH_UP = 10_000
#: Of a store's rows, for what only accompanies an answer.
_MOST_READS_BESIDE = 20_000


class Known(NamedTuple, Generic[T]):
    """`value` is None where nothing was found in the time given."""

    value: T | None = None
    #: Otherwise the search has not started, or goes on.
    is_final: bool = False
    #: Asking again with no more time than this is pointless.
    seconds: float = 0
    #: Why there is no value.
    stopped_by: Cause | None = None

    @property
    def is_complete(self) -> bool:
        return self.seconds == math.inf


_Answers = dict[Hashable, tuple[Known[Any], Reads]]


class _Dossier(NamedTuple):
    """The answers about one problem, each with what it read. They hold as long as `premises` do."""

    premises: object
    answers: _Answers


class Study:
    """The graph never changes. Knowledge of it grows, in whichever thread asks, and is never wrong.

    `dataset` has the files alone. `project` and `graph` have the store as well, if there is one, so that
    to read them may take time and raise `OutOfBudgetError`.
    """

    def __init__(
        self,
        file: str,
        dataset: Dataset,
        settings: Settings,
        catalogue: Catalogue | None = None,
        frame: Frame | None = None,
    ) -> None:
        self.file, self.dataset, self.settings = file, dataset, settings
        self.frame = frame = frame or Frame()
        #: The language that the user has chosen for this graph. This alone decides where that comes from.
        self.given_language = frame.language or settings.language
        language = self.given_language or DEFAULT_LANGUAGE
        project = Project(
            dataset,
            language,
            frame.semantics or settings.semantics,
            known_catalogue=catalogue,
            vocabulary=frame.common.vocabulary if frame.common else None,
            ambiguous=frame.selection.ambiguous,
        )
        self.store = Joined(project, frame.connection) if frame.connection else None
        self.project = self.store.project if self.store else project
        #: The inferred shapes that have outliers. Until final they are those of an earlier graph, so that
        #: their lenses do not come and go with each key.
        self.with_outliers: Known[tuple[ClassShape, ...]] = Known()
        self._dossiers: dict[Term, _Dossier] = {}
        self._validation: Known[Validation] = Known()
        #: The latest validation of an earlier graph, and the triples that have changed since.
        self._behind: tuple[Validation, Sequence[Triple]] | None = None

    def after_edit(self, source: Source, added: Sequence[Triple], removed: Sequence[Triple]) -> Study:
        """The study of the edited graph, which starts with all that the edit cannot have affected."""
        dataset = self.dataset.with_source(source, added, removed)
        changed = [triple for triple in (*added, *removed) if triple[1] not in FIT]
        if self.project.catalogue.is_outdated_by(changed):
            return Study(self.file, dataset, self.settings, frame=self.frame)
        study = Study(self.file, dataset, self.settings, self.project.catalogue, self.frame)
        if study.project.catalogue.prefixes != self.project.catalogue.prefixes:
            return study
        # What an answer has read of a store is not noted, so any change may matter to it.
        may_keep = self.store is None or (not changed and self.store.reads_as(study.store))
        if may_keep and has_same_predicates(self.dataset.data, dataset.data):
            study._dossiers = {
                shape: _Dossier(premises, _unaffected(answers, changed))
                for shape, (premises, answers) in self._dossiers.copy().items()
                if dataset.annotations.node(shape) is not None
            }
        study.with_outliers = Known(self.with_outliers.value) if changed else self.with_outliers
        known = self._validation
        behind = (known.value, ()) if known.value and known.is_complete else self._behind
        if behind and len(behind[1]) + len(changed) <= _MOST_CHANGES_TO_CATCH_UP:
            study._behind = behind[0], (*behind[1], *changed)
        return study

    @property
    def graph(self) -> Graph:
        return self.project.dataset.data

    @property
    def store_failure(self) -> str | None:
        return self.store.failure if self.store else None

    @property
    def problems(self) -> dict[Problem, Location]:
        """Those whose examples this file itself marks, in its order, each at its name."""
        if self.store is None:
            return self._places
        unspoilt = set(self.project.annotations.problems)
        return {problem: place for problem, place in self._places.items() if problem in unspoilt}

    @cached_property
    def _places(self) -> dict[Problem, Location]:
        places = {problem: self.place_of(problem.shape) for problem in self.project.annotations.problems}
        return dict(sorted(((p, place) for p, place in places.items() if place), key=lambda item: item[1]))

    def place_of(self, shape: Term) -> Location | None:
        """The subject of the first statement of this file that marks an example of `shape`."""
        document = self.dataset.sources[0].document
        if document is None:
            return None
        for statement in document.statements_mentioning(shape):
            for triple in statement.triples:
                is_mark = triple[:2] in ((shape, FIT.positive), (shape, FIT.negative))
                if is_mark and (written := statement.find(triple)):
                    return document.location(written.subject)
        return None

    def reads_from(self, file: str, node: Term) -> bool:
        """Whether `node` is here what it is in `file`. Where files disagree, it is read from one."""
        variants = (each for each in self.frame.selection.variants if each.source.name == file)
        return bool(self.dataset.source(file)) or any(node not in each.renamed for each in variants)

    def ask(
        self,
        problem: Problem,
        key: Hashable,
        effort: Effort,
        work: Callable[[Task, Callable[[T], None]], T],
    ) -> Known[T]:
        """The result of `work`, remembered under `key`. It gets a task, and a way to note its best so far."""
        answers = self._answers_about(problem)
        if _known(answers, key).seconds >= effort.seconds:
            return _known(answers, key)
        graph, start = WatchedGraph(self.dataset.data, effort.poll), time.monotonic()

        def keep(known: Known[T]) -> None:
            # Another thread may have spent longer on the same question.
            earlier, reads = answers.get(key, (known, graph.reads))
            if known.seconds >= earlier.seconds:
                answers[key] = known, graph.reads
            elif known.is_final:
                answers[key] = earlier._replace(is_final=True), reads

        def note(value: T) -> None:
            # Less than the whole effort, or the search would not be taken up again if it were superseded.
            keep(Known(value, False, min(time.monotonic() - start, effort.seconds / 2)))

        def attempt(budget: Budget) -> T | None:
            if self.store is None:
                return work(Task(self._project_on(graph), problem, budget), note)
            self.store.find_examples(budget)
            if self.project.annotations.problem(problem.shape) is None:
                return None
            with self.graph.reading(budget, _MOST_READS_BESIDE):
                return work(Task(self.project, problem, budget), note)

        keep(self._attempt(effort, attempt))
        return _known(answers, key)

    def validation(self, effort: Effort) -> Known[Validation]:
        """Of the graph against the targets of its shapes. The shapes of a `[[check]]` are no data."""
        if self.frame.part in ("shapes", "marks") or self.store:
            return Known(None, True, math.inf)

        def work(budget: Budget) -> Validation:
            project, semantics, behind = self.project, self.project.annotations.semantics, self._behind
            if behind and behind[0].semantics == semantics:
                return behind[0].updated(self.dataset.data, behind[1], budget)
            try:
                return validate(project.catalogue, self.dataset.data, semantics, budget, project.vocabulary)
            except UnfinishedError as stop:
                return stop.validation

        if self._validation.seconds < effort.seconds:
            self._validation = self._attempt(effort, work)
        return self._validation

    @property
    def conforms(self) -> bool | None:
        """By `fail-on`. None until it is validated, and while a mistake keeps that from being known."""
        known = self._validation
        if known.value is None or not self.dataset.is_complete or self._has_broken_shape:
            return None
        return conformance(known.value, self.frame.fail_on, known.is_complete)

    @cached_property
    def _has_broken_shape(self) -> bool:
        """One that keeps `shapefit check` from going on."""
        projects = [each for each in (self.frame.common, self.project) if each]
        return any(
            finding.severity == "error"
            for each in projects
            if any(mistake.code == "ill-formed" for mistake in each.catalogue.mistakes)
            for finding in catalogue_findings(each.dataset, each.catalogue)
        )

    def _attempt(self, effort: Effort, work: Callable[[Budget], T | None]) -> Known[T]:
        budget, value, cause, start = effort.budget(), None, None, time.monotonic()
        try:
            value = work(budget)
        except OutOfBudgetError as stop:
            cause = stop.cause
        if not budget.has_run_out:
            return Known(value, True, math.inf, cause)
        if effort.poll():
            # Stopped by the user. The next snapshot takes the question up again.
            return Known(value, True, time.monotonic() - start, cause)
        return Known(value, effort.seconds >= self.settings.time_limit, effort.seconds, cause)

    def _project_on(self, graph: WatchedGraph) -> Project:
        dataset = replace(self.dataset, data=graph, shapes=graph)
        project = replace(self.project, dataset=dataset, known_catalogue=self.project.catalogue)
        # To read the annotations anew would make each problem depend on the examples of all others.
        return with_annotations(project, self.project.annotations)

    def _answers_about(self, problem: Problem) -> _Answers:
        annotations = self.project.annotations
        premises = problem, annotations.names, annotations.helpers
        dossier = self._dossiers.get(problem.shape)
        if dossier is None or dossier.premises != premises:
            dossier = self._dossiers[problem.shape] = _Dossier(premises, {})
        return dossier.answers


def _known(answers: _Answers, key: Hashable) -> Known[Any]:
    return answers[key][0] if key in answers else Known()


def _unaffected(answers: _Answers, changed: Sequence[Triple]) -> _Answers:
    return {key: answer for key, answer in answers.copy().items() if not answer[1].include_any(changed)}
