"""Where nothing in the language `"SHACL"` fits: the shape with the fewest examples wrong, or a choice."""

from contextlib import suppress
from dataclasses import replace

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.constraints.odd_ones import odd_positives
from shapefit_core.fitting.outcome import Examples
from shapefit_core.project.problem import Goal
from shapefit_core.solving.answer import Answer, Result
from shapefit_core.solving.goals import OnImproved, answer_inexactly
from shapefit_core.solving.likeliest import answer_with_constraints, without_reasoned
from shapefit_core.solving.matches import matching_nodes
from shapefit_core.solving.task import Task


def answer_inexactly_with_constraints(
    task: Task, goal: Goal, budget: Budget, on_improved: OnImproved
) -> Answer:
    try:
        with budget.within(budget.seconds_left / 3):
            answer = answer_with_constraints(task, "likeliest", budget, on_improved)
    except OutOfBudgetError as stop:
        answer = Answer(task.problem, goal, "unknown", stopped_by=stop.cause)
    if answer.fitting == "exists" or answer.loop:
        return answer
    if goal == "closest":
        with budget.within(budget.seconds_left / 2), suppress(OutOfBudgetError):
            answer = replace(answer, result=_closest_constraints(task, budget))
        if answer.result and _wrong(answer.result) == 1:
            return answer
        if answer.result and on_improved:
            on_improved(answer)
    with suppress(OutOfBudgetError):
        tree = answer_inexactly(task, goal, budget, None)
        if tree.fitting == "exists":
            return tree
        if tree.result and not (answer.result and _wrong(answer.result) <= _wrong(tree.result)):
            return replace(answer, result=tree.result)
    return answer


def _closest_constraints(task: Task, budget: Budget) -> Result | None:
    """Give up the positives that stand in the way of more negatives, and the negatives that are left."""
    examples = task.examples
    odd = odd_positives(task.scope, examples.positives, without_reasoned(task).negatives)
    narrower = _on(task, examples.without(odd))
    narrower = _on(task, narrower.examples.without(without_reasoned(narrower).negatives))
    answer = answer_with_constraints(narrower, "likeliest", budget, None)
    if answer.result is None:
        return None
    holding = matching_nodes(task, answer.result, budget, examples.nodes)
    missed = Examples(
        tuple(node for node in examples.positives if node not in holding),
        tuple(node for node in examples.negatives if node in holding),
    )
    return replace(answer.result, kind="closest", missed=task.marked(missed)) if missed.nodes else None


def _on(task: Task, examples: Examples) -> Task:
    positives, negatives = task.marked(examples)
    return replace(task, problem=replace(task.problem, positives=positives, negatives=negatives))


def _wrong(result: Result) -> int:
    return sum(map(len, result.missed))
