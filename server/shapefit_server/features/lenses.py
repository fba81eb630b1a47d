"""Each problem's verdict in the text, with what can be done about it in one click."""

from collections.abc import Iterator
from typing import NamedTuple

from shapefit_core.problems.problem import Problem
from shapefit_core.rdf.findings import Location, Position
from shapefit_core.render.english import counted
from shapefit_server.features.action import Command, Explain, Insert, SetMark
from shapefit_server.features.overview import examples_line, verdict_line
from shapefit_server.features.wording import hedged, short_formula
from shapefit_server.workspace import questions
from shapefit_server.workspace.effort import NO_EFFORT
from shapefit_server.workspace.questions import Standing
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study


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
    if now.examples:
        text = examples_line(problem, now.examples) + _matches(study, problem, now) * now.passes
        return hedged(text, study.dataset), Explain(problem.shape)
    if now.answer and now.result:
        text = short_formula(now.result, study.project.prefixes, 40) + _matches(study, problem, now)
        return hedged(text, study.dataset), Insert(problem.shape, now.answer.goal, replace=False)
    return verdict_line(study, problem, now), Explain(problem.shape)


def _lenses_of(study: Study, problem: Problem, now: Standing) -> Iterator[tuple[str, Command]]:
    shape, verb = problem.shape, "Replace its constraints with" if now.is_written else "Insert"
    yield verdict_line(study, problem, now) + _matches(study, problem, now), Explain(shape)
    if now.answer and now.result:
        if now.result.is_writable:
            yield f"{verb} this shape", Insert(shape, now.answer.goal, now.is_written)
        if suggestion := questions.suggestion(study, now.answer, NO_EFFORT):
            name = study.project.prefixes.shorten(suggestion.node)
            yield f"Should {name} conform? Yes", SetMark(shape, suggestion.node, "positive")
            yield "No", SetMark(shape, suggestion.node, "negative")
    elif now.answer:
        choice = questions.answer(study, problem, "alternatives", NO_EFFORT).value
        if choice and choice.result and choice.result.alternatives:
            title = f"{verb} a choice of {len(choice.result.alternatives)} shapes"
            yield title, Insert(shape, "alternatives", now.is_written)


def _matches(study: Study, problem: Problem, now: Standing) -> str:
    count = questions.match_count(study, problem, now.result, NO_EFFORT) if now.passes or now.result else None
    return "" if count is None else f" · matches {counted(count, 'node')}"
