"""What can be asked about a problem. Each answer is remembered until an edit touches what it read."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import TypeVar

from shapefit_core.advice.fixes import Fix, find_fixes
from shapefit_core.advice.next_example import Suggestion, next_example
from shapefit_core.advice.plainer import plainer_answer
from shapefit_core.advice.targets import Target, targets_for
from shapefit_core.checking.examples import ExampleResult, check_examples
from shapefit_core.common.budget import Cause
from shapefit_core.project.problem import Goal, Problem
from shapefit_core.solving.answer import Answer, Result
from shapefit_core.solving.matches import matching_nodes
from shapefit_core.solving.solve import default_goal, solve
from shapefit_core.solving.task import Task
from shapefit_server.workspace.effort import NO_EFFORT, Effort
from shapefit_server.workspace.study import Known, Study

T = TypeVar("T")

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
    #: Where nothing in the problem's own language fits, constraints that do.
    way_out: Answer | None = None
    #: Why the written shape was not tested, or else why there is no answer.
    stopped_by: Cause | None = None

    @property
    def passes(self) -> bool:
        return self.examples is not None and self.examples.passes

    @property
    def fails(self) -> bool:
        return self.examples is not None and self.examples.fails

    @property
    def result(self) -> Result | None:
        return self.answer.result if self.answer else None

    def has_constraints(self, problem: Problem) -> bool:
        """Whether the shape on show is more than a tree. Most constraints hold at any unrelated node."""
        return bool(self.result.constraints) if self.result else problem.language == "SHACL"


def standing(study: Study, problem: Problem, effort: Effort = NO_EFFORT) -> Standing:
    is_written = study.project.catalogue.has_constraints(problem.shape)
    tested = _test(study, problem, effort) if is_written else Known[ExampleResult](None, True)
    if not tested.is_final or (tested.value and tested.value.passes):
        return Standing(is_written, tested.value, None, tested.is_final)
    found = answer(study, problem, leading_goal(study, problem, effort), effort)
    way_out = in_shacl(study, found.value, effort) if found.value and found.value.fitting == "none" else None
    return Standing(
        is_written, tested.value, found.value, found.is_final, way_out, tested.stopped_by or found.stopped_by
    )


def leading_goal(study: Study, problem: Problem, effort: Effort = NO_EFFORT) -> Goal:
    """Positives alone get their profile, unless it is empty or the user has chosen a language."""
    if problem.negatives or problem.is_language_given or study.given_language:
        return default_goal(problem)
    profile = answer(study, problem, "profile", effort).value
    is_empty = profile is not None and not (profile.result and profile.result.constraints)
    return default_goal(problem) if is_empty else "profile"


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


def targets(study: Study, problem: Problem, result: Result | None, effort: Effort) -> tuple[Target, ...]:
    """Those that `result` could be given, or else the written shape."""

    def work(task: Task, _: object) -> tuple[Target, ...]:
        return targets_for(task, result, task.budget)

    return study.ask(problem, ("targets", result), effort, work).value or ()


def in_shacl(study: Study, in_trees: Answer, effort: Effort) -> Answer | None:
    """Constraints that fit where no tree does, or one that is plainer than the tree."""
    key = "in SHACL", in_trees.goal, in_trees.fitting, in_trees.result
    return _about(study, in_trees, key, effort, lambda task: plainer_answer(task, in_trees, task.budget))


def fixes(study: Study, unfitted: Answer, effort: Effort) -> tuple[Fix, ...]:
    """But for the change of language that `in_shacl` has a shape for."""
    key = "fixes", unfitted.clash
    found = _about(study, unfitted, key, effort, lambda task: find_fixes(task, unfitted, task.budget))
    has_way_out = in_shacl(study, unfitted, NO_EFFORT) is not None
    return tuple(fix for fix in found or () if not (has_way_out and fix.terms == ("SHACL",)))


def suggestion(study: Study, fitted: Answer, effort: Effort) -> Suggestion | None:
    """The node that it would help most to mark next. None that several variants describe."""
    key = "suggestion", fitted.result, fitted.rejections
    found = _about(study, fitted, key, effort, lambda task: next_example(task, fitted, task.budget))
    return None if found and found.node in study.project.ambiguous else found


def _about(study: Study, given: Answer, key: Hashable, effort: Effort, work: Callable[[Task], T]) -> T | None:
    """An answer may be in another language than its problem states. It is remembered with the stated one."""
    stated = study.project.annotations.problem(given.problem.shape) or given.problem
    return study.ask(stated, key, effort, lambda task, _: work(replace(task, problem=given.problem))).value


def _test(study: Study, problem: Problem, effort: Effort) -> Known[ExampleResult]:
    def work(task: Task, _: object) -> ExampleResult:
        return check_examples(task.project, problem, task.budget)

    return study.ask(problem, "examples", effort, work)
