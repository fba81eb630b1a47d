"""From a task and a goal to an answer."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.fitting.outcome import Verdict
from shapefit_core.project.problem import CONSTRAINT_GOALS, Goal, Problem
from shapefit_core.rdf.terms import Triple
from shapefit_core.solving.answer import Answer
from shapefit_core.solving.assignments.fittings import any_over_assignments
from shapefit_core.solving.closest import answer_inexactly_with_constraints
from shapefit_core.solving.goals import answer_inexactly, answer_smallest, answer_specifically
from shapefit_core.solving.likeliest import answer_with_constraints, without_reasoned
from shapefit_core.solving.matches import undefined_negatives
from shapefit_core.solving.signature import vacuous_shapes
from shapefit_core.solving.task import Task
from shapefit_core.solving.tidy import tidied


def solve(
    task: Task,
    goal: Goal | None,
    budget: Budget,
    on_improved: Callable[[Answer], None] | None = None,
    depth: int | None = None,
) -> Answer:
    """The best answer that `budget` allows. `on_improved` is told of each better one on the way."""
    start = time.perf_counter()
    goal = goal or ("specific" if depth is not None else default_goal(task.problem))
    if goal in CONSTRAINT_GOALS and task.problem.language != "SHACL":
        task = replace(task, problem=replace(task.problem, language="SHACL"))

    def finished(answer: Answer) -> Answer:
        result, cautious = (
            shape and tidied(task.project, shape) for shape in (answer.result, answer.cautious)
        )
        seconds = time.perf_counter() - start
        return replace(
            answer, problem=task.problem, goal=goal, result=result, cautious=cautious, seconds=seconds
        )

    def improved(answer: Answer) -> None:
        if on_improved:
            on_improved(finished(answer))

    def found() -> Answer:
        answer = _without_runaways(task, goal, budget, improved if on_improved else None, depth)
        with suppress(OutOfBudgetError):
            answer = replace(answer, undefined=undefined_negatives(task, answer.result, budget))
        return answer

    if not task.graph.is_remote:
        return finished(found())
    from shapefit_core.solving.stored import SHARE_BEFORE_VERIFYING, requests_made, verified

    before = requests_made(task.graph)
    nodes = [*task.problem.positives, *task.problem.negatives, *task.project.catalogue.named]
    task.graph.expect(nodes, goes_back="I" in task.problem.tree_language)
    with task.graph.reading(budget), budget.within(budget.seconds_left * SHARE_BEFORE_VERIFYING):
        answer = found()
    return finished(verified(task, answer, budget, before))


def default_goal(problem: Problem) -> Goal:
    """Without negatives the smallest fitting says nothing at all."""
    if problem.language == "SHACL":
        return "likeliest" if problem.negatives else "profile"
    return "smallest" if problem.negatives else "specific"


def has_fitting(task: Task, budget: Budget) -> Verdict:
    """Cheaper than `solve`, since any fitting will do."""
    try:
        examples = without_reasoned(task) if task.problem.language == "SHACL" else task.examples
        return any_over_assignments(task.labelling, examples, budget, task.counts).result.verdict
    except OutOfBudgetError:
        return "unknown"


def _without_vacuous_shapes(task: Task, budget: Budget) -> Task:
    """A most specific shape would name them at nearly every node. They stay where nothing else fits."""
    problem = task.problem
    if problem.only or not (vacuous := vacuous_shapes(task.project, task.signature.shapes, budget)):
        return task
    narrower = replace(
        task, problem=replace(problem, language=problem.tree_language, ignored=problem.ignored | vacuous)
    )
    with budget.within(budget.seconds_left / 2):
        return task if problem.negatives and has_fitting(narrower, budget) != "exists" else narrower


def _without_runaways(
    task: Task, goal: Goal, budget: Budget, on_improved: Callable[[Answer], None] | None, depth: int | None
) -> Answer:
    """Nothing is proved once a pattern was abandoned, so start again without the shapes that need it."""
    runaway: set[Triple] = set()
    while True:
        # What `fit:allow` adds is no part of a most specific shape.
        is_plain = goal in ("specific", "recursive") and task.problem.allowed
        plain = replace(task, problem=replace(task.problem, allowed=frozenset())) if is_plain else task
        try:
            if goal == "smallest":
                answer = answer_smallest(task, budget, on_improved)
            elif goal in CONSTRAINT_GOALS:
                answer = answer_with_constraints(task, goal, budget, on_improved)
            elif goal in ("closest", "alternatives") and task.problem.language == "SHACL":
                answer = answer_inexactly_with_constraints(task, goal, budget, on_improved)
            elif goal in ("closest", "alternatives"):
                answer = answer_inexactly(task, goal, budget, on_improved)
            else:
                plain = _without_vacuous_shapes(plain, budget)
                answer = answer_specifically(plain, goal, budget, depth)
                if is_plain and answer.fitting == "none":
                    answer = answer_smallest(task, budget, on_improved)
                    answer = replace(answer, msf="none" if answer.fitting == "none" else "unknown")
        except OutOfBudgetError as stop:
            msf: Verdict | None = "unknown" if goal in ("specific", "recursive") else None
            answer = Answer(task.problem, goal, "unknown", msf=msf, stopped_by=stop.cause)
            if stop.cause == "everything":
                return answer
        abandoned = task.assignments.runaway | plain.assignments.runaway
        if abandoned.keys() <= runaway:
            return replace(answer, runaway=tuple(sorted(runaway)))
        runaway.update(abandoned)
        catalogue = task.project.catalogue.giving_up(abandoned)
        task = replace(task, project=replace(task.project, known_catalogue=catalogue))
