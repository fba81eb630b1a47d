"""The outcome of a check as JUnit XML: a suite for each file, and a test for each thing that is wrong."""

from collections import Counter
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from shapefit_core.checking.outcome import Entry, Outcome
from shapefit_core.common.controls import escape_controls
from shapefit_core.render.report.labels import rule_of
from shapefit_core.render.report.text import constraint_text, finding_line, summary

_TAGS = {"fails": "failure", "mistake": "error", "open": "error"}
_NO_FILE = "shapefit"
#: Besides controls, XML has no way to hold these.
_NOT_IN_XML = {code: f"\\u{code:04X}" for code in (*range(0xD800, 0xE000), 0xFFFE, 0xFFFF)}


def render(outcome: Outcome) -> str:
    tests: dict[str, list[Element]] = {}
    notes: dict[str, list[str]] = {}
    for graph in outcome.graphs:
        for file in graph.files if graph.passes else ():
            tests[file] = [_test(file, "does not conform, as it should" if graph.is_invalid else "conforms")]
    for entry in outcome.entries:
        file = entry.finding.location.file if entry.finding.location else _NO_FILE
        if entry.effect == "none":
            notes.setdefault(file, []).append(finding_line(entry.finding))
        else:
            tests.setdefault(file, []).append(_failing(file, entry))
    if not outcome.conforms and not any(len(test) for its in tests.values() for test in its):
        tests.setdefault(_NO_FILE, []).append(undecided := _test(_NO_FILE, "conforms"))
        SubElement(undecided, "error", message=summary(outcome), type="undecided")

    root = Element("testsuites", {"name": "shapefit"} | _counts(t for its in tests.values() for t in its))
    for file in sorted(tests.keys() | notes.keys()):
        its = _named_apart(tests.get(file, []))
        suite = SubElement(root, "testsuite", {"name": _plain(file)} | _counts(its))
        suite.extend(its)
        if file in notes:
            SubElement(suite, "system-out").text = "\n".join(map(_plain, notes[file]))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}'


def _failing(file: str, entry: Entry) -> Element:
    finding, effect, violation, report = entry
    name = rule_of(entry)
    if violation and report:
        name = f"{report.wording.name(violation.focus)}: {constraint_text(violation, report.wording.name)}"
    test = _test(file, name)
    if finding.location and finding.location.has_position:
        test.set("line", str(finding.location.start.line + 1))
    fault = SubElement(test, _TAGS[effect], message=_plain(finding.message), type=_plain(rule_of(entry)))
    fault.text = _plain(finding_line(finding))
    return test


def _test(file: str, name: str) -> Element:
    return Element("testcase", name=_plain(name), classname=_plain(file), file=_plain(file))


def _named_apart(tests: list[Element]) -> list[Element]:
    """GitLab shows only one of the tests that share a name."""
    seen = Counter[str]()
    for test in tests:
        seen[name := test.attrib["name"]] += 1
        if seen[name] > 1:
            test.set("name", f"{name} #{seen[name]}")
    return tests


def _counts(tests: Iterable[Element]) -> dict[str, str]:
    tags = Counter(test[0].tag if len(test) else "" for test in tests)
    return {"tests": str(tags.total()), "failures": str(tags["failure"]), "errors": str(tags["error"])}


def _plain(text: str) -> str:
    return escape_controls(text if text.isascii() else text.translate(_NOT_IN_XML))
