"""What can be asked about a problem. Each answer is remembered until an edit touches what it read."""

from collections.abc import Callable
from dataclasses import dataclass

from shapefit_core.advice.fixes import Fix, find_fixes
from shapefit_core.advice.next_example import Suggestion, next_example
from shapefit_core.checking.examples import ExampleResult, check_examples
from shapefit_core.project.problem import Problem
from shapefit_core.solving.answer import Answer, Goal, Result
from shapefit_core.solving.matches import matching_nodes
from shapefit_core.solving.solve import default_goal, solve
from shapefit_core.solving.task import Task
from shapefit_server.workspace.effort import NO_EFFORT, Effort
from shapefit_server.workspace.study import Known, Study

#: For what the user did not ask for by name, or is waiting for in a menu.
BRIEF_SECONDS = 2.0


@dataclass(frozen=True)
class Standing:
    """Where a problem stands. A written shape that passes its examples needs no `answer`."""

    is_written: bool
    #: How the written shape fares.
    examples: ExampleResult | None
    #: The best so far, unless `is_final`.
    answer: Answer | None
    is_final: bool

    @property
    def passes(self) -> bool:
        return self.examples is not None and self.examples.passes

    @property
    def fails(self) -> bool:
        return self.examples is not None and self.examples.fails

    @property
    def result(self) -> Result | None:
        return self.answer.result if self.answer else None


def standing(study: Study, problem: Problem, effort: Effort = NO_EFFORT) -> Standing:
    is_written = study.project.catalogue.has_constraints(problem.shape)
    tested = _test(study, problem, effort) if is_written else Known[ExampleResult](None, True)
    if not tested.is_final or (tested.value and tested.value.passes):
        return Standing(is_written, tested.value, None, tested.is_final)
    found = answer(study, problem, default_goal(problem), effort)
    return Standing(is_written, tested.value, found.value, found.is_final)


def answer(study: Study, problem: Problem, goal: Goal, effort: Effort) -> Known[Answer]:
    def work(task: Task, note: Callable[[Answer], None]) -> Answer:
        return solve(task, goal, task.budget, note)

    return study.ask(problem, goal, effort, work)


def answer_soon(study: Study, problem: Problem, goal: Goal, effort: Effort) -> Answer | None:
    """The best so far of a search that is under way, or else that of a brief one."""
    known = answer(study, problem, goal, NO_EFFORT).value
    if known and (known.result or known.fitting == "none"):
        return known
    return answer(study, problem, goal, effort.at_most(BRIEF_SECONDS)).value


def match_count(study: Study, problem: Problem, result: Result | None, effort: Effort) -> int | None:
    """At how many nodes of the graph `result` holds, or else the written shape."""

    def work(task: Task, _: object) -> int:
        if result is None:
            return len(task.assignments.lower(problem.shape, task.graph.nodes()))
        return len(matching_nodes(task, result, task.budget))

    return study.ask(problem, ("matches", result), effort, work).value


def fixes(study: Study, unfitted: Answer, effort: Effort) -> tuple[Fix, ...]:
    def work(task: Task, _: object) -> tuple[Fix, ...]:
        return find_fixes(task, unfitted, task.budget)

    return study.ask(unfitted.problem, ("fixes", unfitted.clash), effort, work).value or ()


def suggestion(study: Study, fitted: Answer, effort: Effort) -> Suggestion | None:
    """The node that it would help most to mark next."""

    def work(task: Task, _: object) -> Suggestion | None:
        return next_example(task, fitted, task.budget)

    return study.ask(fitted.problem, ("suggestion", fitted.result), effort, work).value


def _test(study: Study, problem: Problem, effort: Effort) -> Known[ExampleResult]:
    def work(task: Task, _: object) -> ExampleResult:
        return check_examples(task.project, problem, task.budget)

    return study.ask(problem, "examples", effort, work)
