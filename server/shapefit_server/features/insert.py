"""Writing a learned shape into the file, or in place of the constraints that it has."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.common.words import counted
from shapefit_core.editing.annotate import NotEditableError, set_semantics
from shapefit_core.editing.edit import Edit, Refusal, is_written, shape_edit, with_language
from shapefit_core.editing.old_constraints import count_constraints
from shapefit_core.project.problem import Goal, Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.findings import Position, Replacement
from shapefit_core.rdf.terms import Term
from shapefit_core.render.words.english import reason_text
from shapefit_core.render.words.formula import formula
from shapefit_core.render.words.verdict import shortfall
from shapefit_core.solving.answer import Answer, Result
from shapefit_core.solving.likeliest import with_reason
from shapefit_core.solving.solve import default_goal, solve
from shapefit_core.solving.task import Task
from shapefit_server.features.action import Action, Insert, Replace
from shapefit_server.features.cursor import node_at, problem_at
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.words import cut, hedged, is_worded, short_form
from shapefit_server.workspace import questions
from shapefit_server.workspace.effort import NO_EFFORT, Effort
from shapefit_server.workspace.questions import BRIEF_SECONDS
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

_LONGEST_FORMULA = 50
_LONGEST_REASON = 100
#: The other reasons of so many negatives are listed, beginning with the one under the cursor.
_MOST_NEGATIVES = 5
_SOUGHT = {
    "smallest": "the smallest fitting shape",
    "likeliest": "the likeliest shape",
    "profile": "the profile",
}


def insert_actions(snapshot: Snapshot, file: str, position: Position, effort: Effort) -> Iterator[Action]:
    """Each edit has been checked in the graph that it leads to."""
    study, problem = snapshot.studies[file], problem_at(snapshot, file, position)
    if problem is None:
        return
    node, _ = node_at(snapshot, file, position) or (None, None)
    for action in _actions(study, problem, node, effort):
        if is_written(study.project, problem.shape):
            yield replace(action, replacing=Replace(problem.shape, action.title, node))
        else:
            yield action


def replacement(study: Study, command: Replace, effort: Effort) -> tuple[Replacement, ...]:
    """The edit of the action that has the command's title."""
    problem = study.project.annotations.problem(command.shape)
    for action in _actions(study, problem, command.node, effort) if problem else ():
        if action.title == command.title and action.replacements:
            return action.replacements
    raise RefusalError("That shape is no longer on offer. Choose again.")


def loss(study: Study, shape: Term) -> str | None:
    """What to ask before the shape's constraints are replaced. None if it has none."""
    if not is_written(study.project, shape):
        return None
    return f"This removes {_constraints_of(study, shape)}, and writes what was learned in their place."


def _actions(study: Study, problem: Problem, node: Term | None, effort: Effort) -> Iterator[Action]:
    brief = effort.at_most(BRIEF_SECONDS)
    goal = questions.leading_goal(study, problem, brief)
    first = questions.answer_soon(study, problem, goal, effort)
    is_hopeless = first is not None and first.fitting == "none"
    if first and first.result and goal in _SOUGHT:
        yield from _offers(study, first, effort)
        yield from _other_reasons(study, first, node, effort)
    elif goal in _SOUGHT and not (is_hopeless or questions.answer(study, problem, goal, NO_EFFORT).is_final):
        yield _after_search(study, problem, goal, _SOUGHT[goal])
    if first and (beside := questions.in_shacl(study, first, brief)):
        yield from _offers(study, beside, effort)
        yield from _other_reasons(study, beside, node, effort)
    if is_hopeless:
        yield from _offers(study, questions.answer_soon(study, problem, "alternatives", effort), effort)
        return
    if goal == "likeliest":
        yield from _offers(study, questions.answer_soon(study, problem, "profile", effort), effort)
        yield from _offers(study, questions.answer_soon(study, problem, "smallest", effort), effort)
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
        answer = _on_show(study, problem, goal)
        if not _is_worth_writing(answer):
            answer = questions.answer(study, problem, goal, effort).value
    if answer is None or answer.result is None:
        raise RefusalError(shortfall(answer, project.prefixes) if answer else "Time ran out.")
    # Stopping the search asks for its best shape so far, so that must not stop the check as well.
    edit = _edit(project, answer, Effort(effort.seconds).budget(), command.replace)
    if isinstance(edit, Refusal):
        raise RefusalError(edit.reason)
    if goal != "recursive" or study.project.annotations.semantics == "supported":
        return edit
    try:
        switch = set_semantics(study.project, "supported", study.file)
    except NotEditableError as error:
        raise RefusalError(str(error)) from None
    return replace(edit, replacements=(*edit.replacements, *switch))


def _on_show(study: Study, problem: Problem, goal: Goal) -> Answer | None:
    own = questions.answer(study, problem, default_goal(problem), NO_EFFORT).value
    beside = questions.in_shacl(study, own, NO_EFFORT) if own and goal == "likeliest" else None
    return beside or questions.answer(study, problem, goal, NO_EFFORT).value


def _edit(project: Project, answer: Answer, budget: Budget, may_replace: bool) -> Edit | Refusal:
    return with_language(project, shape_edit(project, answer, budget, may_replace), answer.problem)


def _other_reasons(study: Study, answer: Answer, node: Term | None, effort: Effort) -> Iterator[Action]:
    """The same shape, but for a less likely reason why one negative is wrong."""
    prefixes, task = study.project.prefixes, Task(study.project, answer.problem, effort.budget())
    rejections = sorted((r for r in answer.rejections if r.reasons[1:]), key=lambda r: r.negative != node)
    offered = {answer.result}
    with suppress(OutOfBudgetError):
        for negative, reasons in rejections[:_MOST_NEGATIVES]:
            described = f"a shape with another reason for {prefixes.shorten(negative)}"
            for reason in reasons[1:]:
                other = with_reason(task, answer, negative, reason)
                if other.result not in offered:
                    offered.add(other.result)
                    said = cut(reason_text(reason, prefixes), _LONGEST_REASON)
                    yield from _offer(study, other, described, effort, said)


def _is_worth_writing(answer: Answer | None) -> bool:
    """A search for the most specific shape that is cut short may leave only some fitting."""
    if answer is None or answer.result is None:
        return False
    return answer.goal != "specific" or answer.result.kind in ("most-specific", "depth-bounded")


def _specific_offers(study: Study, problem: Problem, effort: Effort) -> Iterator[Action]:
    answer, is_final, *_ = questions.answer(study, problem, "specific", effort.at_most(BRIEF_SECONDS))
    if answer and answer.result and _is_worth_writing(answer):
        yield from _offers(study, replace(answer, cautious=None), effort)
        if answer.result.kind == "depth-bounded":
            switch = ", and switch to the supported semantics" * (problem.semantics != "supported")
            yield _after_search(study, problem, "recursive", f"the exact recursive shape{switch}")
    elif not is_final:
        yield _after_search(study, problem, "specific", "the most specific fitting shape")


def _offers(study: Study, answer: Answer | None, effort: Effort) -> Iterator[Action]:
    if answer is None or answer.result is None:
        return
    yield from _offer(study, answer, _described(answer.result), effort)
    if answer.cautious is not None and answer.cautious != answer.result:
        cautious = replace(answer, result=answer.cautious)
        yield from _offer(study, cautious, "the smallest shape that fits under all assignments", effort)


def _offer(study: Study, answer: Answer, described: str, effort: Effort, said: str = "") -> Iterator[Action]:
    edit = _edit(study.project, answer, effort.budget(), may_replace=True)
    stated = study.project.annotations.problem(answer.problem.shape) or answer.problem
    switch = ', with fit:language "SHACL"' * (stated.language != answer.problem.language)
    title = _title(study, answer.problem, described + switch)
    if isinstance(edit, Refusal):
        yield Action(title, refusal=edit.reason)
    elif edit.replacements and answer.result:
        warning = " (warning: it is a class, so all its instances become targets)" if edit.warning else ""
        yield Action(f"{title}{warning}: {said or _gist(study, answer.result)}", edit.replacements)


def _gist(study: Study, result: Result) -> str:
    if is_worded(result, study.settings.formulas):
        return short_form(result, study.project.prefixes)
    text = formula(result, study.project.prefixes)
    return text if len(text) <= _LONGEST_FORMULA else counted(result.steps, "step")


def _after_search(study: Study, problem: Problem, goal: Goal, described: str) -> Action:
    command = Insert(problem.shape, goal, is_written(study.project, problem.shape))
    return Action(f"{_title(study, problem, described)}…", command=command)


def _title(study: Study, problem: Problem, described: str) -> str:
    if is_written(study.project, problem.shape):
        title = f"Replace {_constraints_of(study, problem.shape)} with {described}"
    else:
        title = f"Insert {described}"
    return hedged(title, study.dataset)


def _constraints_of(study: Study, shape: Term) -> str:
    count = counted(count_constraints(study.project, shape), "constraint")
    return f"the {count} of {study.project.prefixes.shorten(shape)}"


def _described(result: Result) -> str:
    described = {
        **_SOUGHT,
        "closest": "the closest shape",
        "fitting": "the smallest fitting shape found so far",
        "most-specific": "the most specific fitting shape",
        "depth-bounded": f"what the positives share to depth {result.depth}",
        "alternatives": f"a choice (sh:or) of {counted(len(result.alternatives), 'shape')}",
    }[result.kind]
    return f"{described} (fits under some assignments only)" if result.brave else described
