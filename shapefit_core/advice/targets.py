"""The targets that a shape without one could be given, and how many nodes would then fail."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.constraints.kinds.instance import VAGUE_CLASSES
from shapefit_core.constraints.survey import Survey
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.definitions import Definition
from shapefit_core.shacl.validation.targets import focus_nodes
from shapefit_core.solving.answer import Result
from shapefit_core.solving.matches import matching_nodes
from shapefit_core.solving.task import Task

_MOST_TARGETS = 2


class Target(NamedTuple):
    #: Such as `sh:targetClass`, and its class.
    parameter: Term
    value: Term
    #: How many nodes it selects, and at how many of them the shape fails.
    nodes: int
    failing: int


def targets_for(task: Task, result: Result | None, budget: Budget) -> tuple[Target, ...]:
    """For `result`, or else for the shape as it is written. Each selects all the positives."""
    shape = task.problem.shape
    written = task.project.catalogue.definitions.get(shape)
    if written and written.is_targeted:
        return ()
    targets: list[Target] = []
    with suppress(OutOfBudgetError):
        for target in list(_covering_targets(task))[:_MOST_TARGETS]:
            nodes = focus_nodes(Definition(shape, targets=(target,)), task.graph, task.project.classes)
            holding = (
                matching_nodes(task, result, budget, nodes)
                if result
                else task.assignments.upper(shape, nodes)
            )
            targets.append(Target(*target, len(nodes), len(nodes - holding)))
    return tuple(targets)


def _covering_targets(task: Task) -> Iterator[tuple[Term, Term]]:
    """The narrowest classes that the positives share. Without one, the rarest predicate that they do."""
    if task.graph.aliases:
        # Other validators would look for `rdf:type`, and find no instance.
        return
    scope, positives = task.scope, Survey.of(task.scope, task.examples.positives)
    classes = sorted(set(positives.common(positives.classes_of)) - VAGUE_CLASSES, key=scope.breadth)
    for index, class_ in enumerate(classes):
        if not any(scope.is_subclass(narrower, class_) for narrower in islice(classes, index)):
            yield SH.targetClass, class_
    shared = [leg for leg in positives.legs if leg.way != "members" and 0 not in positives.along(leg).sizes]
    if shared and not classes:
        subjects = task.graph.subjects_of
        leg = min(shared, key=lambda leg: (leg.way == "backwards", len(subjects(leg.predicate))))
        yield SH.targetObjectsOf if leg.way == "backwards" else SH.targetSubjectsOf, leg.predicate
