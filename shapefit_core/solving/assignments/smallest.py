"""The smallest fitting over many assignments, none of which is listed."""

import math
from collections.abc import Callable
from contextlib import suppress

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.fitting.outcome import Examples, Outcome, Verdict
from shapefit_core.fitting.shape import Shape
from shapefit_core.fitting.smallest import any_fitting, smallest_fitting
from shapefit_core.solving.assignments.choice import Assignment, Chooser
from shapefit_core.solving.assignments.existence import Witness, decide, find_witness
from shapefit_core.solving.assignments.labels import (
    Found,
    Labelling,
    apart,
    in_copy,
    in_first_copy,
    side_by_side,
)
from shapefit_core.solving.assignments.sizes import witness_of_size

_FIRST_TURN = 300_000
#: The work that may go into a shape that fits under all assignments, once a brave one is known.
_WORK_FOR_CAUTION = 3_000_000


class BraveSearch:
    """Hopes for the best at every undecided atom, and calls the solver only where that hope fails."""

    def __init__(
        self,
        labelling: Labelling,
        examples: Examples,
        budget: Budget,
        on_improved: Callable[[Shape], None] | None,
        counts: bool,
    ) -> None:
        self._labelling, self._examples, self._budget = labelling, examples, budget
        self._on_improved, self._counts = on_improved, counts
        self._chooser = Chooser(labelling, budget)
        self._best: Witness | None = None
        self._lower_bound = 0
        self._clash: Examples | None = None
        self._brave = True
        self._cautious: Witness | None = None

    def run(self, until_first: bool) -> Found[Outcome]:
        stopped_by = None
        try:
            self._try_the_optimistic_shape(until_first)
            self._close_the_gap(until_first)
            if self._best is not None and not until_first:
                self._seek_caution(self._best)
        except OutOfBudgetError as stop:
            stopped_by = stop.cause
        best, cautious = self._best, self._cautious
        if best is None:
            verdict: Verdict = "none" if self._clash else "unknown"
            outcome = Outcome(verdict, None, self._lower_bound, self._clash, stopped_by)
            return Found(outcome, Assignment(self._chooser).structure)
        if cautious and cautious.shape.size <= best.shape.size:
            best, cautious, self._brave = cautious, None, False
        stopped_by = stopped_by if best.shape.size > self._lower_bound else None
        outcome = Outcome("exists", best.shape, self._lower_bound, None, stopped_by)
        return Found(outcome, best.assignment.structure, self._brave, cautious.shape if cautious else None)

    def _try_the_optimistic_shape(self, until_first: bool) -> None:
        structure = side_by_side([self._labelling.upper, self._labelling.lower])
        search = any_fitting if until_first else smallest_fitting
        with self._budget.within(self._budget.seconds_left / 2):
            outcome = search(structure, apart(self._examples), self._budget, counts=self._counts)
        self._lower_bound = outcome.lower_bound
        if outcome.verdict == "none":
            self._clash = in_first_copy(outcome.clash or self._examples)
        elif outcome.shape is not None:
            assignment = self._chooser.find([self._chooser.fits(outcome.shape, self._examples)])
            if assignment is not None:
                self._improve(Witness(outcome.shape, assignment))

    def _close_the_gap(self, until_first: bool) -> None:
        """Take turns at finding any fitting and at ruling out sizes. A turn that is cut short starts over."""
        work, size, is_improved = _FIRST_TURN, self._lower_bound, False
        while not (self._clash or size >= self._best_size or (until_first and self._best)):
            with self._budget.turn(work):
                if self._best is None and not self._find_any():
                    return
                if self._best and not (until_first or is_improved):
                    self._shrink(self._best.assignment)
                    is_improved = True
            with self._budget.turn(work):
                while size < self._best_size and not (until_first and self._best):
                    witness = witness_of_size(Chooser(self._labelling, self._budget), self._examples, size)
                    if witness is not None:
                        self._improve(witness)
                    size += witness is None
                    # The solver does not count, so it rules out no size for shapes that may.
                    self._lower_bound = self._lower_bound if self._counts else size
            work *= 3

    def _find_any(self) -> bool:
        witness = find_witness(Chooser(self._labelling, self._budget), self._examples)
        if witness is not None:
            self._improve(witness)
        elif self._counts:
            self._shrink(Assignment(self._chooser))
        else:
            self._clash = self._examples
        return witness is not None

    def _shrink(self, assignment: Assignment) -> None:
        def improve(shape: Shape) -> None:
            self._improve(Witness(shape, assignment))

        smallest_fitting(assignment.structure, self._examples, self._budget, improve, self._counts)

    def _seek_caution(self, best: Witness) -> None:
        chooser, budget = self._chooser, self._budget
        rival = chooser.find([-chooser.fits(best.shape, self._examples)])
        self._brave = rival is not None
        if rival is None:
            return
        with suppress(OutOfBudgetError), budget.within(budget.seconds_left / 2):
            with budget.turn(_WORK_FOR_CAUTION // 3):
                structure = side_by_side([self._labelling.lower, self._labelling.upper])
                shape = decide(structure, apart(self._examples), budget, True, self._counts).shape
                self._cautious = Witness(shape, best.assignment) if shape else None
            if self._cautious is None or self._cautious.shape.size > best.shape.size:
                with budget.turn(_WORK_FOR_CAUTION):
                    self._fit_all([Assignment(chooser), rival])

    def _fit_all(self, assignments: list[Assignment]) -> None:
        """Fit under several assignments at once, adding one that breaks the result until none does."""
        chooser, (positives, negatives) = self._chooser, (self._examples.positives, self._examples.negatives)
        while True:
            copies = range(len(assignments))
            examples = Examples(
                *(sum((in_copy(c, nodes) for c in copies), ()) for nodes in (positives, negatives))
            )
            structure = side_by_side([assignment.structure for assignment in assignments])
            shape = decide(structure, examples, self._budget, True, self._counts).shape
            if shape is None or (self._cautious and self._cautious.shape.size <= shape.size):
                return
            rival = chooser.find([-chooser.fits(shape, self._examples)])
            if rival is None:
                self._cautious = Witness(shape, assignments[0])
                return
            assignments.append(rival)

    @property
    def _best_size(self) -> float:
        return self._best.shape.size if self._best else math.inf

    def _improve(self, witness: Witness) -> None:
        if witness.shape.size <= self._best_size:
            self._best = witness
            if self._on_improved:
                self._on_improved(witness.shape)
