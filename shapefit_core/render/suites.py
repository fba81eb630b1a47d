"""The result of every `[[check]]`, in the formats of a single check and with more."""

from collections.abc import Iterator

from shapefit_core.checking.cases import CaseResult
from shapefit_core.checking.check import Report
from shapefit_core.checking.suites import Run
from shapefit_core.common.words import counted
from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.constraints_json import Json
from shapefit_core.render.report import counts_of, examples_json, finding_json, finding_lines, results_json
from shapefit_core.render.turtle.report import reports_turtle


def run_text(run: Run) -> str:
    """The violations of invalid files are as they should be, and are left out."""
    violations = (report.wording.brief(each) for _, report in _valid(run) for each in report.violations)
    findings = list(dict.fromkeys([*violations, *run.remarks]))
    counts = counts_of(findings, [*(report for _, report in _valid(run)), *run.marks])
    unusable = {each.location and each.location.file for each in run.errors}
    counts += [counted(len(unusable), "file with a mistake", "files with mistakes")] * bool(unusable)
    verdict = {True: "Conforms", False: "Does not conform", None: "Not known to conform"}[run.conforms]
    summary = (
        f"{verdict}{', with' if run.conforms else ':'} {', '.join(counts)}." if counts else f"{verdict}."
    )
    return "\n".join([*finding_lines(findings), *_tally(run), summary])


def run_json(run: Run) -> Json:
    """`results` are those of the data files. Each entry of `graphs` has its own, invalid or not."""
    graphs = list(map(_case_json, run.cases))
    return {
        "conforms": run.conforms,
        "semantics": run.suites[0].basis.annotations.semantics,
        "results": [result for each in graphs if each["role"] == "data" for result in each["results"]],
        "examples": examples_json(result for report in run.reports for result in report.examples),
        "not_evaluated": sorted({iri_text(s) for each in run.reports for s in each.validation.unevaluated}),
        "remarks": list(map(finding_json, run.remarks)),
        "errors": list(map(finding_json, run.errors)),
        "graphs": graphs,
    }


def run_turtle(run: Run) -> str:
    """One report on all data files. SHACL has no place for those that are meant to be invalid."""
    reports = [(report, None if len(case.case.files) > 1 else case.name) for case, report in _valid(run)]
    first = reports[0][0].project if reports else run.suites[0].basis.common
    return reports_turtle(reports, first.dataset.prefixes, is_whole=not run.errors)


def _valid(run: Run) -> Iterator[tuple[CaseResult, Report]]:
    return ((each, each.report) for each in run.cases if each.report and not each.case.is_invalid)


def _case_json(case: CaseResult) -> Json:
    return {
        "check": case.basis.suite.index,
        "role": "invalid" if case.case.is_invalid else "data",
        "files": [file.name for file in case.case.files],
        "conforms": case.conforms,
        "passes": case.passes,
        "results": results_json(case.report) if case.report else [],
    }


def _tally(run: Run) -> Iterator[str]:
    for is_invalid, label in ((False, "Data files that conform"), (True, "Invalid files that fail")):
        cases = [each for each in run.cases if each.case.is_invalid == is_invalid]
        if total := sum(len(each.case.files) for each in cases):
            passing = sum(len(each.case.files) for each in cases if each.passes)
            yield f"{label}: {passing:,} of {total:,}."
    if run.conforms and not any(each.validation.settled or each.examples for each in run.reports):
        yield "No shape has a focus node or examples to check."
