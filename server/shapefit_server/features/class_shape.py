"""The shape of a class: which one that is, and writing the one that its instances suggest."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count

from shapefit_core.common.budget import STORE_STOPS, OutOfBudgetError
from shapefit_core.common.words import counted
from shapefit_core.editing.rewrite import NotEditableError
from shapefit_core.editing.targeting import add_class_shape
from shapefit_core.inferring.classes import instances_of
from shapefit_core.inferring.infer import ClassShape
from shapefit_core.project.project import Project
from shapefit_core.rdf.findings import Position, Replacement
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.rdf.vocabulary import RDF, SH
from shapefit_server.features.action import Action, Infer
from shapefit_server.features.cursor import term_at
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.words import hedged
from shapefit_server.workspace.classes import has_written_shape, inferred_shape, shapes_targeting
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.questions import BRIEF_SECONDS
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

#: For a larger class, the shape is worked out only if the action is chosen.
_MOST_INSTANCES_AT_ONCE = 300


def class_actions(snapshot: Snapshot, file: str, position: Position, effort: Effort) -> Iterator[Action]:
    found, home = term_at(snapshot, file, position), snapshot.home_of_new_shapes(file)
    if found is None or not is_iri(class_ := found[0]) or class_ in SH:
        return
    if _has_shape(snapshot, file, class_) or not _has_instances(home.project, class_):
        return
    name = snapshot.studies[file].project.prefixes.shorten(class_)
    if home.graph.is_remote:
        title = hedged(f"Write the shape of {name}, inferred from its instances in the store", home.dataset)
        yield Action(f"{title}…", command=Infer(class_))
        return
    size = len(instances_of(home.project, class_))
    title = hedged(f"Write the shape of {name}, inferred from {counted(size, 'instance')}", home.dataset)
    try:
        if size <= _MOST_INSTANCES_AT_ONCE:
            yield Action(title, _replacements(home, class_, effort.at_most(BRIEF_SECONDS)))
            return
    except NotEditableError as error:
        yield Action(title, refusal=str(error))
        return
    except OutOfBudgetError:
        pass
    yield Action(f"{title}…", command=Infer(class_))


def inference(snapshot: Snapshot, file: str, class_: Term, effort: Effort) -> tuple[Replacement, ...]:
    home = snapshot.home_of_new_shapes(file)
    require_instances(home.project, class_)
    if _has_shape(snapshot, file, class_):
        raise RefusalError(f"{home.project.prefixes.shorten(class_)} has a shape already.")
    try:
        return _replacements(home, class_, effort)
    except NotEditableError as error:
        raise RefusalError(str(error)) from None
    except OutOfBudgetError as stop:
        if stop.cause in STORE_STOPS and stop.cause != "slow":
            raise
        raise RefusalError("The work was stopped. The setting shapefit.timeLimit allows more.") from None


def require_instances(project: Project, class_: Term) -> None:
    if not is_iri(class_) or not _has_instances(project, class_):
        raise RefusalError(f"{project.prefixes.shorten(class_)} is no class with instances in this graph.")


def shape_of_class(project: Project, class_: Term) -> Term:
    """One that targets it. Or else one named after it, which is new or has its instances as examples."""
    graphs, numbers = (
        (project.dataset.shapes, project.dataset.annotations),
        project.dataset.data.table.numbers,
    )

    def will_do(name: Term) -> bool:
        if problem := project.annotations.problem(name):
            return all(numbers[class_] in project.classes.of(numbers[node]) for node in problem.positives)
        return all(graph.node(name) is None for graph in graphs)

    names = (f"{class_[:-1]}Shape{suffix}>" for suffix in chain([""], count(2)))
    return next(chain(shapes_targeting(project, class_), filter(will_do, names)))


def _has_instances(project: Project, class_: Term) -> bool:
    """Without listing them, since a store may have millions."""
    graph = project.dataset.data
    node = graph.node(class_)
    return node is not None and any(RDF.type in graph.incoming(c) for c in project.classes.subclasses(node))


def _has_shape(snapshot: Snapshot, file: str, class_: Term) -> bool:
    return any(has_written_shape(study.project, class_) for study in snapshot.studies_holding(file))


def _replacements(home: Study, class_: Term, effort: Effort) -> tuple[Replacement, ...]:
    budget = effort.budget()
    inferred = _with_its_examples(home.project, inferred_shape(home.project, class_, budget))
    return add_class_shape(home.project, inferred, home.file, budget)


def _with_its_examples(project: Project, inferred: ClassShape) -> ClassShape:
    """Answers about outliers have started a shape. This becomes that shape, if it can agree with them."""
    shape = shape_of_class(project, inferred.class_)
    problem = project.annotations.problem(shape)
    positives, negatives = (set(problem.positives), set(problem.negatives)) if problem else (set(), set())
    habits = tuple(habit for habit in inferred.habits if positives.isdisjoint(habit.breakers))
    is_unexplained = negatives.difference(*(habit.breakers for habit in habits))
    if is_unexplained or project.catalogue.has_constraints(shape):
        return inferred
    return replace(inferred, shape=shape, habits=habits)
