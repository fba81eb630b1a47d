"""The outcome of a check as a SARIF 2.1.0 log, with what GitHub's code scanning needs."""

import json
import os
import re
from importlib.metadata import version
from urllib.parse import quote

from shapefit_core.checking.cases import UNCAUGHT
from shapefit_core.checking.outcome import NO_FOCUS, Entry, Outcome
from shapefit_core.common.controls import escape_controls
from shapefit_core.rdf.findings import Location
from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.constraints_json import Json
from shapefit_core.render.report.labels import RepositoryPaths, rule_of
from shapefit_core.render.report.text import summary

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_LEVELS = {"error": "error", "warning": "warning"}
_TITLES = {
    "syntax": "A file cannot be read",
    "annotation": "An annotation has a mistake",
    "project": "shapefit.toml has a mistake",
    "import": "An import is left out",
    "ill-formed": "A shape is ill-formed",
    "ignored": "Something in a shape has no effect",
    "not-evaluated": "Something was not evaluated",
    "undecided": "The check did not finish",
    "undefined": "A recursive shape is undefined at a node",
    "violation": "The recursive shapes have no assignment",
    "example-mismatch": "A shape gets an example wrong",
    UNCAUGHT: "An invalid file conforms",
    NO_FOCUS: "Nothing was checked",
}


def render(outcome: Outcome) -> str:
    paths, indices = RepositoryPaths(), dict[str, int]()
    rules, results = list[Json](), list[Json]()
    for entry in outcome.entries:
        if (rule := rule_of(entry)) not in indices:
            indices[rule] = len(rules)
            rules.append(_rule(rule, entry))
        results.append({"ruleId": rule, "ruleIndex": indices[rule]} | _result(entry, paths))
    invocation = {
        "executionSuccessful": not outcome.errors,
        "exitCode": outcome.exit_code,
        "exitCodeDescription": summary(outcome),
    }
    run = {
        "tool": {"driver": {"name": "shapefit", "version": version("shapefit"), "rules": rules}},
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, ensure_ascii=False)


def _rule(rule: str, entry: Entry) -> Json:
    is_code = rule == entry.finding.code
    title = _TITLES.get(rule, f"A notice of the kind {rule}") if is_code else f"A node breaks {rule}"
    text = _message(f"{title}.")
    link = {"helpUri": f"https://www.w3.org/TR/shacl/#{rule[3:]}"} if rule.startswith("sh:") else {}
    return {"id": rule, "shortDescription": text, "fullDescription": text, "help": text} | link


def _result(entry: Entry, paths: RepositoryPaths) -> Json:
    finding, _, violation, report = entry
    result: Json = {"level": _LEVELS.get(finding.severity, "note"), "message": _message(finding.message)}
    if finding.location and paths[finding.location.file]:
        result["locations"] = [_location(finding.location, paths)]
    related = report.wording.violation(violation).related if violation and report else finding.related
    if related := tuple(each for each in related if paths[each[0].file]):
        result["relatedLocations"] = [
            {"id": number, "message": _message(text)} | _location(place, paths)
            for number, (place, text) in enumerate(related, start=1)
        ]
    if violation:
        result["properties"] = {"focus": iri_text(violation.focus), "shape": iri_text(violation.source.shape)}
    return result


def _location(location: Location, paths: RepositoryPaths) -> Json:
    file, start, end = location
    physical: Json = {"artifactLocation": {"uri": quote(os.fsencode(paths[file] or ""))}}
    if location.has_position:
        physical["region"] = {
            "startLine": start.line + 1,
            "startColumn": start.column + 1,
            "endLine": end.line + 1,
            "endColumn": end.column + 1,
        }
    return {"physicalLocation": physical}


def _message(text: str) -> Json:
    """Even in plain text, SARIF reads `{0}` as a placeholder and `[a](b)` as a link."""
    text = escape_controls(text).replace("{", "{{").replace("}", "}}")
    return {"text": re.sub(r"[\\\[\]]", r"\\\g<0>", text) if "](" in text else text}
