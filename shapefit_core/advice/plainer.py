"""The way out of a tree language: constraints that fit where no tree does, or that are plainer."""

from contextlib import suppress
from dataclasses import replace

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.solving.answer import Answer, Rejection
from shapefit_core.solving.likeliest import reason_search, result_of
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task

#: In bits. A rarer kind of test is no plainer than a tree.
_HIGHEST_PLAIN_RARITY = 4


def plainer_answer(task: Task, answer: Answer, budget: Budget) -> Answer | None:
    """An answer in the language `"SHACL"` that is worth offering beside `answer`."""
    if answer.language == "SHACL" or answer.loop or not task.problem.negatives:
        return None
    task = replace(task, problem=replace(task.problem, language="SHACL"))
    if answer.fitting != "exists":
        has_no_tree = answer.fitting == "none" and answer.language == "ELI*"
        found = solve(replace(task, has_no_tree=has_no_tree), "likeliest", budget)
        return found if found.result and found.result.constraints else None
    with suppress(OutOfBudgetError):
        return _one_plain_constraint(task) if answer.goal == "smallest" and _is_roundabout(answer) else None
    return None


def _is_roundabout(answer: Answer) -> bool:
    tree = answer.result and answer.result.shape
    return bool(tree and (tree.size > 1 or any(step.star or step.inverse for step, _, _ in tree.branches)))


def _one_plain_constraint(task: Task) -> Answer | None:
    search = reason_search(task)
    search.run(most_legs=1)
    for reason in search.reasons[task.examples.negatives[0]]:
        is_plain = reason.test.rarity <= _HIGHEST_PLAIN_RARITY and all(
            leg.way != "backwards" for leg in reason.place
        )
        if is_plain and len(reason.rejects) == len(task.problem.negatives):
            rejections = tuple(Rejection(negative, (reason,)) for negative in task.problem.negatives)
            result = result_of(task, "likeliest", [reason])
            return Answer(task.problem, "likeliest", "exists", result, rejections=rejections)
    return None
