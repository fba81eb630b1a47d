"""What the shapes of a manifest get wrong, named so that it can be compared before and after an edit."""

from typing import Literal, NamedTuple

from shapefit_core.checking.suites import Run
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term, is_iri


class Fault(NamedTuple):
    """Faults sort in the order in which they are mended: shapes are relaxed, and then tightened."""

    is_accepted: bool
    #: The place of the suite in the run, and the name of the graph's first file.
    suite: int
    file: str
    kind: Literal["data", "invalid", "mark"]
    #: Neither is known of an invalid file. A shape without an IRI has no name that outlasts an edit.
    shape: Term = ""
    node: Term = ""


def faults_in(run: Run) -> dict[Fault, Project]:
    """Each with its graph. An invalid file counts as accepted unless what is evaluated rejects it."""
    faults: dict[Fault, Project] = {}
    for index, suite in enumerate(run.suites):
        for case in suite.cases:
            if case.report and case.case.is_invalid and case.conforms is not False:
                faults[Fault(True, index, case.name, "invalid")] = case.report.project
            for failure in case.failures if case.report and not case.case.is_invalid else ():
                assert case.report
                shape = failure.targeted.shape if is_iri(failure.targeted.shape) else ""
                faults[Fault(False, index, case.name, "data", shape, failure.focus)] = case.report.project
        for report in (*(case.report for case in suite.cases if case.report), *suite.marks):
            for result in report.examples:
                file, shape = report.project.dataset.sources[0].name, result.problem.shape
                for is_accepted, nodes in ((False, result.missed_positives), (True, result.missed_negatives)):
                    for node in nodes:
                        faults[Fault(is_accepted, index, file, "mark", shape, node)] = report.project
    return dict(sorted(faults.items()))
