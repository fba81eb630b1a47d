"""The outcome of a check, for programs."""

import json
from collections.abc import Iterable

from shapefit_core.checking.cases import CaseResult
from shapefit_core.checking.check import Report
from shapefit_core.checking.examples import ExampleResult
from shapefit_core.checking.outcome import Outcome
from shapefit_core.rdf.findings import Finding
from shapefit_core.rdf.terms import Term, iri_text
from shapefit_core.render.constraints_json import Json, path_json
from shapefit_core.shacl.validation.violations import Violation


def render(outcome: Outcome) -> str:
    return json.dumps(outcome_json(outcome), ensure_ascii=False)


def outcome_json(outcome: Outcome) -> Json:
    """`results` are those of the W3C report. Each of a project's `graphs` has its own, invalid or not."""
    run, reports = outcome.run, outcome.reports
    results = {report: _results(report) for report in reports}
    whole: Json = {
        "conforms": outcome.conforms,
        "semantics": run.suites[0].basis.annotations.semantics if run else reports[0].validation.semantics,
        "results": [result for report in outcome.valid for result in results[report]],
        "examples": _examples(result for report in reports for result in report.examples),
        "not_evaluated": [
            iri_text(s) for s in sorted({s for r in reports for s in r.validation.unevaluated})
        ],
        "remarks": list(map(finding_json, outcome.remarks + outcome.idleness)),
        "notices": [finding_json(each) for each in outcome.notices if each.severity != "error"],
    }
    if run:
        whole["errors"] = list(map(finding_json, outcome.errors))
        whole["graphs"] = [_case(each, results[each.report] if each.report else []) for each in run.cases]
    return whole


def finding_json(finding: Finding) -> dict[str, object]:
    location = finding.location
    start = location.start if location and location.has_position else None
    return {
        "code": finding.code,
        "severity": finding.severity,
        "message": finding.message,
        "file": location and location.file,
        "line": start and start.line + 1,
        "column": start and start.column + 1,
    }


def _results(report: Report) -> list[Json]:
    pairs = zip(report.violations, report.findings, strict=False)
    return [_result(violation) | finding_json(finding) for violation, finding in pairs]


def _result(violation: Violation) -> Json:
    return {
        "focus": iri_text(violation.focus),
        "path": path_json(violation.path),
        "value": violation.value and iri_text(violation.value),
        "shape": iri_text(violation.source.shape),
        "component": iri_text(violation.component),
        "status": violation.status,
    }


def _examples(results: Iterable[ExampleResult]) -> list[Json]:
    """One entry for each shape, in however many graphs its examples are."""
    by_shape: dict[Term, list[ExampleResult]] = {}
    for result in results:
        by_shape.setdefault(result.problem.shape, []).append(result)
    return [
        {
            "shape": iri_text(shape),
            "passes": False if any(r.fails for r in its) else all(r.is_evaluated for r in its) or None,
            "missed": [*{iri_text(n): None for r in its for n in r.missed_positives + r.missed_negatives}],
        }
        for shape, its in sorted(by_shape.items())
    ]


def _case(case: CaseResult, results: list[Json]) -> Json:
    return {
        "check": case.basis.suite.index,
        "role": "invalid" if case.case.is_invalid else "data",
        "files": list(case.names),
        "conforms": case.conforms,
        "passes": case.passes,
        "results": results,
    }
