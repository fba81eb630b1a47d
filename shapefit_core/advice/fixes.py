"""Changes to a problem that nothing fits, each checked to give it a fitting."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.fitting.closest import closest_shape
from shapefit_core.fitting.shape import TOP, Step
from shapefit_core.project.problem import ALLOWANCES, LANGUAGES, SEMANTICS, Problem
from shapefit_core.rdf.terms import Term
from shapefit_core.solving.answer import Answer
from shapefit_core.solving.assignments.fittings import any_over_assignments
from shapefit_core.solving.matches import structure_for
from shapefit_core.solving.signature import steps_over_classes
from shapefit_core.solving.solve import has_fitting
from shapefit_core.solving.task import Task

FixKind = Literal["language", "unignore", "include", "allow", "semantics", "drop"]

_MOST_SINGLE_DROPS = 4


@dataclass(frozen=True)
class Fix:
    """`problem` is the changed problem, and has a fitting."""

    kind: FixKind
    problem: Problem
    #: The language, allowance or semantics; or the terms un-ignored, added to `fit:only` or unmarked.
    terms: tuple[str, ...]
    #: For `drop`: it is proved that dropping fewer examples would not do.
    fewest: bool = False


def find_fixes(task: Task, answer: Answer, budget: Budget) -> tuple[Fix, ...]:
    """The fixes that can be checked within `budget`. Those that keep all examples come first."""
    if (answer.fitting != "none" and answer.clash is None) or answer.language != task.problem.language:
        return ()
    fixes: list[Fix] = []
    with suppress(OutOfBudgetError):
        fixes += _inclusions(task, budget)
        candidates = [*_wider_problems(task, answer), *_single_drops(task.problem, answer)]
        for index, fix in enumerate(candidates):
            # One hard candidate must not use up the time of the others, nor that of the last resort.
            with budget.within(budget.seconds_left / (len(candidates) - index + 1)):
                if not _is_superseded(fix, fixes) and _works(task, fix, budget):
                    fixes.append(fix)
        if not any(
            fix.kind in ("include", "unignore", "language") for fix in fixes if fix.terms != ("SHACL",)
        ):
            fixes[:0] = _inclusions(task, budget, steps_over_classes(task.graph, task.problem))
        if not answer.loop and not any(fix.kind == "drop" for fix in fixes):
            fixes += _larger_drops(task, answer, budget)
    return tuple(fixes)


def _wider_problems(task: Task, answer: Answer) -> Iterator[Fix]:
    problem = task.problem
    for language in LANGUAGES:
        if set(language) > set(problem.language):
            yield Fix("language", replace(problem, language=language), (language,))
    for term in sorted(problem.ignored):
        yield Fix("unignore", replace(problem, ignored=problem.ignored - {term}), (term,))
    for allowance in ALLOWANCES:
        if allowance not in problem.allowed:
            yield Fix("allow", replace(problem, allowed=problem.allowed | {allowance}), (allowance,))
    for semantics in SEMANTICS if answer.loop or task.signature.shapes else ():
        if semantics != problem.semantics:
            yield Fix("semantics", replace(problem, semantics=semantics), (semantics,))
    if problem.language != "SHACL":
        yield Fix("language", replace(problem, language="SHACL"), ("SHACL",))


def _inclusions(task: Task, budget: Budget, more_steps: frozenset[Step] = frozenset()) -> list[Fix]:
    """Put in `fit:only` the terms of a shape that would fit without it, and with `more_steps`."""
    problem, only = task.problem, task.problem.only or frozenset()
    if not only and not more_steps:
        return []
    free = replace(task, problem=replace(problem, only=None), more_steps=more_steps)
    with budget.within(budget.seconds_left / 4), suppress(OutOfBudgetError):
        if shape := any_over_assignments(free.labelling, free.examples, budget, free.counts).result.shape:
            used = {step.predicate for part in shape.parts() for step, _, _ in part.branches}
            used |= {
                atom.name for part in shape.parts() for atom in part.atoms if atom.kind in ("class", "shape")
            }
            fix = Fix("include", replace(problem, only=only | used), tuple(sorted(used - only)))
            if _works(task, fix, budget):
                return [fix]
    return []


def _single_drops(problem: Problem, answer: Answer) -> Iterator[Fix]:
    """If dropping one example is enough, it is one of any clash."""
    positives, negatives = answer.clash or ((), ())
    for term in (*negatives, *positives):
        if problem.positives != (term,):
            yield _dropping(problem, [term], fewest=answer.fitting == "none")


def _larger_drops(task: Task, answer: Answer, budget: Budget) -> Iterator[Fix]:
    """The examples that the closest shape gets wrong. That shape fits the rest."""
    # Which values are atoms depends on the examples, and which shapes hold on the assignment.
    has_values = "values" in task.problem.allowed
    if answer.result and answer.result.kind == "closest":
        missed, fewest = answer.result.missed, False
    else:
        with budget.within(budget.seconds_left * 0.7):
            closest = closest_shape(
                structure_for(task, None, budget), task.examples, budget, counts=task.counts
            )
            missed = task.marked(closest.missed)
            is_exhaustive = task.labelling.is_settled and not has_values and task.problem.language != "SHACL"
            fewest = is_exhaustive and not closest.stopped_by
        if closest.shape == TOP and not fewest:
            return
    fix = _dropping(task.problem, missed.positives + missed.negatives, fewest)
    if not has_values or _works(task, fix, budget):
        yield fix


def _dropping(problem: Problem, terms: Sequence[Term], fewest: bool) -> Fix:
    dropped = set(terms)
    positives = tuple(term for term in problem.positives if term not in dropped)
    negatives = tuple(term for term in problem.negatives if term not in dropped)
    return Fix("drop", replace(problem, positives=positives, negatives=negatives), tuple(terms), fewest)


def _is_superseded(fix: Fix, found: Sequence[Fix]) -> bool:
    alike = [other for other in found if other.kind == fix.kind]
    if fix.kind == "language":
        return any(set(other.problem.language) < set(fix.problem.language) for other in alike)
    return fix.kind == "drop" and len(alike) >= _MOST_SINGLE_DROPS


def _works(task: Task, fix: Fix, budget: Budget) -> bool:
    return budget.seconds_left > 0 and has_fitting(replace(task, problem=fix.problem), budget) == "exists"
