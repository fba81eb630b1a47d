"""How each goal is reached. An `OutOfBudgetError` that escapes from here means that nothing is known."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from shapefit_core.common.budget import STORE_STOPS, Budget, OutOfBudgetError
from shapefit_core.fitting.evaluate import missed
from shapefit_core.fitting.outcome import Examples, Outcome
from shapefit_core.fitting.shape import Shape
from shapefit_core.fitting.structure import Structure
from shapefit_core.project.problem import Goal
from shapefit_core.solving.answer import Answer, Kind, Result
from shapefit_core.solving.assignments.fittings import (
    Found,
    any_over_assignments,
    is_brave,
    smallest_over_assignments,
    specific_over_assignments,
)
from shapefit_core.solving.clashes import with_minimal_clash
from shapefit_core.solving.task import Task

OnImproved = Callable[[Answer], None] | None


def answer_smallest(task: Task, budget: Budget, on_improved: OnImproved) -> Answer:
    def improved(shape: Shape) -> None:
        if on_improved:
            on_improved(Answer(task.problem, "smallest", "exists", Result("fitting", shape)))

    found = smallest_over_assignments(task.labelling, task.examples, budget, improved, task.counts)
    return _answer_of(task, found, budget)


def answer_inexactly(task: Task, goal: Goal, budget: Budget, on_improved: OnImproved) -> Answer:
    """The smallest fitting if there is one. Otherwise the closest shape, or a choice of shapes."""
    with budget.within(budget.seconds_left / 4):
        found = any_over_assignments(task.labelling, task.examples, budget, task.counts)
        answer = _answer_of(task, found, budget)
    if answer.fitting == "exists":
        smallest = answer_smallest(task, budget, on_improved)
        return smallest if smallest.result else replace(answer, stopped_by=smallest.stopped_by)
    with suppress(OutOfBudgetError):
        if not answer.loop and goal == "closest":
            return _with_closest(task, answer, found.structure, budget, on_improved)
        if not answer.loop:
            return with_alternatives(task, answer, found.structure, budget)
    return answer


def answer_specifically(task: Task, goal: Goal, budget: Budget, depth: int | None) -> Answer:
    with budget.within(budget.seconds_left / (2 if goal == "recursive" else 1)):
        found = specific_over_assignments(task.labelling, task.examples, budget, depth)
    specific = found.result
    answer = Answer(
        task.problem,
        goal,
        specific.fitting,
        msf=specific.msf,
        lower_bound=specific.lower_bound,
        loop=found.loop,
        stopped_by=specific.stopped_by,
    )
    if specific.fitting == "none":
        return with_minimal_clash(task, answer, specific.clash, budget)
    if specific.shape is not None:
        kind: Kind = "depth-bounded" if specific.depth is not None else "fitting"
        admitted = task.marked(Examples((), specific.admitted))
        result = Result("most-specific" if specific.is_msf else kind, specific.shape, missed=admitted)
        answer = replace(
            answer, result=replace(result, brave=found.brave), cautious=_cautious(found.cautious)
        )
    if goal == "recursive" and specific.fitting == "exists" and not specific.is_msf:
        return _with_recursive(task, answer, found.structure, budget)
    return answer


def _answer_of(task: Task, found: Found[Outcome], budget: Budget) -> Answer:
    outcome = found.result
    kind: Kind = "smallest" if outcome.is_smallest else "fitting"
    answer = Answer(
        task.problem,
        "smallest",
        outcome.verdict,
        Result(kind, outcome.shape, brave=found.brave) if outcome.shape else None,
        lower_bound=outcome.lower_bound,
        loop=found.loop,
        cautious=_cautious(found.cautious),
        stopped_by=outcome.stopped_by,
    )
    return with_minimal_clash(task, answer, outcome.clash, budget) if outcome.verdict == "none" else answer


def _cautious(shape: Shape | None) -> Result | None:
    return Result("fitting", shape) if shape else None


def _with_closest(
    task: Task, answer: Answer, structure: Structure, budget: Budget, on_improved: OnImproved
) -> Answer:
    from shapefit_core.fitting.closest import closest_shape

    def with_shape(shape: Shape, wrong: Examples) -> Answer:
        if wrong.positives or wrong.negatives:
            return replace(answer, result=Result("closest", shape, missed=task.marked(wrong)))
        return replace(answer, fitting="exists", result=Result("fitting", shape))

    def improved(shape: Shape) -> None:
        if on_improved:
            on_improved(with_shape(shape, missed(structure, shape, task.examples, budget)))

    with budget.within(budget.seconds_left * 0.95):
        closest = closest_shape(structure, task.examples, budget, on_improved and improved, task.counts)
    found = with_shape(closest.shape, closest.missed)
    if closest.stopped_by in STORE_STOPS:
        found = replace(found, stopped_by=closest.stopped_by)
    return _marked_if_brave(task, found, budget)


def with_alternatives(task: Task, answer: Answer, structure: Structure, budget: Budget) -> Answer:
    from shapefit_core.fitting.alternatives import find_alternatives

    with budget.within(budget.seconds_left * 0.95):
        shapes = find_alternatives(structure, task.examples, budget, task.counts)
    if shapes is None:
        return answer
    if len(shapes) == 1:
        answer = replace(answer, fitting="exists", result=Result("fitting", shapes[0]))
    else:
        answer = replace(answer, result=Result("alternatives", alternatives=shapes))
    return _marked_if_brave(task, answer, budget)


def _with_recursive(task: Task, answer: Answer, structure: Structure, budget: Budget) -> Answer:
    from shapefit_core.fitting.specific import reduced_product

    try:
        rows = reduced_product(structure, task.examples, budget)
    except OutOfBudgetError as stop:
        return replace(answer, stopped_by=stop.cause)
    return _marked_if_brave(task, replace(answer, result=Result("recursive", recursive=rows)), budget)


def _marked_if_brave(task: Task, answer: Answer, budget: Budget) -> Answer:
    """For a result found under one assignment. Unless it is shown to do as well under all, users are told."""
    result = answer.result
    if result is None or task.labelling.is_settled:
        return answer
    brave = any(atom.kind == "shape" for table in result.tables for row in table for atom in row.atoms)
    if brave and result.shape is not None and result.kind != "closest":
        with suppress(OutOfBudgetError):
            brave = is_brave(task.labelling, result.shape, task.examples, budget)
    return replace(answer, result=replace(result, brave=brave))
