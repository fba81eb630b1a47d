"""The outcome of a check, for people."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

from shapefit_core.checking.cases import UNCAUGHT
from shapefit_core.checking.outcome import Entry, Outcome
from shapefit_core.common.controls import escape_controls
from shapefit_core.common.words import counted
from shapefit_core.rdf.findings import Finding, Location
from shapefit_core.rdf.terms import is_blank, is_iri
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.shacl.validation.words import Name, path_text

#: More results than this do not fit on a screen.
_LONG = 20
_LONGEST_VALUE = 40
_LINES_AT_ONCE = 50
_VERDICTS = {True: "Conforms", False: "Does not conform", None: "Not known to conform"}
#: By code, and for violations by severity.
_COUNTED = {
    "error": ("violation", "violations"),
    "warning": ("warning", "warnings"),
    "information": ("information", "information results"),
    "undefined": ("undefined result", "undefined results"),
    "example-mismatch": ("example mismatch", "example mismatches"),
    UNCAUGHT: ("invalid file that conforms", "invalid files that conform"),
    "not-evaluated": ("shape not evaluated", "shapes not evaluated"),
    "mistake": ("file with a mistake", "files with mistakes"),
}


def render(outcome: Outcome) -> str:
    """One line for each finding, in the order of the files, and a summary."""
    return "\n".join(parts(outcome))


def parts(outcome: Outcome) -> Iterator[str]:
    """The same, some lines at a time, so that a long report need not be held in memory."""
    findings = [*(each.finding for each in outcome.results), *outcome.remarks]
    findings.sort(key=lambda each: (each.location is None, each.location or Location("")))
    batches = (findings[start : start + _LINES_AT_ONCE] for start in range(0, len(findings), _LINES_AT_ONCE))
    lines = ("\n".join(map(finding_line, batch)) for batch in batches)
    return chain(_by_constraint(outcome.results), lines, [summary(outcome)])


def finding_line(finding: Finding) -> str:
    label = "undefined" if finding.code == "undefined" else finding.severity
    place = f"{finding.location}: " if finding.location else ""
    return escape_controls(f"{place}{label}: {finding.message}")


def summary(outcome: Outcome) -> str:
    """The verdict comes last. No word of it is from a file."""
    verdict, counts = _VERDICTS[outcome.conforms], ", ".join(_counts(outcome))
    if counts:
        verdict += f"{', with' if outcome.conforms else ':'} {counts}"
    elif outcome.idleness:
        verdict += f", but {outcome.idleness[0].message}"
    if outcome.is_aborted:
        return f"Stopped at the first failure.\n{verdict}."
    return "\n".join([*(_tally(outcome) if outcome.run else ()), f"{verdict}."])


def constraint_text(violation: Violation, name: Name) -> str:
    """Tells the constraints of a report apart, as in `sh:minCount 1 on ex:name (ex:Person)`."""
    constraint, path, shape = violation.constraint, violation.source.path, violation.targeted.shape
    value = "" if is_blank(constraint.value) else name(constraint.value)
    words = [
        name(constraint.parameter),
        value if len(value) <= _LONGEST_VALUE or is_iri(constraint.value) else "",
        f"on {path_text(path, name)}" if path else "",
        f"({name(shape)})" if is_iri(shape) else "",
    ]
    return " ".join(filter(None, words))


def _by_constraint(results: list[Entry]) -> list[str]:
    if len(results) <= _LONG:
        return []
    # Constraints that read the same share a line. Each is worded only once, for speed.
    texts, counts = dict[object, str](), Counter[tuple[str, str]]()
    for finding, _, violation, report in results:
        if violation and report:
            if (key := (violation.constraint.triple, violation.targeted.shape)) not in texts:
                texts[key] = constraint_text(violation, report.wording.name)
            counts[finding.severity, texts[key]] += 1
    rows = sorted((-count, *line) for line, count in counts.items())
    width = len(f"{-rows[0][0]:,}")
    lines = (escape_controls(f"  {-count:>{width},}  {text}, {severity}") for count, severity, text in rows)
    return ["Results by constraint:", *lines, ""]


def _counts(outcome: Outcome) -> list[str]:
    findings = [*(each.finding for each in outcome.results), *outcome.remarks]
    kinds = Counter(each.severity if each.code == "violation" else each.code for each in findings)
    reports = [*outcome.valid, *(outcome.run.marks if outcome.run else ())]
    untested = {r.problem.shape for report in reports for r in report.examples if not r.is_evaluated}
    kinds["not-evaluated"] = len(untested.union(*(report.validation.unevaluated for report in reports)))
    of_files = (each for each in outcome.errors if each.code != "store")
    kinds["mistake"] = len({each.location and each.location.file for each in of_files})
    return [counted(kinds[kind], *words) for kind, words in _COUNTED.items() if kinds[kind]]


def _tally(outcome: Outcome) -> Iterator[str]:
    for is_invalid, label in ((False, "Data files that conform"), (True, "Invalid files that fail")):
        graphs = [each for each in outcome.graphs if each.is_invalid == is_invalid and not each.is_store]
        if total := sum(len(each.files) for each in graphs):
            yield f"{label}: {sum(len(each.files) for each in graphs if each.passes):,} of {total:,}."
