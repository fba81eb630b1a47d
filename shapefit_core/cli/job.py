"""All the work for one problem of `shapefit fit`, with a result that can be sent between processes."""

from __future__ import annotations

import time
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from shapefit_core.budget import Budget
from shapefit_core.problems.answer import Answer
from shapefit_core.problems.problem import Problem
from shapefit_core.problems.project import Project
from shapefit_core.problems.solve import solve
from shapefit_core.problems.task import Task
from shapefit_core.render.json import Json, answer_json
from shapefit_core.render.text import answer_text

if TYPE_CHECKING:
    from shapefit_core.render.svg import Picture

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
    if arguments.format == "text":
        text = answer_text(project, answer)
        if arguments.explain or answer.fitting != "exists":
            text += _advice(task, answer, arguments.explain)[0]
        return Solved(answer, text=text)
    if arguments.format == "json":
        json = answer_json(project, answer) | (_advice(task, answer, True)[1] if arguments.explain else {})
        return Solved(answer, json=json | {"seconds": round(time.perf_counter() - start, 6)})
    if arguments.format == "svg":
        from shapefit_core.render.svg import answer_picture

        return Solved(answer, picture=answer_picture(task, answer, budget, with_links=False))
    return Solved(answer)


def _advice(task: Task, answer: Answer, explains: bool) -> tuple[str, Json]:
    from shapefit_core.problems.advice import advise
    from shapefit_core.render.advice import advice_json, advice_text

    advice = advise(task, answer, task.budget, explains)
    return advice_text(task.project, answer, advice), advice_json(task.project, answer, advice)
