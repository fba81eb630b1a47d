"""Each shape's examples, and the files of each `[[check]]`, as tests. It starts no work of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

from shapefit_core.checking.cases import uncaught
from shapefit_core.checking.check import catalogue_findings
from shapefit_core.checking.words import Wording
from shapefit_core.common.words import counted, listed
from shapefit_core.manifest.manifest import TOLERATED, Case
from shapefit_core.rdf.findings import Finding, Location
from shapefit_core.rdf.terms import Term, Triple
from shapefit_core.rdf.vocabulary import FIT
from shapefit_core.render.words.verdict import STOPS
from shapefit_core.shacl.validation.words import describe, what_is_wrong
from shapefit_server.features.diagnostics import top_of
from shapefit_server.features.overview import remarks
from shapefit_server.features.words import cut, provisional_note, shape_name
from shapefit_server.workspace.effort import NO_EFFORT
from shapefit_server.workspace.questions import Standing, standing
from shapefit_server.workspace.roster import Docket
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

#: An example is `skipped` until its shape is written, and any test is `pending` until the work reaches it.
Outcome = Literal["passed", "failed", "unknown", "skipped", "pending"]

_SIGNS = {FIT.positive: "+", FIT.negative: "−"}
_MOST_REASONS = 10
_LONGEST_NAME = 100
_OUT_OF_TIME = "Time ran out. The setting shapefit.timeLimit allows more."


class Verdict(NamedTuple):
    outcome: Outcome
    #: Why it has not passed.
    message: str = ""
    #: A few words to show beside the name.
    detail: str = ""


class Test(NamedTuple):
    #: Tells it from the other tests of its group, and outlasts edits.
    key: str
    name: str
    location: Location
    verdict: Verdict


class Group(NamedTuple):
    key: str
    name: str
    location: Location
    detail: str
    tests: Sequence[Test]


#: An edit elsewhere must not have each file of a large project worded again.
_of_cases: WeakKeyDictionary[Study, Verdict] = WeakKeyDictionary()


def groups_of_tests(snapshot: Snapshot) -> list[Group]:
    shapes = (group for file in sorted(snapshot.studies) for group in _shapes(snapshot.studies[file]))
    return [*_mistakes(snapshot), *shapes, *_files(snapshot)]


def _mistakes(snapshot: Snapshot) -> Iterator[Group]:
    """A mistake in `shapefit.toml` leaves tests out, and the others must not look like all there are."""
    for path, roster in snapshot.rosters.items():
        whole = Location(roster.manifest.file.name)
        tests = [
            Test(str(index), each.message, each.location or whole, Verdict("unknown"))
            for index, each in enumerate(roster.manifest.findings)
            if each.severity == "error"
        ]
        if tests:
            yield Group(str(path), path.name, whole, counted(len(tests), "mistake"), tests)


def _shapes(study: Study) -> Iterator[Group]:
    """Those that the study's own file marks. One with a mistake in its marks is listed too."""
    dataset, wording = study.dataset, Wording(study.dataset)
    marks: dict[Term, list[Triple]] = {}
    for triple in dataset.annotations:
        if triple[1] in _SIGNS:
            marks.setdefault(triple[0], []).append(triple)
    for place, shape in sorted((place, shape) for shape in marks if (place := study.place_of(shape))):
        problem = study.project.annotations.problem(shape)
        now, tests = problem and standing(study, problem), []
        for at, mark in sorted((dataset.locate(mark) or place, mark) for mark in marks[shape]):
            sign, node = _SIGNS[mark[1]], mark[2]
            verdict = _example(study, now, mark, wording) if now else _spoilt(study, at)
            tests.append(Test(sign + node, cut(f"{sign} {wording.name(node)}", _LONGEST_NAME), at, verdict))
        detail = "" if study.project.catalogue.has_constraints(shape) else "not written yet"
        yield Group(f"{study.file} {shape}", shape_name(shape, dataset.prefixes), place, detail, tests)


def _example(study: Study, now: Standing, mark: Triple, wording: Wording) -> Verdict:
    result, (_, sign, node) = now.examples, mark
    if not now.is_written:
        clash = now.answer.clash if now.answer and now.answer.fitting == "none" else None
        is_in_clash = clash and study.dataset.is_complete and node in clash[sign == FIT.negative]
        return Verdict("failed", "\n".join(remarks(study, now))) if is_in_clash else Verdict("skipped")
    if note := provisional_note(study.dataset):
        return Verdict("unknown", note)
    if result is None:
        stop = _OUT_OF_TIME if now.stopped_by in (None, "time") else f"{STOPS[now.stopped_by]}."
        return Verdict("unknown", study.store_failure or stop) if now.is_final else Verdict("pending")
    own = replace(
        result,
        missed_positives=(node,) * (node in result.missed_positives),
        missed_negatives=(node,) * (node in result.missed_negatives),
        undefined_negatives=(),
    )
    if own.passes:
        return Verdict("passed")
    return Verdict("failed" if own.fails else "unknown", next(wording.examples(own)).message)


def _spoilt(study: Study, at: Location) -> Verdict:
    own = (each.message for each in study.project.annotations.findings if each.location == at)
    return Verdict("unknown", next(own, "Not tested while the annotations of its shape have a mistake."))


def _files(snapshot: Snapshot) -> Iterator[Group]:
    too_large = {(docket, case) for docket, case, fits in snapshot.closed_cases() if not fits}
    for docket in snapshot.dockets:
        manifest, suite = docket.basis.manifest, docket.basis.suite
        folder = manifest.file.path.parent
        shapes = listed([file.path.name for file in suite.shapes], most=3)
        for is_invalid, title, aim in ((True, "Invalid files", "fail"), (False, "Data files", "conform to")):
            tests = []
            for case in (each for each in suite.cases if each.is_invalid == is_invalid):
                first = case.files[0].path
                name = (first.relative_to(folder) if first.is_relative_to(folder) else first).as_posix()
                name += f" and {len(case.files) - 1:,} more" * (len(case.files) > 1)
                place, verdict = _case(snapshot, docket, case, (docket, case) in too_large)
                tests.append(Test(str(first), name, place, verdict))
            if tests:
                key = f"{manifest.file.path} {suite.index} {title}"
                yield Group(key, title, suite.location, shapes and f"must {aim} {shapes}", tests)


def _case(snapshot: Snapshot, docket: Docket, case: Case, is_too_large: bool) -> tuple[Location, Verdict]:
    """Only an invalid file gets a position: data has its violations marked where they are."""
    study, whole = snapshot.known_study(docket, case), Location(str(case.files[0].path))
    place = top_of(study) if study and case.is_invalid else whole
    if study is None or not study.validation(NO_EFFORT).is_final:
        message = "Not checked while it is closed, as the project is large."
        return place, Verdict("unknown", message) if is_too_large else Verdict("pending")
    verdict = _of_cases.get(study) or _validated(study, case.is_invalid)
    if study.validation(NO_EFFORT).is_complete:
        _of_cases[study] = verdict
    return place, verdict


def _validated(study: Study, is_invalid: bool) -> Verdict:
    validation = study.validation(NO_EFFORT).value
    if validation is None or study.conforms is None:
        return Verdict("unknown", _why_unknown(study))
    fail_on, wording = study.frame.fail_on, Wording(study.dataset)
    if study.conforms:
        missed = uncaught(validation, fail_on, Location(study.file)).message
        return Verdict("failed", missed, "conforms") if is_invalid else Verdict("passed")
    failures = [each for each in validation.violations if each.source.severity not in TOLERATED[fail_on]]
    if is_invalid:
        return Verdict("passed", detail=what_is_wrong(failures[0], wording.name) if failures else "")
    if not failures:
        return Verdict("failed", next(wording.remarks(validation)).message)
    reasons = [describe(each, wording.name) for each in failures[:_MOST_REASONS]]
    reasons += [f"… and {len(failures) - _MOST_REASONS:,} more"] * (len(failures) > _MOST_REASONS)
    return Verdict("failed", "\n".join(reasons), counted(len(failures), "violation"))


def _why_unknown(study: Study) -> str:
    dataset, known = study.dataset, study.validation(NO_EFFORT)
    mistakes = (*dataset.findings, *catalogue_findings(dataset, study.project.catalogue))
    if error := next((each for each in mistakes if each.severity == "error"), None):
        return _with_file(error)
    left = Wording(dataset).remarks(known.value) if known.value and known.is_complete else iter(())
    return next((each.message for each in left), _OUT_OF_TIME)


def _with_file(finding: Finding) -> str:
    at = finding.location
    return str(replace(finding, location=at and at._replace(file=PurePath(at.file).name)))
