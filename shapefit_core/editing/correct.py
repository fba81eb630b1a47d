"""Corrections to the data as edits, each checked in the graph that it leads to."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from shapefit_core.common.budget import Budget
from shapefit_core.editing.edit import count_errors
from shapefit_core.editing.old_constraints import triples_of
from shapefit_core.editing.rewrite import NotEditableError, Rewrites, edited_with_difference, statements_about
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.findings import Replacement
from shapefit_core.rdf.terms import Term
from shapefit_core.repairing.corrections import Addition, Correction, NewValue, corrections
from shapefit_core.repairing.standing import is_right
from shapefit_core.shacl.validation.validation import Validation
from shapefit_core.shacl.validation.violations import Violation


@dataclass(frozen=True)
class Corrected:
    correction: Correction
    replacements: tuple[Replacement, ...]
    #: The shapes that have the node as a negative example, and no longer reject it.
    outdated: tuple[Term, ...] = ()


def corrected(
    project: Project, validation: Validation, violation: Violation, budget: Budget
) -> Iterator[Corrected]:
    """Each ends `violation` and brings no other, but for a placeholder's own. Raises `OutOfBudgetError`."""
    for correction in corrections(project, violation):
        with suppress(NotEditableError):
            replacements = _replacements(project.dataset, correction)
            dataset, difference = edited_with_difference(project.dataset, replacements)
            changed = replace(project, dataset=dataset, known_catalogue=project.catalogue)
            if project.catalogue.is_outdated_by(difference) or count_errors(changed) > count_errors(project):
                continue
            if _is_better(
                validation, validation.updated(dataset.data, difference, budget), violation, correction
            ):
                yield Corrected(
                    correction, replacements, _outdated(project, changed, violation.focus, budget)
                )


def _replacements(dataset: Dataset, correction: Correction) -> tuple[Replacement, ...]:
    rewrites, subject = Rewrites(dataset), correction.subject
    triples = triples_of(dataset.data, subject)
    if isinstance(correction, Addition):
        for source, statement in statements_about(dataset, triples)[:1]:
            name = rewrites[source].namer(statement.prefixes)
            rewrites[source].add_pairs(
                statement, subject, [f"{name(correction.predicate)} {name(correction.value)}"]
            )
        return rewrites.replacements()
    if isinstance(correction, NewValue):
        part, wrong = "object", [(subject, correction.predicate, correction.old)]
    else:
        part, wrong = "predicate", [each for each in triples if each[1] == correction.old]
    for source, statement in statements_about(dataset, wrong):
        text = rewrites[source].namer(statement.prefixes)(correction.new)
        for span in {getattr(written, part) for written in statement.written if written.triple in wrong}:
            rewrites[source].overwrite(statement, span, text)
    return rewrites.replacements()


def _is_better(before: Validation, after: Validation, violation: Violation, correction: Correction) -> bool:
    """Violations are counted and not compared, since an edit renames the anonymous nodes around it."""
    placeholder = isinstance(correction, Addition) and correction.is_placeholder and correction.value
    gained = Counter(
        each.constraint for each in after.violations if placeholder not in (each.focus, each.value)
    )
    gained.subtract(each.constraint for each in before.violations)
    was, is_now = (
        [_gist(each) for each in some.violations].count(_gist(violation)) for some in (before, after)
    )
    return is_now < was and not +gained


def _gist(violation: Violation) -> object:
    cause = violation.cause or violation
    return violation.constraint, cause.constraint, cause.path, cause.value, cause.counted


def _outdated(before: Project, after: Project, node: Term, budget: Budget) -> tuple[Term, ...]:
    return tuple(
        problem.shape
        for problem in before.annotations.problems
        if node in problem.negatives and before.catalogue.has_constraints(problem.shape)
        for alone in [replace(problem, positives=(), negatives=(node,))]
        if is_right(before, alone, budget) and not is_right(after, alone, budget)
    )
