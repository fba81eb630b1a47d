"""The edit that puts a result into the user's file, checked in the graph that it leads to."""

from dataclasses import dataclass, replace

from shapefit_core.checking.examples import passes_examples
from shapefit_core.common.budget import Budget, Cause, OutOfBudgetError
from shapefit_core.common.words import listed
from shapefit_core.editing.annotate import set_language
from shapefit_core.editing.old_constraints import (
    OldConstraints,
    have_same_constraints,
    kept_words,
    old_constraints,
    triples_of,
)
from shapefit_core.editing.rewrite import NotEditableError, Rewrites, edited_with_difference, statements_about
from shapefit_core.fitting.shape import Shape
from shapefit_core.project.problem import Marked, Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Replacement
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.turtle.statement import Statement
from shapefit_core.rdf.vocabulary import FIT, RDF, SH
from shapefit_core.render.turtle.document import helper_names
from shapefit_core.render.turtle.shacl import define, shape_statement
from shapefit_core.render.words.notes import implicit_target_warning
from shapefit_core.render.words.verdict import STOPS, misses
from shapefit_core.repairing.standing import is_right
from shapefit_core.solving.answer import Answer, Result

_MARKS = (FIT.positive, FIT.negative)


@dataclass(frozen=True)
class Edit:
    """There are no replacements where the shape is already written so."""

    replacements: tuple[Replacement, ...]
    #: After the edit.
    project: Project
    #: To be shown before the edit is made.
    warning: str | None = None


@dataclass(frozen=True)
class Refusal:
    reason: str
    #: Nothing is wrong but that the shape has constraints already.
    needs_replace: bool = False
    #: Why the edit could not be checked.
    stopped_by: Cause | None = None


def is_written(project: Project, shape: Term) -> bool:
    return project.catalogue.has_constraints(shape)


def shape_edit(project: Project, answer: Answer, budget: Budget, replace: bool = False) -> Edit | Refusal:
    """Constraints that are there already are replaced only with `replace`."""
    shape = answer.problem.shape
    try:
        result = _writable_result(project, answer)
        replacements = _replacements(project, shape, result)
        changed = after(project, replacements)
        if shape in project.catalogue and have_same_constraints(project, changed, shape):
            return Edit((), project)
        if is_written(project, shape) and not replace:
            return Refusal(f"{project.prefixes.shorten(shape)} already has constraints.", needs_replace=True)
        with project.dataset.data.reading(budget):
            _check(project, changed, answer.problem, budget)
        if answer.reading and not answer.reading.verified:
            from shapefit_core.solving.stored import retest

            retest(changed, lambda each: passes_examples(each, answer.problem, budget), budget)
    except NotEditableError as error:
        return Refusal(str(error))
    except OutOfBudgetError as stop:
        return Refusal(f"{STOPS[stop.cause]} before the edit could be checked.", stopped_by=stop.cause)
    return Edit(replacements, changed, implicit_target_warning(project, shape))


def with_language(project: Project, edit: Edit | Refusal, problem: Problem) -> Edit | Refusal:
    """A shape that was learned in another language than its files state brings that language along."""
    unflagged = replace(project, language=None) if project.language else project
    stated = unflagged.annotations.problem(problem.shape)
    if (
        isinstance(edit, Refusal)
        or not edit.replacements
        or not stated
        or stated.language == problem.language
    ):
        return edit
    try:
        replacements = (*set_language(project, stated, problem.language), *edit.replacements)
    except NotEditableError as error:
        return Refusal(str(error))
    return replace(edit, replacements=replacements, project=after(project, replacements))


def _writable_result(project: Project, answer: Answer) -> Result:
    result, shape = answer.result, answer.problem.shape
    if result is None:
        raise NotEditableError("There is no shape to write.")
    if not result.is_writable:
        raise NotEditableError(f"With {result.node_count:,} nodes, the shape is too large to write out.")
    if result.missed != Marked():
        wrong = misses(result.missed, project.prefixes)
        raise NotEditableError(f"A written shape must pass its examples, and this one {wrong}.")
    if result.kind == "recursive" and answer.problem.semantics != "supported":
        raise NotEditableError(
            'This shape needs the supported semantics. Add <> fit:semantics "supported" first.'
        )
    if any(triple[1] == SH.path for triple in triples_of(project.dataset.shapes, shape)):
        name = project.prefixes.shorten(shape)
        raise NotEditableError(
            f"{name} has an sh:path, but what is learned is a node shape. Use another name."
        )
    return result


def _replacements(project: Project, shape: Term, result: Result) -> tuple[Replacement, ...]:
    """The constraints go where the old ones are, or where the shape is declared, or after its examples."""
    dataset, old = project.dataset, old_constraints(project, shape)
    declared = [
        triple for triple in triples_of(dataset.shapes, shape) if triple[1:] == (RDF.type, SH.NodeShape)
    ]
    with_constraints = statements_about(dataset, old.own)
    source, home = (
        with_constraints or statements_about(dataset, declared) or [_last_example(dataset, shape)]
    )[0]

    rewrites = Rewrites(dataset)
    comments = [line for _, statement in with_constraints for line in kept_words(statement, old)]
    comments += _remove_parts(dataset, old, rewrites)
    for other_source, statement in with_constraints[1:]:
        rewrites[other_source].change(statement, shape, old.own.__contains__)

    rewrite = rewrites[source]
    name, indent = rewrite.namer(home.prefixes), rewrite.indent(home)
    definition = define(
        shape, result, helper_names(project, shape, old.parts), name, indent, dataset.data.aliases
    )
    pairs = list(definition.constraints)
    if old.own or declared:
        if not pairs and (comments or not declared):
            pairs = [f"a {name(SH.NodeShape)}"]
        rewrite.change(home, shape, old.own.__contains__, _with_comments(pairs, comments))
        rewrite.add_statements(definition.helpers, home)
    else:
        statements = [shape_statement(shape, pairs, name, indent), *definition.helpers]
        rewrite.add_statements(_with_comments(statements, comments), home)
    return rewrites.replacements()


def tree_replacements(project: Project, shape: Term, tree: Shape) -> tuple[Replacement, ...]:
    """Give a written shape the constraints of `tree` besides those that it has."""
    source, home = statements_about(project.dataset, triples_of(project.dataset.shapes, shape))[-1]
    rewrite = Rewrites(project.dataset)[source]
    names = helper_names(project, shape, ())
    name, aliases = rewrite.namer(home.prefixes), project.dataset.data.aliases
    definition = define(shape, Result("fitting", tree), names, name, rewrite.indent(home), aliases)
    rewrite.add_pairs(home, shape, definition.constraints)
    rewrite.add_statements(definition.helpers, home)
    return tuple(rewrite.replacements())


def _last_example(dataset: Dataset, shape: Term) -> tuple[Source, Statement]:
    """The last statement that marks an example, in the first file that marks a positive one."""
    marks = [triple for triple in triples_of(dataset.annotations, shape) if triple[1] in _MARKS]
    positives = [triple for triple in marks if triple[1] == FIT.positive]
    source = next(source for source in dataset.sources if any(map(source.states, positives)))
    return statements_about(replace(dataset, sources=(source,)), marks)[-1]


def _remove_parts(dataset: Dataset, old: OldConstraints, rewrites: Rewrites) -> list[str]:
    """Remove the statements about helpers and labelled blank nodes, and return the words to keep."""
    comments: list[str] = []
    graphs = (dataset.shapes, dataset.annotations)
    triples = [triple for part in old.parts for graph in graphs for triple in triples_of(graph, part)]
    for source, statement in statements_about(dataset, triples):
        subject = min(statement.written, key=lambda written: written.subject.start).triple[0]
        if subject in old.parts:
            rewrites[source].change(statement, subject, lambda _: True)
            comments += kept_words(statement, old)
    return comments


def _with_comments(texts: list[str], comments: list[str]) -> list[str]:
    return ["\n".join([*comments, texts[0]]), *texts[1:]] if texts else []


def after(project: Project, replacements: tuple[Replacement, ...]) -> Project:
    dataset, difference = edited_with_difference(project.dataset, replacements)
    return replace(
        project, dataset=dataset, known_catalogue=project.catalogue.updated(dataset.shapes, difference)
    )


def _check(before: Project, changed: Project, problem: Problem, budget: Budget) -> None:
    name, shape = before.prefixes.shorten, problem.shape
    if count_errors(changed) > count_errors(before):
        raise NotEditableError("The way this file is written leaves no safe place for the shape.")
    if not passes_examples(changed, problem, budget):
        raise NotEditableError(f"Once written, {name(shape)} would not pass its examples.")
    if spoiled := spoiled_problems(
        before, changed, shape, {shape} | before.annotations.helpers_of(shape), budget
    ):
        raise NotEditableError(
            f"With this shape, the examples of {listed(spoiled, name=name)} would no longer pass."
        )


def spoiled_problems(
    before: Project, changed: Project, own: Term, shapes: set[Term], budget: Budget
) -> list[Term]:
    """The problems but `own` that get an example wrong only since `shapes` were changed."""
    referring = before.catalogue.referring_to(shapes)
    return [
        other.shape
        for other in before.annotations.problems
        # Where assignments are chosen, a shape can also matter to those that do not refer to it.
        if other.shape != own and (other.shape in referring or other.semantics != "well-founded")
        if is_written(before, other.shape)
        and not is_right(changed, other, budget)
        and is_right(before, other, budget)
    ]


def count_errors(project: Project) -> int:
    """Of syntax, and in shapes."""
    ill_formed = sum(mistake.code == "ill-formed" for mistake in project.catalogue.mistakes)
    return ill_formed + sum(len(source.errors) for source in project.dataset.sources)
