"""Each problem's verdict in the text, with what can be done about it in one click."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.common.words import counted
from shapefit_core.project.problem import Problem
from shapefit_core.rdf.findings import Location, Position
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.render.words.fixes import target_title
from shapefit_core.render.words.verdict import size_of
from shapefit_core.solving.answer import Answer, Result
from shapefit_server.features.action import AddTarget, Command, Explain, Insert, Refresh, Repair, SetMark
from shapefit_server.features.outliers import outlier_questions
from shapefit_server.features.overview import first_line, proposal_line
from shapefit_server.features.signs import signs
from shapefit_server.features.stores import has_marks_in_store, store_line
from shapefit_server.features.words import cut, hedged, is_worded, label_of, short_form
from shapefit_server.workspace import questions
from shapefit_server.workspace.effort import NO_EFFORT
from shapefit_server.workspace.questions import Standing
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

_LONGEST = 40
_LONGEST_REASON = 160


class Lens(NamedTuple):
    location: Location
    title: str
    #: None for one that only tells.
    command: Command | None


def lenses(snapshot: Snapshot, file: str) -> list[Lens]:
    """They show what is known so far, and start no work."""
    study = snapshot.studies[file]
    of_problems = [
        Lens(location, title, command)
        for problem, location in study.problems.items()
        for title, command in _lenses_of(study, problem, questions.standing(study, problem))
    ]
    return [*_store_lenses(study), *of_problems, *_outlier_lenses(snapshot, file)]


def hints(snapshot: Snapshot, file: str) -> Iterator[Lens]:
    """One for each problem, at the end of the line that names it, and one for each mark, at its node."""
    study, document = snapshot.studies[file], snapshot.document(file)
    for problem, location in study.problems.items():
        line_end = Position(location.end.line, len(document.line(location.end.line)))
        yield Lens(
            Location(file, line_end, line_end), *_hint(study, problem, questions.standing(study, problem))
        )
    for position, shape, text in signs(snapshot, file):
        yield Lens(Location(file, position, position), text, Explain(shape))


def _hint(study: Study, problem: Problem, now: Standing) -> tuple[str, Command]:
    """Shorter than the lens, which is on the line above in editors that show both."""
    nodes, dataset = _matches(study, problem, now), study.dataset
    if now.passes:
        return hedged(f"✓ {nodes}".strip(), dataset), Explain(problem.shape)
    if now.fails:
        return hedged("✗", dataset), Explain(problem.shape)
    if now.answer and now.result and not now.is_written:
        shape = _short(study, now.result).removeprefix("it ")
        text = f"{shape} · {nodes}" if nodes and len(shape) <= _LONGEST else shape
        return hedged(text, dataset), Insert(problem.shape, now.answer.goal, replace=False)
    if now.way_out and now.way_out.result and not now.is_written:
        text = f"in SHACL: {_short(study, now.way_out.result).removeprefix('it ')}"
        return hedged(text, dataset), Insert(problem.shape, "likeliest", replace=False)
    return first_line(study, problem, now), Explain(problem.shape)


def _lenses_of(study: Study, problem: Problem, now: Standing) -> Iterator[tuple[str, Command]]:
    """Where a shape is written, the first is about that alone."""
    shape, verdict = problem.shape, first_line(study, problem, now)
    nodes = _matches(study, problem, now) if now.passes or not now.is_written else ""
    yield f"{verdict} · matches {nodes}" if nodes else verdict, Explain(shape)
    for target in questions.targets(study, problem, None, NO_EFFORT)[:1] if now.passes else ():
        title = hedged(target_title(target, study.project.prefixes), study.dataset)
        yield title, AddTarget(shape, target.parameter, target.value)
    if now.fails:
        yield "Repair it", Repair(shape)
    if now.answer is None:
        return
    yield from _proposals(study, problem, now, now.answer)
    if now.result and (suggestion := questions.suggestion(study, now.answer, NO_EFFORT)):
        question = f"Should {_recognisable(study, suggestion.node)} conform?"
        yield f"{question} Yes", SetMark(shape, suggestion.node, "positive")
        yield "No", SetMark(shape, suggestion.node, "negative")


def _proposals(study: Study, problem: Problem, now: Standing, own: Answer) -> list[tuple[str, Command]]:
    shape, verb = problem.shape, "Replace its constraints with" if now.is_written else "Insert"
    nodes = _matches(study, problem, now) if now.is_written else ""
    offers: list[tuple[str, Command]] = []
    for answer in (own, questions.in_shacl(study, own, NO_EFFORT)):
        if answer and answer.result and answer.result.is_writable:
            effect = f", which would match {nodes}" * bool(nodes and answer is own)
            offers.append(
                (f"{verb} {_offered(study, answer)}{effect}", Insert(shape, answer.goal, now.is_written))
            )
    choice = None if own.result else questions.answer(study, problem, "alternatives", NO_EFFORT).value
    if choice and choice.result and choice.result.alternatives:
        title = f"{verb} a choice of {len(choice.result.alternatives)} shapes"
        offers.append((title, Insert(shape, "alternatives", now.is_written)))
    if now.is_written and not offers:
        offers.append((hedged(f"To replace it: {proposal_line(now)}", study.dataset), Explain(shape)))
    return offers


def _offered(study: Study, answer: Answer) -> str:
    assert answer.result is not None
    if answer.goal == "profile":
        return "the profile"
    text = _short(study, answer.result)
    is_quoted = is_worded(answer.result, study.settings.formulas) and text != size_of(answer.result)
    return f"“{text}”" if is_quoted else text


def _short(study: Study, result: Result) -> str:
    return short_form(result, study.project.prefixes, _LONGEST, study.settings.formulas)


def _store_lenses(study: Study) -> Iterator[Lens]:
    if has_marks_in_store(study):
        yield Lens(Location(study.file), "Read the store again", Refresh())
        yield Lens(Location(study.file), store_line(study), None)


def _outlier_lenses(snapshot: Snapshot, file: str) -> Iterator[Lens]:
    """The question comes first, so that a narrow editor cuts off the reason and not the answers."""
    for node, class_, shape, location, reason in outlier_questions(snapshot, file):
        assert location is not None
        yield Lens(location, "Is this a mistake? Yes", SetMark(shape, node, "negative", class_))
        yield Lens(location, "No", SetMark(shape, node, "positive", class_))
        yield Lens(location, hedged(cut(reason, _LONGEST_REASON), snapshot.dataset(file)), None)


def _matches(study: Study, problem: Problem, now: Standing) -> str:
    """Such as "5 nodes", or "23 of 25 ex:Person". Empty until they have been counted."""
    if now.has_constraints(problem):
        targets = questions.targets(study, problem, now.result, NO_EFFORT) if now.result else ()
        for parameter, value, nodes, failing in targets[:1]:
            kind = study.project.prefixes.shorten(value) if parameter == SH.targetClass else "similar nodes"
            return f"{nodes - failing:,} of {nodes:,} {kind}"
        return ""
    if (
        now.passes
        and problem.semantics != "well-founded"
        and study.project.catalogue.is_recursive(problem.shape)
    ):
        # Each assignment has a number of its own, and the nodes that all agree on may lack the positives.
        return ""
    count = questions.match_count(study, problem, now.result, NO_EFFORT) if now.passes or now.result else None
    return "" if count is None else counted(count, "node")


def _recognisable(study: Study, node: Term) -> str:
    """With its label, since many graphs number their nodes."""
    name, label = study.project.prefixes.shorten(node), None
    with suppress(OutOfBudgetError), study.graph.reading(Budget(0)):
        label = label_of(study.graph, node)
    if label is None:
        return name
    return f"“{cut(label, _LONGEST)}”" + f" ({name})" * (len(name) <= _LONGEST)
