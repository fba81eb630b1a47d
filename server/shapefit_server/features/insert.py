"""Writing a learned shape into the file, or in place of the constraints that it has."""

from collections.abc import Iterator
from dataclasses import replace

from shapefit_core.common.words import counted
from shapefit_core.editing.annotate import NotEditableError, set_semantics
from shapefit_core.editing.edit import Edit, Refusal, is_written, shape_edit
from shapefit_core.project.problem import Problem
from shapefit_core.rdf.findings import Position
from shapefit_core.render.words.formula import formula
from shapefit_core.render.words.verdict import shortfall
from shapefit_core.solving.answer import Answer, Goal, Result
from shapefit_core.solving.solve import default_goal, solve
from shapefit_core.solving.task import Task
from shapefit_server.features.action import Action, Insert
from shapefit_server.features.cursor import problem_at
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.words import hedged
from shapefit_server.workspace import questions
from shapefit_server.workspace.effort import NO_EFFORT, Effort
from shapefit_server.workspace.questions import BRIEF_SECONDS
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

_LONGEST_FORMULA = 50


def insert_actions(snapshot: Snapshot, file: str, position: Position, effort: Effort) -> Iterator[Action]:
    """Each edit has been checked in the graph that it leads to."""
    study, problem = snapshot.studies[file], problem_at(snapshot, file, position)
    if problem is None:
        return
    first = questions.answer_soon(study, problem, default_goal(problem), effort)
    if first and first.fitting == "none":
        choice = questions.answer_soon(study, problem, "alternatives", effort)
        yield from _offers(study, choice, effort) if choice else ()
        return
    if problem.negatives:
        if first and first.result:
            yield from _offers(study, first, effort)
        elif not questions.answer(study, problem, "smallest", NO_EFFORT).is_final:
            yield _after_search(study, problem, "smallest", "the smallest fitting shape")
    yield from _specific_offers(study, problem, effort)


def insertion(study: Study, command: Insert, effort: Effort) -> Edit:
    shape, goal = command.shape, command.goal
    project, problem = study.project, study.project.annotations.problem(shape)
    if problem is None:
        raise RefusalError(f"{project.prefixes.shorten(shape)} has no examples, or a mistake among them.")
    if goal == "recursive":
        problem, project = replace(problem, semantics="supported"), replace(project, semantics="supported")
        budget = effort.budget()
        answer: Answer | None = solve(Task(project, problem, budget), goal, budget)
    else:
        answer = questions.answer(study, problem, goal, NO_EFFORT).value
        if not _is_worth_writing(answer):
            answer = questions.answer(study, problem, goal, effort).value
    if answer is None or answer.result is None:
        raise RefusalError(shortfall(answer, project.prefixes) if answer else "Time ran out.")
    # Stopping the search asks for its best shape so far, so that must not stop the check as well.
    edit = shape_edit(project, answer, Effort(effort.seconds).budget(), command.replace)
    if isinstance(edit, Refusal):
        raise RefusalError(edit.reason)
    if goal != "recursive" or study.project.annotations.semantics == "supported":
        return edit
    try:
        switch = set_semantics(study.project, "supported", study.file)
    except NotEditableError as error:
        raise RefusalError(str(error)) from None
    return replace(edit, replacements=(*edit.replacements, *switch))


def _is_worth_writing(answer: Answer | None) -> bool:
    """A search for the most specific shape that is cut short may leave only some fitting."""
    if answer is None or answer.result is None:
        return False
    return answer.goal != "specific" or answer.result.kind in ("most-specific", "depth-bounded")


def _specific_offers(study: Study, problem: Problem, effort: Effort) -> Iterator[Action]:
    answer, is_final, _ = questions.answer(study, problem, "specific", effort.at_most(BRIEF_SECONDS))
    if answer and answer.result and _is_worth_writing(answer):
        yield from _offers(study, replace(answer, cautious=None), effort)
        if answer.result.kind == "depth-bounded":
            switch = ", and switch to the supported semantics" * (problem.semantics != "supported")
            yield _after_search(study, problem, "recursive", f"the exact recursive shape{switch}")
    elif not is_final:
        yield _after_search(study, problem, "specific", "the most specific fitting shape")


def _offers(study: Study, answer: Answer, effort: Effort) -> Iterator[Action]:
    if answer.result is not None:
        yield from _offer(study, answer, _described(answer.result), effort)
    if answer.cautious is not None and answer.cautious != answer.result:
        cautious = replace(answer, result=answer.cautious)
        yield from _offer(study, cautious, "the smallest shape that fits under all assignments", effort)


def _offer(study: Study, answer: Answer, described: str, effort: Effort) -> Iterator[Action]:
    edit = shape_edit(study.project, answer, effort.budget(), replace=True)
    title = _title(study, answer.problem, described)
    if isinstance(edit, Refusal):
        yield Action(title, refusal=edit.reason)
    elif edit.replacements and answer.result:
        warning = " (warning: it is a class, so all its instances become targets)" if edit.warning else ""
        text = formula(answer.result, study.project.prefixes)
        size = text if len(text) <= _LONGEST_FORMULA else counted(answer.result.steps, "step")
        yield Action(f"{title}{warning}: {size}", edit.replacements)


def _after_search(study: Study, problem: Problem, goal: Goal, described: str) -> Action:
    command = Insert(problem.shape, goal, is_written(study.project, problem.shape))
    return Action(f"{_title(study, problem, described)}…", command=command)


def _title(study: Study, problem: Problem, described: str) -> str:
    if is_written(study.project, problem.shape):
        title = f"Replace the constraints of {study.project.prefixes.shorten(problem.shape)} with {described}"
    else:
        title = f"Insert {described}"
    return hedged(title, study.dataset)


def _described(result: Result) -> str:
    described = {
        "smallest": "the smallest fitting shape",
        "fitting": "the smallest fitting shape found so far",
        "most-specific": "the most specific fitting shape",
        "depth-bounded": f"the most specific shape of depth {result.depth}",
        "alternatives": f"a choice (sh:or) of {counted(len(result.alternatives), 'shape')}",
    }[result.kind]
    return f"{described} (fits under some assignments only)" if result.brave else described
