"""What is shown in the margin: mistakes, verdicts, and violations. It starts no work of its own."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import TypeVar

from shapefit_core.checking.blind_spots import NAMESPACE, UNUSED
from shapefit_core.checking.cases import uncaught
from shapefit_core.checking.check import catalogue_findings
from shapefit_core.checking.examples import ExampleResult
from shapefit_core.checking.outcome import NO_FOCUS
from shapefit_core.checking.words import Wording
from shapefit_core.editing.annotate import NotEditableError, set_semantics
from shapefit_core.project.problem import Marked, Problem
from shapefit_core.rdf.findings import Finding, Location, QuickFix
from shapefit_core.rdf.store.endpoint import CODE as STORE
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import FIT
from shapefit_core.render.words.verdict import STOPS
from shapefit_core.shacl.validation.targets import focus_nodes
from shapefit_core.shacl.validation.validation import Validation
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.solving.answer import Answer
from shapefit_server.features.lone_shapes import has_data, without_lacking_data
from shapefit_server.features.overview import in_words, kind_of, remarks
from shapefit_server.features.references import first_token
from shapefit_server.features.stores import consent_findings, has_marks_in_store
from shapefit_server.features.words import is_worded, provisional_note, short_form
from shapefit_server.workspace.effort import NO_EFFORT
from shapefit_server.workspace.questions import Standing, standing
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

T = TypeVar("T")

#: For each graph. Finding a violation's place costs far more than finding the violation.
MOST_VIOLATIONS = 500
_LONGEST_FORMULA = 300
#: The codes of what validation finds in the data.
_RESULTS = ("violation", "undefined", "expected")
#: The codes of what validation finds in the shapes. Only a case has the data that brings it out.
_GAPS = ("not-evaluated", NAMESPACE, UNUSED)
_NARROW = "Narrow the search with fit:only or fit:language, or raise the setting shapefit.timeLimit."
_ADVICE: dict[str | None, str] = {
    **dict.fromkeys(("time", "memory", "slow"), _NARROW),
    **dict.fromkeys(("partial", "busy", "changed"), "An action reads the store again."),
}


def diagnostics(snapshot: Snapshot) -> dict[str, list[Finding]]:
    """By file, in the order of the text. Each open file has an entry. Closed cases are not gone through."""
    by_file: dict[str, list[Finding]] = {f: [] for f in (*snapshot.buffers, *snapshot.manifest_buffers)}
    cases = filter(None, (snapshot.known_study(*each) for each in snapshot.open_cases()))
    studies = dict.fromkeys([*(snapshot.studies[file] for file in sorted(snapshot.studies)), *cases])
    groups = [*map(findings_of, studies), *_findings_of_manifests(snapshot)]
    for _, finding in _once(enumerate(groups)):
        by_file.setdefault(place(finding).file, []).append(finding)
    return {file: sorted(findings, key=place) for file, findings in by_file.items()}


def closed_studies(snapshot: Snapshot) -> Iterator[Study]:
    """Those of the closed cases that have been validated. Their `findings_of` join the diagnostics."""
    for docket, case, _ in snapshot.closed_cases():
        study = snapshot.known_study(docket, case)
        if study and study.validation(NO_EFFORT).is_final:
            yield study


def too_large(snapshot: Snapshot) -> Iterator[Finding]:
    """The closed cases that are not validated."""
    for _, case, fits in snapshot.closed_cases():
        if not fits:
            message = "Not checked while it is closed, as the project is large. `shapefit check` checks it."
            yield Finding("undecided", message, Location(str(case.files[0].path)), "information")


def findings_with_graphs(snapshot: Snapshot, files: list[str]) -> Iterator[tuple[Study, Finding]]:
    """Those of the graphs of `files`."""
    return _once((study, findings_of(study)) for study in map(snapshot.studies.__getitem__, files))


def findings_of(study: Study) -> list[Finding]:
    """What a `[[check]]` has in common is spoken of by the files that it is in."""
    here = Location(study.file)
    found = [replace(each, location=each.location or here) for each in _findings(study)]
    if study.frame.part == "lone":
        return found
    common = study.frame.common
    if not common or not study.frame.is_case:
        return [each for each in found if place(each).file == study.file]
    return [
        replace(each, location=here, related=((place(each), "the focus node"), *each.related))
        if is_elsewhere and each.code in _RESULTS
        else each
        for each in found
        if not (is_elsewhere := common.dataset.source(place(each).file)) or each.code in _RESULTS + _GAPS
    ]


def _once(groups: Iterable[tuple[T, Iterable[Finding]]]) -> Iterator[tuple[T, Finding]]:
    """What two graphs say of a file that both hold is given once."""
    said: set[object] = set()
    for key, group in groups:
        found = list(group)
        yield from ((key, finding) for finding in found if _gist(finding) not in said)
        said.update(map(_gist, found))


def _findings_of_manifests(snapshot: Snapshot) -> Iterator[Sequence[Finding]]:
    yield from ([*each.manifest.findings, *consent_findings(each)] for each in snapshot.rosters.values())
    for docket in snapshot.dockets:
        common, here = docket.basis.common, docket.basis.suite.location
        found = common.dataset.findings + catalogue_findings(common.dataset, common.catalogue)
        found += docket.basis.annotations.findings
        yield [replace(each, location=each.location or here) for each in found]


def place(finding: Finding) -> Location:
    assert finding.location is not None
    return finding.location


def absent_examples(study: Study) -> dict[Location, Term]:
    """The examples that the graph says nothing about, by the place where they are marked."""
    dataset = study.dataset
    marks = (triple for triple in dataset.annotations if triple[1] in (FIT.positive, FIT.negative))
    absent = (triple for triple in marks if dataset.data.node(triple[2]) is None)
    return {location: triple[2] for triple in absent if (location := dataset.locate(triple))}


def _gist(finding: Finding) -> object:
    """Not its message, which each graph words in its own prefixes."""
    return finding.code, finding.location, tuple(location for location, _ in finding.related)


def _findings(study: Study) -> Iterator[Finding]:
    dataset, project, wording = study.dataset, study.project, Wording(study.dataset)
    yield from dataset.findings
    common = study.frame.common
    # The graph of marks joins the shapes of all suites, which may be versions of each other.
    if study.frame.part != "marks" and not (common and common.catalogue is project.catalogue):
        yield from catalogue_findings(dataset, project.catalogue)
    absent = {} if dataset.is_complete else absent_examples(study)
    for finding in project.annotations.findings:
        yield _unless_provisional(study, finding) if finding.location in absent else finding
    if study.store_failure and has_marks_in_store(study):
        yield Finding(STORE, study.store_failure, top_of(study), "warning")
    for problem, location in study.problems.items():
        now = standing(study, problem)
        yield from _verdict(study, problem, location, now)
        for finding in _mismatches(study, now.examples, wording) if now.examples else ():
            yield _unless_provisional(study, finding)
    for finding in _violations(study, wording):
        is_expected = study.frame.part == "invalid" and finding.code in _RESULTS
        yield _expected(finding) if is_expected else _unless_provisional(study, finding)
    if study.frame.part == "invalid" and study.conforms and (done := study.validation(NO_EFFORT).value):
        yield uncaught(done, study.frame.fail_on, top_of(study))


def top_of(study: Study) -> Location:
    """The start of the first statement with a triple, for what is said about the file as a whole."""
    document = study.dataset.sources[0].document
    first = document and next((each for each in document.statements() if each.piece.triples), None)
    token = first and first_token(first)
    return document.location(token.span) if document and token else Location(study.file)


def _expected(violation: Finding) -> Finding:
    return replace(violation, code="expected", message=f"As expected: {violation.message}", severity="hint")


def _verdict(study: Study, problem: Problem, at: Location, now: Standing) -> Iterator[Finding]:
    answer, name = now.answer, study.project.prefixes.shorten(problem.shape)
    if study.store_failure and not (answer and answer.fitting != "unknown"):
        return
    stop = STOPS[now.stopped_by or "time"]
    if now.is_written and now.examples is None and now.is_final:
        yield Finding("undecided", f"{stop} before {name} was tested on its examples.", at, "warning")
    elif answer is None and now.stopped_by and now.is_final:
        yield Finding("undecided", f"{stop} before a shape was sought for {name}.", at, "warning")
    if answer is None:
        return
    if answer.fitting == "none":
        message = "\n".join(remarks(study, now))
        finding = Finding("no-fitting", message, at, related=_clash_places(study, problem, answer.clash))
        yield finding if study.dataset.is_complete else replace(finding, code="undecided", severity="warning")
    elif answer.fitting == "unknown" and now.is_final:
        advice = filter(None, [_ADVICE.get(answer.stopped_by)])
        yield Finding("undecided", "\n".join([*remarks(study, now), *advice]), at, "warning")
    elif answer.fitting == "exists" and not now.is_written:
        message = "\n".join([*_found(study, name, answer, now.is_final), *remarks(study, now)])
        yield Finding("fitting-available", message, at, "information")


def _found(study: Study, name: str, answer: Answer, is_final: bool) -> Iterator[str]:
    if answer.result is None:
        yield f"{name} has a fitting."
        return
    words, kind = in_words(answer.result, study.project.prefixes), kind_of(answer, is_final)
    if is_worded(answer.result, study.settings.formulas):
        yield f"{words} This fits the examples of {name} ({kind})." if words else f"{name}: {kind}."
        return
    formula = short_form(answer.result, study.project.prefixes, _LONGEST_FORMULA, formulas=True)
    yield f"{formula} fits the examples of {name} ({kind})."
    yield from filter(None, [words])


def _clash_places(study: Study, problem: Problem, clash: Marked | None) -> tuple[tuple[Location, str], ...]:
    return tuple(
        (location, f"{study.project.prefixes.shorten(node)} is marked as {side}")
        for side, nodes in zip(("positive", "negative"), clash or Marked(), strict=True)
        for node in nodes
        if (location := study.dataset.locate((problem.shape, FIT[side], node)))
    )


def _mismatches(study: Study, examples: ExampleResult, wording: Wording) -> Iterator[Finding]:
    unfounded = {
        study.dataset.locate((examples.problem.shape, FIT.positive, node))
        for node, reason in examples.reasons.items()
        if reason.unfounded
    }
    switch = _switch_to_supported(study) if unfounded else ()
    for finding in wording.examples(examples):
        yield replace(finding, fixes=switch) if finding.location in unfounded else finding


def _violations(study: Study, wording: Wording) -> Iterator[Finding]:
    known = study.validation(NO_EFFORT)
    if known.is_final and not known.is_complete:
        message = (
            "Validation stopped before all targets were checked. The setting shapefit.timeLimit allows more."
        )
        yield Finding("undecided", message, None, "warning")
    if known.value is None:
        return
    violations = known.value.violations
    if study.frame.part == "lone":
        violations = without_lacking_data(study.project, violations)
    shown = _fair_share(violations)
    switch = _switch_to_supported(study) if any(violation.unfounded for violation in shown) else ()
    for violation in shown:
        finding = wording.violation(violation)
        yield replace(finding, fixes=switch) if violation.unfounded else finding
    if len(violations) > MOST_VIOLATIONS:
        message = (
            f"{MOST_VIOLATIONS} of {len(violations):,} violations are shown. `shapefit check` lists them all."
        )
        yield Finding("violation", message, None, "information")
    yield from wording.remarks(known.value)
    if known.is_complete and study.frame.part != "invalid" and _is_idle(study, known.value):
        yield Finding(NO_FOCUS, "No shape has a focus node in this data.", top_of(study), "information")


def _is_idle(study: Study, validation: Validation) -> bool:
    """Whether there are targets and there is data, and they do not meet."""
    project = study.project
    if validation.violations or validation.unevaluated or study.problems or not study.dataset.is_complete:
        return False
    targeted = [each for each in project.catalogue.definitions.values() if each.is_targeted]
    if not targeted or any(
        d.selectors or focus_nodes(d, validation.graph, project.classes) for d in targeted
    ):
        return False
    return study.frame.is_case or (study.frame.part == "lone" and has_data(project))


def _fair_share(violations: Sequence[Violation]) -> Sequence[Violation]:
    """The first of each constraint, then the second, and so on: a common fault must not hide a rare one."""
    ranks: defaultdict[Triple, Iterator[int]] = defaultdict(count)
    return sorted(violations, key=lambda each: next(ranks[each.constraint.triple]))[:MOST_VIOLATIONS]


def _switch_to_supported(study: Study) -> tuple[QuickFix, ...]:
    try:
        replacements = set_semantics(study.project, "supported", study.file)
    except NotEditableError:
        return ()
    return (QuickFix('Switch to the "supported" semantics, which accepts such cycles', replacements),)


def _unless_provisional(study: Study, finding: Finding) -> Finding:
    """What may be due to a half-typed statement alone is no error of its own."""
    if study.dataset.is_complete:
        return finding
    message = f"{finding.message.removesuffix('.')}. {provisional_note(study.dataset)}"
    return replace(
        finding, message=message, severity="warning" if finding.severity == "error" else finding.severity
    )
