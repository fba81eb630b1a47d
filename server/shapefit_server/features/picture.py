"""A problem's shape as a drawing, for an editor's side panel."""

from typing import NamedTuple

from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.terms import Term
from shapefit_core.render.picture.svg import Picture, answer_picture
from shapefit_core.solving.task import Task
from shapefit_server.features.cursor import problem_at
from shapefit_server.workspace import questions
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.snapshot import Snapshot


class ProblemPicture(NamedTuple):
    shape: Term
    name: str
    picture: Picture


def picture(
    snapshot: Snapshot, file: str, shape: Term | None, position: Position | None, effort: Effort
) -> ProblemPicture | None:
    """Of the problem at `position`, else of `shape`, else of the first whose graph holds `file`."""
    problems = [(study, problem) for study in snapshot.studies_holding(file) for problem in study.problems]
    if not problems:
        return None
    here = problem_at(snapshot, file, position) if position else None
    study, problem = min(problems, key=lambda each: (each[1] != here, each[1].shape != shape))
    brief = effort.at_most(questions.BRIEF_SECONDS)
    answer = questions.answer_soon(study, problem, questions.leading_goal(study, problem, brief), effort)
    if answer is None:
        return None
    budget = brief.budget()
    drawn = answer_picture(Task(study.project, answer.problem, budget), answer, budget)
    return ProblemPicture(problem.shape, study.project.prefixes.shorten(problem.shape), drawn)
