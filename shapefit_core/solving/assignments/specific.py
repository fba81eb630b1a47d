"""The most specific fitting over many assignments.

Call an assignment *richest* if something fits under it, and whatever fits under any other holds at its
positives too. An MSF implies every fitting, so it can only fit under a richest assignment, and it is
then the MSF of any one of them.
"""

from contextlib import suppress
from dataclasses import replace

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.fitting.outcome import Examples, Verdict
from shapefit_core.fitting.shape import Shape
from shapefit_core.fitting.specific import Specific, most_specific
from shapefit_core.solving.assignments.choice import Chooser
from shapefit_core.solving.assignments.existence import Witness, decide, find_witness
from shapefit_core.solving.assignments.labels import COPY, Found, Labelling, apart, side_by_side
from shapefit_core.solving.assignments.smallest import BraveSearch


def brave_specific(
    labelling: Labelling, examples: Examples, budget: Budget, depth: int | None
) -> Found[Specific]:
    first = BraveSearch(labelling, examples, budget, None, counts=False).run(until_first=True)
    outcome, structure = first.result, first.structure
    if outcome.shape is None:
        verdict, stopped_by = outcome.verdict, outcome.stopped_by
        nothing = Specific(verdict, verdict, clash=outcome.clash, lower_bound=outcome.lower_bound)
        return Found(replace(nothing, stopped_by=stopped_by), structure)

    chooser, stopped_by = Chooser(labelling, budget), None
    richest: Verdict = "unknown"
    required: list[int] = []
    try:
        with budget.within(budget.seconds_left / 2):
            witness = _witness(chooser, outcome.shape, examples)
            while witness is not None:
                structure = witness.assignment.structure
                missing = _missing_fitting(chooser, examples, witness)
                if missing is None:
                    break
                required.append(chooser.fits(missing, Examples(examples.positives)))
                witness = find_witness(chooser, examples, required)
            richest = "exists" if witness else "none"
    except OutOfBudgetError as stop:
        stopped_by = stop.cause

    with budget.within(budget.seconds_left * 0.9):
        specific = _under(most_specific(structure, examples, budget, depth), richest, stopped_by)
    if specific.fitting != "exists":
        return Found(replace(specific, fitting="exists", shape=outcome.shape), first.structure, brave=True)
    brave = True
    with suppress(OutOfBudgetError):
        brave = chooser.find([-chooser.fits(specific.shape or outcome.shape, examples)]) is not None
    return Found(specific, structure, brave)


def _under(specific: Specific, richest: Verdict, stopped_by: str | None) -> Specific:
    """What is most specific under an assignment that is not richest is only that to its own depth."""
    if richest == "exists":
        return specific
    depth = specific.shape.depth if specific.shape and specific.is_msf else specific.depth
    return replace(
        specific, msf=richest, is_msf=False, depth=depth, stopped_by=specific.stopped_by or stopped_by
    )


def _witness(chooser: Chooser, shape: Shape, examples: Examples) -> Witness | None:
    assignment = chooser.find([chooser.fits(shape, examples)])
    return Witness(shape, assignment) if assignment else None


def _missing_fitting(chooser: Chooser, examples: Examples, witness: Witness) -> Shape | None:
    """A fitting under another assignment that fails at a positive under that of `witness`."""
    labelling, fixed = chooser.labelling, witness.assignment.structure
    optimistic = side_by_side([labelling.upper, labelling.lower, fixed])
    for positive in examples.positives:
        harder = Examples(examples.positives, (*examples.negatives, COPY + positive))
        hope = decide(optimistic, apart(harder), chooser.budget).shape
        if hope is None:
            continue
        rival = _witness(chooser, hope, examples) or find_witness(chooser, harder, fixed=fixed)
        if rival is not None:
            return rival.shape
    return None
