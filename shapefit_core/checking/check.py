"""Validate the data, and test each written shape against its examples."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from shapefit_core.checking.examples import ExampleResult, check_examples, problems_to_check
from shapefit_core.checking.examples import passes_examples as passes_examples
from shapefit_core.checking.words import Wording
from shapefit_core.common.budget import GAPS, STORE_STOPS, Budget, OutOfBudgetError
from shapefit_core.common.memo import cached_property
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.findings import Finding, InputError
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.validation.validation import UnfinishedError, Validation, validate
from shapefit_core.shacl.validation.violations import Violation

_STOPS = {
    "time": "time ran out before everything was checked; allow more with --timeout",
    "memory": "memory ran out before everything was checked",
    "cancelled": "the check was cancelled",
    **{cause: f"not all was checked. {why}" for cause, why in STORE_STOPS.items()},
    "slow": "time ran out while waiting for the store; allow more with --timeout",
}
#: The stops of which the remarks on a store tell more.
_EXPLAINED = (*GAPS, "everything")


@dataclass(frozen=True, eq=False)
class Report:
    """Findings are worded and located only when asked for, which takes longer than finding them."""

    project: Project
    validation: Validation
    #: One for each problem whose shape has constraints.
    examples: tuple[ExampleResult, ...]
    stopped_by: str | None = None
    #: What there is to say about the reading of a store. It may say better than `stopped_by` why that ended.
    of_store: tuple[Finding, ...] = ()
    #: How to find those blank focus nodes of a store that have results.
    anchors: Mapping[Term, Sequence[Triple]] = field(default_factory=dict)

    @property
    def violations(self) -> tuple[Violation, ...]:
        return self.validation.violations

    @property
    def conforms(self) -> bool | None:
        """None where nothing is known to be wrong, but not everything was checked."""
        if self.validation.failures or self.validation.loop or any(each.fails for each in self.examples):
            return False
        is_open = self.validation.unevaluated or not all(result.passes for result in self.examples)
        return None if is_open or self.stopped_by else True

    @cached_property
    def wording(self) -> Wording:
        return Wording(self.project.dataset, self.anchors)

    @cached_property
    def remarks(self) -> tuple[Finding, ...]:
        """The findings other than violations and the mistakes of the catalogue."""
        of_examples = (finding for result in self.examples for finding in self.wording.examples(result))
        stop = [Finding("undecided", _STOPS[self.stopped_by], None, "warning")] if self.stopped_by else []
        if self.stopped_by in _EXPLAINED and any(each.code == "undecided" for each in self.of_store):
            stop = []
        return (*of_examples, *self.wording.remarks(self.validation), *stop, *self.of_store)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return (*map(self.wording.brief, self.violations), *self.remarks)


def check(project: Project, budget: Budget) -> Report:
    """Out of budget, the report holds what was found until then."""
    if project.dataset.data.is_remote:
        return _check_store(project, budget)
    catalogue, annotations = project.catalogue, project.annotations
    try:
        validation = validate(
            catalogue, project.dataset.data, annotations.semantics, budget, project.vocabulary, project.extent
        )
    except UnfinishedError as stop:
        return Report(project, stop.validation, (), stop.cause)
    return _with_examples(project, validation, budget)


def _check_store(project: Project, budget: Budget) -> Report:
    from shapefit_core.checking.stored import store_remarks
    from shapefit_core.rdf.store.endpoint import StoreError
    from shapefit_core.shacl.validation.stored import validate_store

    catalogue, graph, semantics = project.catalogue, project.dataset.data, project.annotations.semantics
    blank = Validation(
        catalogue, catalogue, graph, semantics, vocabulary=project.vocabulary, extent=project.extent
    )
    reading = validate_store(blank, budget)
    report = Report(project, reading.validation, ())
    evaluable = replace(project, known_catalogue=reading.validation.catalogue)
    try:
        with graph.reading(budget):
            report = report if reading.error else _with_examples(evaluable, reading.validation, budget)
    except StoreError as error:
        reading = reading.ended_by(error)
    stopped_by = reading.stopped_by or report.stopped_by
    failure = store_failure(reading.error) if reading.error else ()
    remarks = (*failure, *store_remarks(project, reading))
    return replace(report, stopped_by=stopped_by, of_store=remarks, anchors=reading.anchors)


def store_failure(error: InputError) -> tuple[Finding, ...]:
    """For a store that has answered before, so that there are results to keep."""
    messages = (f"not all was checked. {each.message}" for each in error.findings)
    return tuple(Finding("undecided", message, None, "warning") for message in messages)


def _with_examples(project: Project, validation: Validation, budget: Budget) -> Report:
    catalogue, results = project.catalogue, list[ExampleResult]()
    try:
        for problem in () if validation.is_aborted else problems_to_check(project):
            if catalogue.has_constraints(problem.shape):
                results.append(check_examples(project, problem, budget))
                if project.extent.aborts and results[-1].fails:
                    return Report(project, replace(validation, is_aborted=True), tuple(results))
    except OutOfBudgetError as stop:
        return Report(project, validation, tuple(results), stop.cause)
    return Report(project, validation, tuple(results))


def catalogue_findings(dataset: Dataset, catalogue: Catalogue) -> tuple[Finding, ...]:
    """An ill-formed shape that a target or an example leads to is an error. All else is a warning."""
    if not catalogue.mistakes:
        return ()
    wording = Wording(dataset)
    marked = {subject for subject, _, _ in dataset.annotations}
    reached = catalogue.used_by(
        s for s, each in catalogue.definitions.items() if each.is_targeted or s in marked
    )
    return tuple(wording.mistake(catalogue, each, each.shape not in reached) for each in catalogue.mistakes)
