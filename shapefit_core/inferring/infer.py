"""Give each class a shape that does not repeat what its superclasses say."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count

from shapefit_core.common.budget import Budget
from shapefit_core.inferring.classes import Hierarchy
from shapefit_core.inferring.habits import Habit, Outlier, habits_of, outliers_of
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term
from shapefit_core.solving.task import Task


@dataclass(frozen=True)
class ClassShape:
    shape: Term
    class_: Term
    instances: int
    habits: tuple[Habit, ...]
    outliers: tuple[Outlier, ...]


def infer(
    project: Project,
    classes: Sequence[Term],
    tolerance: float,
    budget: Budget,
    on_done: Callable[[int], None] = lambda instances: None,
) -> tuple[ClassShape, ...]:
    """By class, less those of which there is nothing to say. Raises `OutOfBudgetError`."""
    scope = Task(project, Problem("<urn:shapefit:inferred>", (), language="EL"), budget).scope
    hierarchy = Hierarchy(project, classes)
    shapes: dict[Term, ClassShape] = {}
    for class_ in hierarchy.widest_first:
        instances = hierarchy.instances[class_]
        inherited = [
            habit for other in hierarchy.above[class_] if other in shapes for habit in shapes[other].habits
        ]
        below = [hierarchy.instances[other] for other in hierarchy.below[class_]]
        habits = habits_of(scope, instances, tolerance, inherited, below)
        name = _free_name(project, class_)
        shapes[class_] = ClassShape(name, class_, len(instances), habits, outliers_of(scope, habits))
        on_done(len(instances))
    return tuple(shapes[class_] for class_ in sorted(shapes) if shapes[class_].habits or len(classes) == 1)


def _free_name(project: Project, class_: Term) -> Term:
    """Such as `ex:PersonShape`."""
    graphs = project.dataset.shapes, project.dataset.annotations
    names: Iterator[Term] = (f"{class_[:-1]}Shape{suffix}>" for suffix in chain([""], count(2)))
    return next(name for name in names if all(graph.node(name) is None for graph in graphs))
