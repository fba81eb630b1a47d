"""The result of a check, as text and as JSON."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence

from shapefit_core.checking.cases import UNCAUGHT
from shapefit_core.checking.check import Report
from shapefit_core.checking.examples import ExampleResult
from shapefit_core.common.words import counted
from shapefit_core.rdf.findings import Finding, Location
from shapefit_core.rdf.terms import Term, iri_text
from shapefit_core.render.constraints_json import path_json
from shapefit_core.shacl.validation.violations import Violation

_COUNTED = {
    "violation": ("violation", "violations"),
    "undefined": ("undefined result", "undefined results"),
    "example-mismatch": ("example mismatch", "example mismatches"),
    UNCAUGHT: ("invalid file that conforms", "invalid files that conform"),
    "not-evaluated": ("shape not evaluated", "shapes not evaluated"),
}


def report_text(report: Report) -> str:
    """One line for each finding, in the order of the files, and a summary."""
    return "\n".join([*finding_lines(report.findings), _summary(report)])


def finding_lines(findings: Iterable[Finding]) -> list[str]:
    ordered = sorted(findings, key=lambda f: (f.location is None, f.location or Location("")))
    return list(map(finding_line, ordered))


def finding_line(finding: Finding) -> str:
    label = "undefined" if finding.code == "undefined" else finding.severity
    return str(Finding(finding.code, f"{label}: {finding.message}", finding.location))


def report_json(report: Report) -> str:
    return json.dumps(report_data(report), ensure_ascii=False)


def report_data(report: Report) -> dict[str, object]:
    """`results` are those of the W3C report, and `remarks` is everything else that the text has."""
    return {
        "conforms": report.conforms,
        "semantics": report.validation.semantics,
        "results": results_json(report),
        "examples": examples_json(report.examples),
        "not_evaluated": list(map(iri_text, report.validation.unevaluated)),
        "remarks": list(map(finding_json, report.remarks)),
    }


def results_json(report: Report) -> list[dict[str, object]]:
    pairs = zip(report.violations, report.findings, strict=False)
    return [_result(violation) | finding_json(finding) for violation, finding in pairs]


def examples_json(results: Iterable[ExampleResult]) -> list[dict[str, object]]:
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


def _result(violation: Violation) -> dict[str, object]:
    return {
        "focus": iri_text(violation.focus),
        "path": path_json(violation.path),
        "value": violation.value and iri_text(violation.value),
        "shape": iri_text(violation.source.shape),
        "component": iri_text(violation.constraint.component),
        "status": violation.status,
    }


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


def _summary(report: Report) -> str:
    if report.conforms:
        has_targets = any(report.validation.settled) or report.examples
        return "Conforms." if has_targets else "Conforms, but no shape has a focus node or examples to check."
    counts = ", ".join(counts_of(report.findings, [report]))
    verdict = "Does not conform" if report.conforms is False else "Not known to conform"
    return f"{verdict}: {counts}." if counts else f"{verdict}."


def counts_of(findings: Iterable[Finding], reports: Sequence[Report]) -> list[str]:
    codes = Counter(finding.code for finding in findings)
    untested = {r.problem.shape for report in reports for r in report.examples if not r.is_evaluated}
    codes["not-evaluated"] = len(untested.union(*(report.validation.unevaluated for report in reports)))
    return [counted(codes[code], *words) for code, words in _COUNTED.items() if codes[code]]
