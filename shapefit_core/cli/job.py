"""All the work for one problem of `shapefit fit`, with a result that can be sent between processes."""

from __future__ import annotations

import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from shapefit_core.advice.advice import advise
from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.render.advice import advice_json, advice_text
from shapefit_core.render.json import Json, answer_json
from shapefit_core.render.text import answer_text, section
from shapefit_core.solving.answer import Answer
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task

if TYPE_CHECKING:
    from shapefit_core.render.picture.svg import Picture

#: Of the time limit, for what accompanies an answer when the search has used it all.
_OVERTIME = 0.1


@dataclass(frozen=True)
class Solved:
    """An answer, and that one of its renderings which was asked for."""

    answer: Answer
    text: str = ""
    json: Json = field(default_factory=dict)
    picture: Picture | None = None


def solve_and_render(
    project: Project, problem: Problem, arguments: Namespace, poll: Callable[[], bool]
) -> Solved:
    start = time.perf_counter()
    budget = Budget(arguments.timeout * (1 + _OVERTIME), poll)
    task = Task(project, problem, budget)
    with budget.within(arguments.timeout):
        answer = solve(task, arguments.goal, budget, depth=arguments.depth)
    with task.graph.reading(budget):
        return _rendered(task, answer, arguments, start)


def _rendered(task: Task, answer: Answer, arguments: Namespace, start: float) -> Solved:
    if arguments.format == "text":
        return Solved(answer, text=_text(task, answer, arguments))
    if arguments.format == "json":
        json = _json(task, answer, arguments.explain)
        return Solved(answer, json=json | {"seconds": round(time.perf_counter() - start, 6)})
    if arguments.format == "svg":
        from shapefit_core.render.picture.svg import answer_picture

        return Solved(answer, picture=answer_picture(task, answer, task.budget, with_links=False))
    return Solved(answer)


def _text(task: Task, answer: Answer, arguments: Namespace) -> str:
    advice = advise(task, answer, task.budget, arguments.explain)
    text = answer_text(task.project, answer, advice.in_shacl) + advice_text(task.project, answer, advice)
    if not arguments.write and task.project.catalogue.has_constraints(answer.problem.shape):
        text += section([_about_written_shape(task, answer)])
    return text


def _json(task: Task, answer: Answer, explains: bool) -> Json:
    json = answer_json(task.project, answer)
    if explains:
        json |= advice_json(task.project, answer, advise(task, answer, task.budget, explains))
    return json


def _about_written_shape(task: Task, answer: Answer) -> str:
    from shapefit_core.checking.examples import check_examples

    with suppress(OutOfBudgetError):
        written = check_examples(task.project, task.problem, task.budget)
        if written.passes:
            return "The shape in the file passes its examples."
        if written.fails:
            remedy = " --repair mends it" + ", and --write --replace replaces it" * (
                answer.fitting == "exists"
            )
            return f"The shape in the file does not pass its examples.{remedy}."
    return ""
