"""The search for a repair: relax a shape for its positives, tighten it for its negatives, and check it.

Each step is made in the text and read back, so that what is checked is what the user gets.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain
from typing import cast

from shapefit_core.common.budget import GAPS, Budget, Cause, OutOfBudgetError
from shapefit_core.common.words import listed
from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.place import path_to
from shapefit_core.editing.changes import change_replacements
from shapefit_core.editing.edit import after, count_errors, spoiled_problems, tree_replacements
from shapefit_core.editing.rewrite import NotEditableError
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.render.words.repair import constraint_name, requirement
from shapefit_core.render.words.verdict import misses, shortfall
from shapefit_core.repairing.change import Change, ObstacleError
from shapefit_core.repairing.effects import changed_shapes, spills_over
from shapefit_core.repairing.relaxing import relaxations
from shapefit_core.repairing.standing import is_deactivated, missed_examples
from shapefit_core.repairing.tightening import addition, task_for
from shapefit_core.shacl.reading.drafts import in_own_terms
from shapefit_core.solving.answer import Reason, Result
from shapefit_core.solving.likeliest import with_reason
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task

#: Each round relaxes one constraint of each shape. So many more would mean that they go in circles.
_MOST_ROUNDS = 40
#: How many options of each choice are tried.
_MOST_RANKS = 3


def noted(shape: Term, reason: Reason, project: Project) -> Change:
    """The record of a reason that was written as a part of a learned shape."""
    path, parameter = (
        (path_to(reason.place), reason.test.part.parameter)
        if isinstance(reason, Candidate)
        else (None, SH.property)
    )
    return Change(
        shape, None, None, requirement(reason, project.prefixes), path, parameter, is_relaxation=False
    )


@dataclass(frozen=True)
class Step:
    project: Project
    changes: tuple[Change, ...] = ()


class Attempts:
    def __init__(self, project: Project, problem: Problem, budget: Budget) -> None:
        self._start, self._problem, self._budget = project, problem, budget
        #: What stood in the way of the first attempt.
        self.obstacle = ""

    def finished(self) -> Iterator[Step]:
        """Those that follow from the first way of relaxing that leads anywhere."""
        tried: set[tuple[Change, ...]] = set()
        is_done = False
        for rank in range(_MOST_RANKS):
            with self._noting_obstacle():
                relaxed = self._relaxed(rank)
                if relaxed.changes in tried:
                    return
                tried.add(relaxed.changes)
                for step in self._tightened(relaxed):
                    is_done = True
                    yield step
            if is_done:
                return

    def _relaxed(self, rank: int) -> Step:
        step = Step(self._start)
        for _ in range(_MOST_ROUNDS):
            failing = missed_examples(step.project, self._problem, self._budget).positives
            if not failing:
                return step
            step = self._changed(step, relaxations(self._task(step), failing, rank))
        raise ObstacleError(f"{self._named(step.changes[-1:])} keeps failing, however it is relaxed.")

    def _tightened(self, step: Step) -> Iterator[Step]:
        passing = missed_examples(step.project, self._problem, self._budget).negatives
        if not passing:
            yield self._checked(step)
            return
        if is_deactivated(step.project, self._problem.shape):
            shape = self._name(self._problem.shape)
            raise ObstacleError(f"{shape} has sh:deactivated true, so it accepts every node.")
        task = task_for(self._task(step), passing)
        answer = solve(task, "likeliest", self._budget)
        if answer.stopped_by and answer.result is None:
            raise OutOfBudgetError(cast(Cause, answer.stopped_by))
        if answer.result is None:
            cause = (
                f"{self._named(step.changes)} would have to give, and then nothing keeps"
                if step.changes
                else "Nothing can be added that keeps"
            )
            negatives = listed(answer.clash.negatives if answer.clash else passing, name=self._name)
            raise ObstacleError(f"{cause} {negatives} out. {shortfall(answer, step.project.prefixes)}")
        negative, (_, *others) = answer.rejections[0]
        for each in chain([answer], (with_reason(task, answer, negative, other) for other in others)):
            assert each.result is not None
            if tightened := self._placed(step, each.result):
                yield tightened

    def _placed(self, step: Step, result: Result) -> Step | None:
        """In shapes that others use too if that harms none of them, and else in the shape's own."""
        for may_share in (True, False):
            with self._noting_obstacle():
                tightened = self._checked(self._with_result(step, result, may_share))
                try:
                    spills = spills_over(step.project, tightened.project, self._problem, self._budget)
                except OutOfBudgetError as stop:
                    # A store may have too many targets of other shapes to tell.
                    if may_share and stop.cause in (*GAPS, "everything"):
                        continue
                    raise
                if spills:
                    culprits = self._named(tightened.changes[len(step.changes) :])
                    raise ObstacleError(f"{culprits} would fail the targets of other shapes too.")
                return tightened
        return None

    def _with_result(self, step: Step, result: Result, may_share: bool) -> Step:
        """One constraint at a time, since the next may belong inside the one before."""
        prefixes, shape = self._start.prefixes, self._problem.shape
        for reason in result.constraints or ():
            change = addition(self._task(step), reason, requirement(reason, prefixes), may_share)
            if change and change.new:
                change = replace(change, new=in_own_terms(change.new, step.project.dataset.data.aliases))
            if change is None:
                raise ObstacleError(f"{self._name(shape)} has an sh:path, and cannot speak of another.")
            step = self._changed(step, [change])
        if result.shape is None:
            return step
        change = noted(shape, result.shape, step.project)
        replacements = tree_replacements(step.project, shape, result.shape)
        return self._sound(Step(after(step.project, replacements), (*step.changes, change)))

    def _changed(self, step: Step, changes: Sequence[Change]) -> Step:
        self._budget.check()
        try:
            project = after(step.project, change_replacements(step.project, changes))
        except NotEditableError as error:
            raise ObstacleError(
                f"{error} The repair would be: {'; '.join(c.words for c in changes)}."
            ) from None
        return self._sound(Step(project, (*step.changes, *changes)))

    def _sound(self, step: Step) -> Step:
        if count_errors(step.project) > count_errors(self._start):
            culprits = self._named(step.changes)
            raise ObstacleError(f"The way that {culprits} is written leaves no safe place for a change.")
        return step

    def _checked(self, step: Step) -> Step:
        before, problem, culprits = self._start, self._problem, self._named(step.changes)
        if any(missed := missed_examples(step.project, problem, self._budget)):
            raise ObstacleError(f"With {culprits} changed, the shape {misses(missed, before.prefixes)}.")
        changed = changed_shapes(before, step.project)
        if spoiled := spoiled_problems(before, step.project, problem.shape, changed, self._budget):
            others = listed(spoiled, name=self._name)
            raise ObstacleError(
                f"{culprits} stands in the way: changing it would fail the examples of {others}."
            )
        return step

    def _named(self, changes: Sequence[Change]) -> str:
        return listed([constraint_name(change, self._start) for change in changes], most=3)

    def _name(self, term: Term) -> str:
        return self._start.prefixes.shorten(term)

    def _task(self, step: Step) -> Task:
        return Task(step.project, self._problem, self._budget)

    @contextmanager
    def _noting_obstacle(self) -> Iterator[None]:
        try:
            yield
        except (ObstacleError, NotEditableError) as error:
            self.obstacle = self.obstacle or str(error)
