"""Fitting over the assignments of a catalogue. A shape fits if it fits under one of them.

Each search first runs as if there were one assignment, and turns to the solver only if it meets a label
that the bounds leave undecided. Out of budget, it returns what is known.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.fitting.outcome import Examples, Outcome
from shapefit_core.fitting.shape import Shape
from shapefit_core.fitting.smallest import any_fitting, smallest_fitting
from shapefit_core.fitting.structure import Structure
from shapefit_core.solving.assignments.choice import Assignment, Chooser
from shapefit_core.solving.assignments.labels import Found as Found
from shapefit_core.solving.assignments.labels import Labelling as Labelling
from shapefit_core.solving.assignments.labels import UndecidedError

if TYPE_CHECKING:
    from shapefit_core.fitting.specific import Specific


def smallest_over_assignments(
    labelling: Labelling,
    examples: Examples,
    budget: Budget,
    on_improved: Callable[[Shape], None] | None = None,
    counts: bool = False,
) -> Found[Outcome]:
    if hopeless := _without_assignment(labelling):
        return hopeless
    with suppress(UndecidedError):
        outcome = smallest_fitting(labelling.decided, examples, budget, on_improved, counts)
        return Found(outcome, _under_any_assignment(labelling, budget))
    from shapefit_core.solving.assignments.smallest import BraveSearch

    return BraveSearch(labelling, examples, budget, on_improved, counts).run(until_first=False)


def any_over_assignments(
    labelling: Labelling, examples: Examples, budget: Budget, counts: bool = False
) -> Found[Outcome]:
    """Stops at the first fitting, and calls it brave without asking if the solver was needed."""
    if hopeless := _without_assignment(labelling):
        return hopeless
    with suppress(UndecidedError):
        outcome = any_fitting(labelling.decided, examples, budget, counts)
        return Found(outcome, _under_any_assignment(labelling, budget))
    from shapefit_core.solving.assignments.smallest import BraveSearch

    return BraveSearch(labelling, examples, budget, None, counts).run(until_first=True)


def specific_over_assignments(
    labelling: Labelling, examples: Examples, budget: Budget, depth: int | None = None
) -> Found[Specific]:
    from shapefit_core.fitting.specific import Specific, most_specific

    if hopeless := _without_assignment(labelling):
        verdict, stopped_by = hopeless.result.verdict, hopeless.result.stopped_by
        return Found(Specific(verdict, verdict, stopped_by=stopped_by), labelling.lower, loop=hopeless.loop)
    with suppress(UndecidedError):
        specific = most_specific(labelling.decided, examples, budget, depth)
        return Found(specific, _under_any_assignment(labelling, budget))
    from shapefit_core.solving.assignments.specific import brave_specific

    return brave_specific(labelling, examples, budget, depth)


def is_brave(labelling: Labelling, shape: Shape, examples: Examples, budget: Budget) -> bool:
    """Whether `shape` fails under some assignment. Raises `OutOfBudgetError`."""
    if labelling.is_settled:
        return False
    chooser = Chooser(labelling, budget)
    return chooser.find([-chooser.fits(shape, examples)]) is not None


def structure_where_it_fits(
    labelling: Labelling, shape: Shape, examples: Examples, budget: Budget
) -> Structure:
    """Labelled by one assignment, under which `shape` fits if it can. Raises `OutOfBudgetError`."""
    if labelling.is_settled or labelling.assignments.loop:
        return labelling.lower
    chooser = Chooser(labelling, budget)
    return (chooser.find([chooser.fits(shape, examples)]) or Assignment(chooser)).structure


def _under_any_assignment(labelling: Labelling, budget: Budget) -> Structure:
    return labelling.lower if labelling.is_settled else Assignment(Chooser(labelling, budget)).structure


def _without_assignment(labelling: Labelling) -> Found[Outcome] | None:
    """The answer, unless there is known to be an assignment."""
    try:
        loop = labelling.assignments.loop
    except OutOfBudgetError as stop:
        return Found(Outcome("unknown", stopped_by=stop.cause), labelling.lower)
    return Found(Outcome("none"), labelling.lower, loop=loop) if loop else None
