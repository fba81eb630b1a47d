"""Check one graph of a `[[check]]`: a file that must conform, or one that must not."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from shapefit_core.checking.check import Report, catalogue_findings, check
from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import cached_property
from shapefit_core.manifest.basis import Basis
from shapefit_core.manifest.manifest import TOLERATED, Case, Level
from shapefit_core.project.project import Project
from shapefit_core.rdf.findings import Finding, Location
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.shacl.validation.targets import focus_nodes
from shapefit_core.shacl.validation.validation import Validation
from shapefit_core.shacl.validation.violations import Violation

if TYPE_CHECKING:
    from shapefit_core.rdf.store.endpoint import Endpoint

#: The code of the finding that an invalid file conforms.
UNCAUGHT = "uncaught"


@dataclass(frozen=True, eq=False)
class CaseResult:
    basis: Basis
    case: Case
    #: None where a mistake in the files keeps them from being checked.
    report: Report | None
    #: About the input, without what all graphs of the suite have in common.
    notices: tuple[Finding, ...] = ()
    #: It takes the place of the files.
    store: Endpoint | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return (self.store.name,) if self.store else tuple(file.name for file in self.case.files)

    @property
    def name(self) -> str:
        return self.names[0]

    @cached_property
    def failures(self) -> tuple[Violation, ...]:
        """The results that `fail-on` counts."""
        results = self.report.violations if self.report else ()
        return tuple(each for each in results if each.source.severity not in self.basis.suite.tolerated)

    @property
    def conforms(self) -> bool | None:
        """None where nothing is known to be wrong, but not everything was checked."""
        if self.report is None:
            return None
        return conformance(self.report.validation, self.basis.suite.fail_on, not self.report.stopped_by)

    @property
    def passes(self) -> bool | None:
        return None if self.conforms is None else self.conforms != self.case.is_invalid

    @cached_property
    def remarks(self) -> tuple[Finding, ...]:
        """The findings other than violations. An invalid file that fails has no need of the usual ones."""
        report, here = self.report, Location(self.name)
        if report is None:
            return ()
        if self.store:
            return report.remarks
        if not self.case.is_invalid or self.passes is None:
            return tuple(replace(each, location=each.location or here) for each in report.remarks)
        of_examples = tuple(each for result in report.examples for each in report.wording.examples(result))
        if self.passes:
            return of_examples
        return (uncaught(report.validation, self.basis.suite.fail_on, here), *of_examples)


def conformance(validation: Validation, fail_on: Level, is_finished: bool) -> bool | None:
    """None where nothing is known to be wrong, but not everything was checked."""
    if validation.loop or any(v.source.severity not in TOLERATED[fail_on] for v in validation.violations):
        return False
    return True if is_finished and not validation.unevaluated else None


def uncaught(validation: Validation, fail_on: Level, location: Location) -> Finding:
    """For an invalid file that conforms."""
    message = "this file is listed as invalid, but conforms"
    if validation.violations:
        message += f': its results are all below fail-on = "{fail_on}"'
    elif not has_focus_nodes(validation):
        message += ": no shape has a focus node in it"
    return Finding(UNCAUGHT, message, location)


def has_focus_nodes(validation: Validation) -> bool:
    """Other than the vocabulary's own."""
    catalogue, graph, classes = validation.catalogue, validation.graph, Classes(validation.graph)
    focus = {shape: focus_nodes(each, graph, classes) for shape, each in catalogue.definitions.items()}
    if validation.vocabulary:
        focus = validation.vocabulary.without_own(focus, catalogue, graph)
    return any(focus.values()) or any(catalogue.definitions[each].selectors for each in validation.settled)


def check_case(basis: Basis, case: Case, budget: Budget) -> CaseResult:
    """Bad input raises nothing, and is among the notices."""
    project = basis.project_of(case)
    notices = _notices(basis, project)
    errors = tuple(each for each in notices if each.severity == "error")
    return CaseResult(basis, case, None if errors else check(project, budget), errors or notices)


def check_store(basis: Basis, store: Endpoint, budget: Budget) -> CaseResult:
    """The store as one more graph of the suite. Raises `InputError` if it does not answer at all."""
    return CaseResult(basis, Case(()), check(basis.project_with([]).with_store(store), budget), store=store)


def _notices(basis: Basis, project: Project) -> tuple[Finding, ...]:
    """Only the first kind of mistake, since one kind brings on the next."""
    dataset = project.dataset
    found = dataset.findings
    if dataset.is_complete:
        found += project.annotations.findings
        if project.catalogue is not basis.common.catalogue:
            found += catalogue_findings(dataset, project.catalogue)
    own = {source.name for source in basis.own_sources(dataset)}
    return tuple(f for f in found if f.severity == "error" or not f.location or f.location.file in own)
