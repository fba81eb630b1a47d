"""Edits that have a shape validate data: a target for a written shape, and the inferred shape of a class.

Each raises `NotEditableError` where the change cannot be written.
"""

from dataclasses import replace

from shapefit_core.common.budget import Budget
from shapefit_core.editing.old_constraints import old_constraints
from shapefit_core.editing.rewrite import NotEditableError, Rewrite, edited, source_named, statements_about
from shapefit_core.inferring.infer import ClassShape
from shapefit_core.project.project import Project
from shapefit_core.rdf.findings import Replacement
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import RDF
from shapefit_core.render.inferred import class_statement
from shapefit_core.shacl.evaluation.assignments import Assignments


def add_target(project: Project, shape: Term, parameter: Term, value: Term) -> tuple[Replacement, ...]:
    """It goes before the first constraint."""
    constraints = old_constraints(project, shape).own
    if not constraints:
        raise NotEditableError(f"{project.prefixes.shorten(shape)} has no constraints yet.")
    if project.dataset.source_of((shape, parameter, value)):
        raise NotEditableError(f"{project.prefixes.shorten(shape)} has this target already.")
    source, statement = statements_about(project.dataset, constraints)[0]
    rewrite = Rewrite(project.dataset, source)
    name = rewrite.namer(statement.prefixes)
    rewrite.add_pair_before(statement, constraints, f"{name(parameter)} {name(value)}")
    return tuple(rewrite.replacements())


def add_class_shape(
    project: Project, inferred: ClassShape, file: str, budget: Budget
) -> tuple[Replacement, ...]:
    """At the end of `file`. Raises `OutOfBudgetError` if there is no time to check it."""
    if not inferred.habits:
        class_ = project.prefixes.shorten(inferred.class_)
        raise NotEditableError(f"The instances of {class_} do not share enough to make a shape.")
    rewrite = Rewrite(project.dataset, source_named(project.dataset, file))
    name = rewrite.namer(rewrite.document.prefixes)
    rewrite.add_statements([class_statement(inferred, name, rewrite.indent(None))], None)
    replacements = tuple(rewrite.replacements())
    after = replace(project, dataset=edited(project.dataset, replacements), known_catalogue=None)
    _check(after, inferred, budget)
    return replacements


def _check(after: Project, inferred: ClassShape, budget: Budget) -> None:
    """As it is written, the shape must fail at the outliers and nowhere else. A store gives a sample."""
    if not after.catalogue.has_constraints(inferred.shape):
        raise NotEditableError("The file has a syntax error where the shape would go. Correct that first.")
    graph, breakers = after.dataset.data, {node for habit in inferred.habits for node in habit.breakers}
    instances = graph.some_subjects(RDF.type, after.classes.subclasses(graph.table.number(inferred.class_)))
    assignments = Assignments(after.catalogue, graph, after.annotations.semantics, budget)
    failing = set(map(graph.term, instances - assignments.upper(inferred.shape, instances)))
    if failing != breakers.intersection(map(graph.term, instances)):
        name = after.prefixes.shorten(inferred.shape)
        raise NotEditableError(f"Once written, {name} would not judge the instances as it should.")
