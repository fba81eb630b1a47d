"""Run every `[[check]]` of a manifest. A file that cannot be used hides none of the others."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from shapefit_core.checking.cases import CaseResult, check_case, check_store
from shapefit_core.checking.check import Report, catalogue_findings
from shapefit_core.checking.marks import Home, check_marks, marks_in, own_home
from shapefit_core.common.budget import Budget
from shapefit_core.common.memo import cached_property
from shapefit_core.manifest.basis import Basis
from shapefit_core.manifest.reading import CODE
from shapefit_core.project.mistakes import Mistakes
from shapefit_core.rdf.findings import Finding
from shapefit_core.rdf.terms import Triple

if TYPE_CHECKING:
    from shapefit_core.rdf.store.endpoint import Endpoint


@dataclass(frozen=True, eq=False)
class SuiteResult:
    """It has no cases where the shapes or the vocabulary have a mistake."""

    basis: Basis
    notices: tuple[Finding, ...]
    cases: tuple[CaseResult, ...] = ()
    #: The tests of the examples that the shapes and the `examples` file mark.
    marks: tuple[Report, ...] = ()

    @cached_property
    def homes(self) -> list[Home]:
        usable = ((each.report.project, each.case.is_invalid) for each in self.cases if each.report)
        return [*(Home(self.basis, *each) for each in usable), own_home(self.basis)]


@dataclass(frozen=True, eq=False)
class Run:
    suites: tuple[SuiteResult, ...]

    @cached_property
    def cases(self) -> tuple[CaseResult, ...]:
        return tuple(case for suite in self.suites for case in suite.cases)

    @cached_property
    def marks(self) -> tuple[Report, ...]:
        return tuple(report for suite in self.suites for report in suite.marks)

    @cached_property
    def reports(self) -> tuple[Report, ...]:
        return (*(case.report for case in self.cases if case.report), *self.marks)

    @cached_property
    def notices(self) -> tuple[Finding, ...]:
        """About the input. A file that is in several suites is spoken of once."""
        groups = [suite.notices for suite in self.suites] + [case.notices for case in self.cases]
        return tuple(dict.fromkeys(notice for group in groups for notice in group))

    @property
    def errors(self) -> tuple[Finding, ...]:
        return tuple(each for each in self.notices if each.severity == "error")

    @cached_property
    def remarks(self) -> tuple[Finding, ...]:
        of_marks = (each for report in self.marks for each in report.remarks)
        return tuple(dict.fromkeys([*(each for case in self.cases for each in case.remarks), *of_marks]))

    @property
    def conforms(self) -> bool | None:
        """None where nothing is known to be wrong, but not everything was checked."""
        examples = [result for report in self.reports for result in report.examples]
        if any(case.passes is False for case in self.cases) or any(result.fails for result in examples):
            return False
        is_settled = all(case.passes for case in self.cases) and all(result.passes for result in examples)
        return True if is_settled and not self.errors and not any(r.stopped_by for r in self.marks) else None


def run_suites(bases: Sequence[Basis], budget: Callable[[], Budget], store: Endpoint | None = None) -> Run:
    """`budget` is called once for each graph. A `store` is one more in each suite, as for `check_store`."""
    suites: list[SuiteResult] = []
    for basis in bases:
        suites.append(_validated(basis, budget, store))
        if any(map(_ends_the_run, suites[-1].cases)):
            return Run(tuple(suites))
    return Run(tuple(_with_marks(suites, budget)))


def _validated(basis: Basis, budget: Callable[[], Budget], store: Endpoint | None) -> SuiteResult:
    common = basis.common
    notices = common.dataset.findings
    if common.dataset.is_complete:
        notices += basis.annotations.findings + catalogue_findings(common.dataset, common.catalogue)
    if errors := tuple(each for each in notices if each.severity == "error"):
        return SuiteResult(basis, errors)
    cases = tuple(_cases(basis, budget, store))
    if not basis.suite.shapes and all(c.report and not c.report.project.catalogue.definitions for c in cases):
        message = 'This [[check]] has no shapes. Name them, as in shapes = ["shapes.ttl"].'
        return SuiteResult(basis, (Finding(CODE, message, basis.suite.location),))
    return SuiteResult(basis, notices, cases)


def _cases(basis: Basis, budget: Callable[[], Budget], store: Endpoint | None) -> Iterator[CaseResult]:
    for case in basis.suite.cases:
        yield (result := check_case(basis, case, budget()))
        if _ends_the_run(result):
            return
    if store:
        yield check_store(basis, store, budget())


def _ends_the_run(result: CaseResult) -> bool:
    return result.basis.common.extent.aborts and result.passes is False


def _with_marks(suites: Sequence[SuiteResult], budget: Callable[[], Budget]) -> Iterator[SuiteResult]:
    """A mark is tested where its shape and its node meet. If no suite has both, a file is borrowed."""
    is_whole = not Run(tuple(suites)).errors and all(s.basis.common.extent.focus is None for s in suites)
    marks = [_marks_to_check(suite) for suite in suites]
    tests = [
        check_marks(suite.basis, its, suite.homes if its else (), budget())
        for suite, its in zip(suites, marks, strict=True)
    ]
    settled = {
        mark
        for suite, its, tested in zip(suites, marks, tests, strict=True)
        for mark in its - tested.homeless
        if suite.basis.common.catalogue.has_constraints(mark[0])
    }
    for suite, (reports, homeless) in zip(suites, tests, strict=True):
        mistakes = Mistakes(suite.basis.common.dataset)
        if left := set(homeless - settled):
            borrowed, absent = check_marks(suite.basis, left, list(_borrowed(suite, suites)), budget())
            reports += borrowed
            for mark in sorted(absent) if is_whole else ():
                mistakes.homeless_example(mark)
        yield replace(suite, notices=suite.notices + mistakes.in_order(), marks=reports)


def _marks_to_check(suite: SuiteResult) -> set[Triple]:
    if any(each.severity == "error" for each in suite.notices):
        return set()
    marks = marks_in(suite.basis.annotations)
    return {mark for mark in marks if suite.basis.common.extent.includes(mark[2])}


def _borrowed(suite: SuiteResult, suites: Sequence[SuiteResult]) -> Iterator[Home]:
    for case in (case for other in suites if other is not suite for case in other.cases if case.report):
        if not case.store:
            yield Home(suite.basis, suite.basis.project_of(case.case), case.case.is_invalid)
