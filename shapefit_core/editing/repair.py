"""Repair a written shape, so that it passes its examples and keeps all else that it says."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from textwrap import shorten

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.editing.attempts import Attempts, Step, noted
from shapefit_core.editing.edit import Refusal, shape_edit
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import literal_parts
from shapefit_core.render.words.verdict import STOPS, shortfall
from shapefit_core.repairing.change import ObstacleError, Repair, Status
from shapefit_core.repairing.effects import effects_of
from shapefit_core.repairing.standing import is_right, missed_examples, unevaluated_notes
from shapefit_core.solving.answer import Reason
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task

_LONGEST_QUOTE = 60
_MOST_READS_FOR_EFFECTS = 50_000


@dataclass(frozen=True)
class Repaired:
    repair: Repair
    #: With the repair made. Otherwise it is as it was.
    project: Project


def repair(project: Project, problem: Problem, budget: Budget) -> Repaired:
    """The likeliest repair, or why there is none."""
    if project.dataset.data.is_remote:
        return _against_store(project, problem, budget)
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
            notes = (*bare.notes, *_cautions(step, problem))
            found = Repair(problem, "repaired", step.changes, notes=notes)
            with suppress(OutOfBudgetError), project.dataset.data.reading(budget, _MOST_READS_FOR_EFFECTS):
                found = replace(found, effects=effects_of(project, step.project, problem, budget))
            if found.effects is None and project.dataset.data.is_remote:
                found = replace(
                    found, notes=(*notes, "The effect on the store's other nodes was not counted.")
                )
            yield Repaired(found, step.project)
        outcome = replace(bare, status="impossible", obstacle=attempts.obstacle)
    except ObstacleError as error:
        outcome = replace(bare, status="impossible", obstacle=str(error))
    except OutOfBudgetError as stop:
        obstacle = f"{STOPS[stop.cause]} before a repair was found."
        outcome = replace(bare, status="unknown", obstacle=obstacle, stopped_by=stop.cause)
    if not is_repaired:
        yield Repaired(outcome, project)


def _against_store(project: Project, problem: Problem, budget: Budget) -> Repaired:
    """A shape is said to pass its examples only once it has done so on fresh reads."""
    from shapefit_core.render.words.store import when_read
    from shapefit_core.solving import stored

    graph, is_verified = project.dataset.data, False
    before = stored.requests_made(graph)
    with graph.reading(budget), budget.within(budget.seconds_left * stored.SHARE_BEFORE_VERIFYING):
        first = next(repairs(project, problem, budget))
    found = first.repair
    if found.status in ("passes", "repaired") and problem.shape in first.project.catalogue:
        try:
            stored.retest(first.project, lambda each: is_right(each, problem, budget), budget)
            project, is_verified = first.project, True
        except OutOfBudgetError as stop:
            obstacle = f"{STOPS[stop.cause]} before the shape was tested again."
            found = Repair(problem, "unknown", obstacle=obstacle, stopped_by=stop.cause)
    stored.require_life(graph, found.stopped_by, budget)
    reading = stored.reading_of(graph, before, is_verified)
    notes = (*found.notes, *when_read(reading, has_shape=is_verified))
    return Repaired(replace(found, notes=notes, reading=reading), project)


def _cautions(step: Step, problem: Problem) -> Iterator[str]:
    if not step.project.catalogue.has_constraints(problem.shape):
        yield "This leaves the shape with no constraint at all."
    for message in dict.fromkeys(change.message for change in step.changes if change.message):
        words = shorten(literal_parts(message).lexical, _LONGEST_QUOTE, placeholder=" …")
        yield f'The message "{words}" is kept, and may need new words.'


def _first_written(project: Project, problem: Problem, budget: Budget) -> Repaired:
    """A shape that is only a name so far gets the one that is learned for it."""
    with budget.within(budget.seconds_left * 0.9):
        answer = solve(Task(project, problem, budget), None, budget)
    edit = (
        shape_edit(project, answer, budget) if answer.result else Refusal(shortfall(answer, project.prefixes))
    )
    if isinstance(edit, Refusal):
        stop = edit.stopped_by or answer.stopped_by
        status: Status = "unknown" if stop or budget.seconds_left <= 0 else "impossible"
        return Repaired(Repair(problem, status, obstacle=edit.reason, stopped_by=stop), project)
    assert answer.result is not None
    reasons: list[Reason] = [*(answer.result.constraints or ()), *answer.result.trees]
    if not reasons:
        return Repaired(Repair(problem, "passes"), project)
    changes = tuple(noted(problem.shape, reason, project) for reason in reasons)
    return Repaired(Repair(problem, "repaired", changes), edit.project)
