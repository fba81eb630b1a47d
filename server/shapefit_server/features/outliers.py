"""Asking whether an instance that is unlike the rest is a mistake, and marking it as the answer says."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from heapq import nsmallest
from itertools import chain, islice
from typing import NamedTuple

from shapefit_core.checking.words import Wording
from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.inferring.classes import instances_of
from shapefit_core.rdf.findings import Location, Replacement
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.render.inferred import outlier_findings
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.reading.definitions import Constraint
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.shacl.validation.words import what_is_wrong
from shapefit_server.features.action import Mark
from shapefit_server.features.class_shape import require_instances, shape_of_class
from shapefit_server.features.mark import homes_for, marked_in
from shapefit_server.features.markable import marks_of
from shapefit_server.features.refusal import RefusalError
from shapefit_server.workspace.classes import has_written_shape, inferred_shape
from shapefit_server.workspace.effort import NO_EFFORT, Effort
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

MOST_QUESTIONS = 20
#: Each has to be found in the text, and may turn out to be in another file.
_MOST_LOCATED = 200
#: So many positives let the reason for a negative be learned. They are chosen among so many instances.
_POSITIVES, _MOST_COMPARED = 3, 2000


class Question(NamedTuple):
    node: Term
    class_: Term
    shape: Term
    location: Location | None
    #: How the node is unlike the others.
    reason: str


def outlier_questions(snapshot: Snapshot, file: str) -> list[Question]:
    """From what is known so far: one for each line, about a node that is no example yet."""
    studies, document = snapshot.studies_holding(file), snapshot.document(file)

    def is_open(node: Term) -> bool:
        is_example = any(_is_example(study, node) for study in studies)
        return is_iri(node) and not is_example and bool(document.statements_mentioning(node))

    warned = (question for study in studies for question in _warned_of(study, is_open))
    found = chain(warned, _inferred(snapshot.home_of_new_shapes(file), studies, is_open))
    questions: dict[int, Question] = {}
    for question in islice(found, _MOST_LOCATED):
        if question.location and question.location.file == file:
            questions.setdefault(question.location.start.line, question)
        if len(questions) == MOST_QUESTIONS:
            break
    return list(questions.values())


def answering(
    snapshot: Snapshot, file: str, node: Term, mark: Mark, shape: Term, class_: Term, effort: Effort
) -> list[Replacement]:
    """Marks `node`. Where the shape has few positives, ordinary instances of `class_` are marked too."""
    home = homes_for(snapshot, file, shape)[0]
    study = home.study
    require_instances(study.project, class_)
    problem = study.project.annotations.problem(shape)
    wanted = max(0, _POSITIVES - len(problem.positives if problem else ())) * (mark != "none")
    try:
        ordinary = _ordinary(study, node, shape, class_, effort.budget())[:wanted] if wanted else []
    except OutOfBudgetError:
        raise RefusalError("Time ran out before ordinary instances were found to compare it with.") from None
    if mark == "negative" and not ordinary and problem is None:
        raise RefusalError("No instance could be a positive example. Mark one first.")
    return marked_in(home, shape, node, mark, ordinary)


def _warned_of(study: Study, is_open: Callable[[Term], bool]) -> Iterator[Question]:
    """Where a class has its shape, its outliers are the few instances that break a warning."""
    validation, wording = study.validation(NO_EFFORT).value, Wording(study.dataset)
    warnings: dict[tuple[Term, Constraint], list[Violation]] = {}
    for each in validation.violations if validation else ():
        if each.source.severity == SH.Warning and is_iri(each.targeted.shape):
            warnings.setdefault((each.targeted.shape, each.constraint), []).append(each)
    instances, numbers = cache(partial(instances_of, study.project)), study.dataset.data.table.numbers
    for (shape, _), alike in warnings.items():
        classes = (value for parameter, value in alike[0].targeted.targets if parameter == SH.targetClass)
        for class_ in classes:
            among = [each for each in alike if numbers[each.focus] in instances(class_)]
            are_few = 2 * len({each.focus for each in among}) < len(instances(class_))
            for warning in (each for each in among if are_few and is_open(each.focus)):
                reason = what_is_wrong(warning, wording.name)
                yield Question(warning.focus, class_, shape, wording.place(warning), reason)


def _inferred(home: Study, studies: list[Study], is_open: Callable[[Term], bool]) -> Iterator[Question]:
    for inferred in home.with_outliers.value or ():
        if not any(has_written_shape(study.project, inferred.class_) for study in studies):
            outliers = tuple(o for o in inferred.outliers if is_open(o.node))
            shape = shape_of_class(home.project, inferred.class_)
            for _, outlier, finding in outlier_findings(home.project, [replace(inferred, outliers=outliers)]):
                yield Question(outlier.node, inferred.class_, shape, finding.location, finding.message)


def _is_example(study: Study, node: Term) -> bool:
    return study.dataset.annotations.node(node) is not None


def _ordinary(study: Study, node: Term, shape: Term, class_: Term, budget: Budget) -> list[Term]:
    """Instances that keep the rules of the class. Those with the most properties of `node` come first."""
    project, graph = study.project, study.graph
    names = filter(is_iri, map(graph.term, instances_of(project, class_)))
    unmarked = (name for name in names if name != node and not marks_of(study, shape, name))
    keepers = {graph.table.numbers[name] for name in nsmallest(_MOST_COMPARED, unmarked)}
    if project.catalogue.has_constraints(shape):
        assignments = Assignments(project.catalogue, graph, project.annotations.semantics, budget)
        keepers = assignments.lower(shape, keepers)
    known = {inferred.class_: inferred for inferred in study.with_outliers.value or ()}
    if not has_written_shape(project, class_):
        outliers = (known.get(class_) or inferred_shape(project, class_, budget)).outliers
        keepers = keepers - {graph.table.numbers[outlier.node] for outlier in outliers}
    number = graph.node(node)
    own = set() if number is None else set(graph.outgoing(number))
    ranked = sorted((-len(own.intersection(graph.outgoing(each))), graph.term(each)) for each in keepers)
    return [name for _, name in ranked]
