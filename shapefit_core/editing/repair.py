"""Repair a written shape, so that it passes its examples and keeps all else that it says."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.editing.attempts import Attempts, noted
from shapefit_core.editing.edit import (
    Refusal,
    shape_edit,
)
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.render.words.verdict import STOPS, shortfall
from shapefit_core.repairing.change import ObstacleError, Repair
from shapefit_core.repairing.effects import effects_of
from shapefit_core.repairing.standing import missed_examples, unevaluated_notes
from shapefit_core.solving.answer import Reason
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task


@dataclass(frozen=True)
class Repaired:
    repair: Repair
    #: With the repair made. Otherwise it is as it was.
    project: Project


def repair(project: Project, problem: Problem, budget: Budget) -> Repaired:
    """The likeliest repair, or why there is none."""
    return next(repairs(project, problem, budget))


def repairs(project: Project, problem: Problem, budget: Budget) -> Iterator[Repaired]:
    """At least one outcome. Where a negative has several reasons, those after the first are the others."""
    if problem.shape not in project.catalogue:
        yield _first_written(project, problem, budget)
        return
    bare = Repair(problem, "passes", notes=tuple(unevaluated_notes(project, problem.shape)))
    attempts = Attempts(project, problem, budget)
    is_repaired = False
    try:
        if not any(missed_examples(project, problem, budget)):
            yield Repaired(bare, project)
            return
        for step in attempts.finished():
            is_repaired = True
            found = replace(bare, status="repaired", changes=step.changes)
            if not step.project.catalogue.has_constraints(problem.shape):
                found = replace(
                    found, notes=(*found.notes, "This leaves the shape with no constraint at all.")
                )
            with suppress(OutOfBudgetError):
                shapes = {problem.shape, *(user for change in step.changes for user in change.shared_with)}
                found = replace(found, effects=effects_of(project, step.project, problem, shapes, budget))
            yield Repaired(found, step.project)
        outcome = replace(bare, status="impossible", obstacle=attempts.obstacle)
    except ObstacleError as error:
        outcome = replace(bare, status="impossible", obstacle=str(error))
    except OutOfBudgetError as stop:
        outcome = replace(bare, status="unknown", obstacle=f"{STOPS[stop.cause]} before a repair was found.")
    if not is_repaired:
        yield Repaired(outcome, project)


def _first_written(project: Project, problem: Problem, budget: Budget) -> Repaired:
    """A shape that is only a name so far gets the one that is learned for it."""
    with budget.within(budget.seconds_left * 0.9):
        answer = solve(Task(project, problem, budget), None, budget)
    edit = shape_edit(project, answer, budget)
    if isinstance(edit, Refusal) or answer.result is None:
        obstacle = (
            edit.reason
            if answer.result and isinstance(edit, Refusal)
            else shortfall(answer, project.prefixes)
        )
        return Repaired(
            Repair(problem, "unknown" if answer.stopped_by else "impossible", obstacle=obstacle), project
        )
    reasons: list[Reason] = (
        [*(answer.result.constraints or ()), *answer.result.trees] if edit.replacements else []
    )
    changes = tuple(noted(problem.shape, reason, project) for reason in reasons)
    return Repaired(
        Repair(problem, "repaired" if changes else "passes", changes), edit.project if changes else project
    )
