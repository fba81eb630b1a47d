"""Each problem's verdict in the text, with what can be done about it in one click."""

from collections.abc import Iterator
from typing import NamedTuple

from shapefit_core.problems.problem import Problem
from shapefit_core.rdf.findings import Location, Position
from shapefit_core.render.english import counted
from shapefit_server.features.action import Command, Explain, Insert, SetMark
from shapefit_server.features.overview import verdict_line
from shapefit_server.features.wording import short_formula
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


def hints(snapshot: Snapshot, file: str) -> list[Lens]:
    """One for each problem, at the end of the line that names it."""
    study, document, found = snapshot.studies[file], snapshot.document(file), []
    for problem, location in study.problems.items():
        now, end = questions.standing(study, problem), location.end
        line_end = Position(end.line, len(document.line(end.line)))
        command = (
            Insert(problem.shape, now.answer.goal) if now.answer and now.result else Explain(problem.shape)
        )
        found.append(Lens(Location(file, line_end, line_end), _hint(study, problem, now), command))
    return found


def _hint(study: Study, problem: Problem, now: Standing) -> str:
    if now.is_written or now.result is None:
        return (
            verdict_line(study, problem, now).partition(" · ")[0] + _matches(study, problem, now) * now.passes
        )
    return short_formula(now.result, study.project.prefixes, 40) + _matches(study, problem, now)


def _lenses_of(study: Study, problem: Problem, now: Standing) -> Iterator[tuple[str, Command]]:
    shape, name = problem.shape, study.project.prefixes.shorten
    yield verdict_line(study, problem, now) + _matches(study, problem, now), Explain(shape)
    if now.answer is None:
        return
    if now.result is None:
        choice = questions.answer(study, problem, "alternatives", NO_EFFORT).value
        if choice and choice.result and choice.result.alternatives:
            verb = "Replace its constraints with" if now.is_written else "Insert"
            yield (
                f"{verb} a choice of {len(choice.result.alternatives)} shapes",
                Insert(shape, "alternatives"),
            )
        return
    if now.result.is_writable:
        yield "Replace its constraints" if now.is_written else "Insert", Insert(shape, now.answer.goal)
    if suggestion := questions.suggestion(study, now.answer, NO_EFFORT):
        yield f"Should {name(suggestion.node)} conform? Yes", SetMark(shape, suggestion.node, "positive")
        yield "No", SetMark(shape, suggestion.node, "negative")


def _matches(study: Study, problem: Problem, now: Standing) -> str:
    count = questions.match_count(study, problem, now.result, NO_EFFORT) if now.passes or now.result else None
    return "" if count is None else f" · matches {counted(count, 'node')}"
