"""The result of a check, as text and as JSON."""

import json
from collections import Counter

from shapefit_core.checking.check import Report
from shapefit_core.common.words import counted
from shapefit_core.rdf.findings import Finding, Location
from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.constraints_json import path_json
from shapefit_core.shacl.validation.violations import Violation

_COUNTED = {
    "violation": ("violation", "violations"),
    "undefined": ("undefined result", "undefined results"),
    "example-mismatch": ("example mismatch", "example mismatches"),
    "not-evaluated": ("shape not evaluated", "shapes not evaluated"),
}


def report_text(report: Report) -> str:
    """One line for each finding, in the order of the files, and a summary."""
    findings = sorted(report.findings, key=lambda f: (f.location is None, f.location or Location("")))
    return "\n".join([*map(finding_line, findings), _summary(report)])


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
        "results": [
            _result(violation) | finding_json(finding)
            for violation, finding in zip(report.violations, report.findings, strict=False)
        ],
        "examples": [
            {
                "shape": iri_text(result.problem.shape),
                "passes": result.passes if result.is_evaluated or result.fails else None,
                "missed": list(map(iri_text, result.missed_positives + result.missed_negatives)),
            }
            for result in report.examples
        ],
        "not_evaluated": list(map(iri_text, report.validation.unevaluated)),
        "remarks": list(map(finding_json, report.remarks)),
    }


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
    return {
        "code": finding.code,
        "severity": finding.severity,
        "message": finding.message,
        "file": location and location.file,
        "line": location and location.start.line + 1,
        "column": location and location.start.column + 1,
    }


def _summary(report: Report) -> str:
    if report.conforms:
        has_targets = any(report.validation.settled) or report.examples
        return "Conforms." if has_targets else "Conforms, but no shape has a focus node or examples to check."
    codes = Counter(finding.code for finding in report.findings)
    codes["not-evaluated"] = len(
        {*report.validation.unevaluated, *(r.problem.shape for r in report.examples if not r.is_evaluated)}
    )
    counts = ", ".join(counted(codes[code], *words) for code, words in _COUNTED.items() if codes[code])
    verdict = "Does not conform" if report.conforms is False else "Not known to conform"
    return f"{verdict}: {counts}." if counts else f"{verdict}."
