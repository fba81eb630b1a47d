"""Each problem's verdict in the text, with what can be done about it in one click."""

from collections.abc import Iterator
from typing import NamedTuple

from shapefit_core.common.words import counted
from shapefit_core.project.problem import Problem
from shapefit_core.rdf.findings import Location, Position
from shapefit_core.rdf.terms import Term
from shapefit_server.features.action import Command, Explain, Insert, SetMark
from shapefit_server.features.overview import verdict_line
from shapefit_server.features.words import cut, hedged, label_of, short_formula
from shapefit_server.workspace import questions
from shapefit_server.workspace.effort import NO_EFFORT
from shapefit_server.workspace.questions import Standing
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

_LONGEST = 40


class Lens(NamedTuple):
    location: Location
    title: str
    command: Command


def lenses(snapshot: Snapshot, file: str) -> list[Lens]:
    """They show what is known so far, and start no work."""
    study = snapshot.studies[file]
    return [
        Lens(location, title, command)
        for problem, location in study.problems.items()
        for title, command in _lenses_of(study, problem, questions.standing(study, problem))
    ]


def hints(snapshot: Snapshot, file: str) -> Iterator[Lens]:
    """One for each problem, at the end of the line that names it."""
    study, document = snapshot.studies[file], snapshot.document(file)
    for problem, location in study.problems.items():
        line_end = Position(location.end.line, len(document.line(location.end.line)))
        yield Lens(
            Location(file, line_end, line_end), *_hint(study, problem, questions.standing(study, problem))
        )


def _hint(study: Study, problem: Problem, now: Standing) -> tuple[str, Command]:
    """Shorter than the lens, which is on the line above in editors that show both."""
    nodes, dataset = _matches(study, problem, now), study.dataset
    if now.passes:
        return hedged(f"✓ {nodes}".strip(), dataset), Explain(problem.shape)
    if now.fails:
        return hedged("✗", dataset), Explain(problem.shape)
    if now.answer and now.result and not now.is_written:
        text = " · ".join(filter(None, [short_formula(now.result, study.project.prefixes, _LONGEST), nodes]))
        return hedged(text, dataset), Insert(problem.shape, now.answer.goal, replace=False)
    return verdict_line(study, problem, now, with_formula=False), Explain(problem.shape)


def _lenses_of(study: Study, problem: Problem, now: Standing) -> Iterator[tuple[str, Command]]:
    shape, verb = problem.shape, "Replace its constraints with" if now.is_written else "Insert"
    verdict, nodes = verdict_line(study, problem, now, with_formula=False), _matches(study, problem, now)
    yield f"{verdict} · matches {nodes}" if nodes else verdict, Explain(shape)
    if now.answer and now.result:
        if now.result.is_writable:
            formula = short_formula(now.result, study.project.prefixes, _LONGEST)
            yield f"{verb} {formula}", Insert(shape, now.answer.goal, now.is_written)
        if suggestion := questions.suggestion(study, now.answer, NO_EFFORT):
            question = f"Should {_recognisable(study, suggestion.node)} conform?"
            yield f"{question} Yes", SetMark(shape, suggestion.node, "positive")
            yield "No", SetMark(shape, suggestion.node, "negative")
    elif now.answer:
        choice = questions.answer(study, problem, "alternatives", NO_EFFORT).value
        if choice and choice.result and choice.result.alternatives:
            title = f"{verb} a choice of {len(choice.result.alternatives)} shapes"
            yield title, Insert(shape, "alternatives", now.is_written)


def _matches(study: Study, problem: Problem, now: Standing) -> str:
    """Such as "5 nodes". Empty until they have been counted."""
    count = questions.match_count(study, problem, now.result, NO_EFFORT) if now.passes or now.result else None
    return "" if count is None else counted(count, "node")


def _recognisable(study: Study, node: Term) -> str:
    """With its label, since many graphs number their nodes."""
    name, label = study.project.prefixes.shorten(node), label_of(study.dataset.data, node)
    if label is None:
        return name
    return f"“{cut(label, _LONGEST)}”" + f" ({name})" * (len(name) <= _LONGEST)
