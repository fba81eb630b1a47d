"""What the instances of a class have in common, and which of them are unlike the rest."""

from collections.abc import Iterator
from contextlib import suppress

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.inferring.classes import classes_of_the_data, count_instances, instances_of
from shapefit_core.inferring.habits import FEWEST_KEEPERS
from shapefit_core.inferring.infer import ClassShape, infer
from shapefit_core.project.problem import DEFAULT_TOLERANCE
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.study import Known, Study


def inferred_shape(project: Project, class_: Term, budget: Budget) -> ClassShape:
    """As `shapefit infer` has it, but a small class may have one exception too, to be asked about."""
    tolerance = max(DEFAULT_TOLERANCE, 1.5 / count_instances(project, class_))
    return infer(project, [class_], tolerance, budget)[0]


def shapes_targeting(project: Project, class_: Term) -> list[Term]:
    catalogue = project.catalogue
    return sorted(s for s in catalogue.named if (SH.targetClass, class_) in catalogue.definitions[s].targets)


def has_written_shape(project: Project, class_: Term) -> bool:
    return any(map(project.catalogue.has_constraints, shapes_targeting(project, class_)))


def look_for_outliers(study: Study, effort: Effort) -> None:
    """In the classes that have no shape yet, the smallest first, for as long as `effort` lasts."""
    if study.with_outliers.is_final:
        return
    budget, found = effort.budget(), list[ClassShape]()
    with suppress(OutOfBudgetError):
        for _, class_ in sorted(_shapeless_classes(study.project, budget)):
            if (shape := inferred_shape(study.project, class_, budget)).outliers:
                found.append(shape)
    study.with_outliers = Known(tuple(found), is_final=True)


def _shapeless_classes(project: Project, budget: Budget) -> Iterator[tuple[int, Term]]:
    """Those that are large enough to have an outlier, each after its size."""
    for class_ in classes_of_the_data(project):
        size = len(instances_of(project, class_))
        budget.spend(1 + size)
        if size > FEWEST_KEEPERS and not has_written_shape(project, class_):
            yield size, class_
