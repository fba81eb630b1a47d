"""Repairing a written shape: for the examples that it gets wrong, or for a node that it should accept."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from shapefit_core.checking.examples import check_examples
from shapefit_core.checking.words import Wording
from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.common.words import listed
from shapefit_core.editing.difference import replacements_between
from shapefit_core.editing.edit import after
from shapefit_core.editing.repair import repairs
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.findings import Finding, Position, Replacement
from shapefit_core.rdf.terms import Term, is_blank
from shapefit_core.render.words.repair import repair_title
from shapefit_core.repairing import change
from shapefit_server.features.action import Action, Repair
from shapefit_server.features.cursor import statement_at
from shapefit_server.features.mark import marked, study_of
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.words import cut, hedged
from shapefit_server.workspace import questions
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

_LONGEST_OBSTACLE = 240


class _Outcome(NamedTuple):
    repair: change.Repair
    replacements: tuple[Replacement, ...] = ()
    #: What else the title has to say.
    caution: str = ""


def repair_actions(snapshot: Snapshot, file: str, position: Position, effort: Effort) -> Iterator[Action]:
    """At a statement that marks examples of a shape, or that defines it, if the shape gets one wrong."""
    statement = statement_at(snapshot, file, position)
    for shape in sorted({triple[0] for triple in statement.triples} if statement else ()):
        if found := _mismatch(snapshot, file, shape, effort.at_most(questions.BRIEF_SECONDS)):
            study, findings = found
            near = min(findings, key=lambda each: _distance(each, file, position), default=None)
            yield from (replace(each, finding=near) for each in _offers(study, file, Repair(shape), effort))


def accepting_actions(
    snapshot: Snapshot, file: str, shape: Term, node: Term, effort: Effort
) -> Iterator[Action]:
    """For a node that fails a shape, and should not."""
    yield from _offers(_home(snapshot, file, shape), file, Repair(shape, node), effort)


def repairing(snapshot: Snapshot, file: str, command: Repair, effort: Effort) -> tuple[Replacement, ...]:
    """The likeliest repair."""
    found = None if command.node else _mismatch(snapshot, file, command.shape, effort)
    study = found[0] if found else _home(snapshot, file, command.shape)
    repair, replacements, _ = next(_outcomes(study, command, effort.budget()))
    if not replacements:
        raise RefusalError(repair.obstacle or "The shape passes its examples already.")
    return replacements


def _offers(study: Study, file: str, command: Repair, effort: Effort) -> Iterator[Action]:
    """Editors hide a disabled action, so what stands in the way is a command, which says it in full."""
    prefixes = study.project.prefixes
    for repair, replacements, caution in _outcomes(
        study, command, effort.at_most(questions.BRIEF_SECONDS).budget()
    ):
        if repair.status == "repaired":
            title = f"{_opening(file, command, replacements)}: {repair_title(repair, prefixes)}{caution}"
            yield Action(hedged(title, study.dataset), replacements)
        elif repair.status == "unknown":
            opening = "This data is fine: relax" if command.node else "Repair"
            yield Action(f"{opening} {prefixes.shorten(command.shape)}…", command=command)
        elif repair.status == "impossible":
            opening = f"Cannot accept {prefixes.shorten(command.node)}" if command.node else "Cannot repair"
            yield Action(f"{opening}: {_briefly(study, repair.obstacle)}", command=command)


def _briefly(study: Study, obstacle: str) -> str:
    for source in study.dataset.sources:
        obstacle = obstacle.replace(source.name, PurePath(source.name).name)
    return cut(obstacle, _LONGEST_OBSTACLE)


def _opening(file: str, command: Repair, replacements: tuple[Replacement, ...]) -> str:
    if command.node:
        return "This data is fine"
    files = sorted({each.location.file for each in replacements})
    return (
        "Repair" if files == [file] else f"Repair {listed([PurePath(each).name for each in files], most=3)}"
    )


def _outcomes(study: Study, command: Repair, budget: Budget) -> Iterator[_Outcome]:
    """At least one."""
    try:
        project, problem, is_marked = _with_positive(study, command)
    except RefusalError as refusal:
        yield _Outcome(change.Repair(Problem(command.shape, ()), "impossible", obstacle=str(refusal)))
        return
    for repaired in repairs(project, problem, budget):
        if repaired.repair.status in ("impossible", "unknown"):
            yield _Outcome(repaired.repair)
            continue
        caution = ". No constraint is left" * (not repaired.project.catalogue.has_constraints(problem.shape))
        caution += ". A blank node gets no mark" * (not is_marked)
        yield _Outcome(
            repaired.repair, replacements_between(study.dataset, repaired.project.dataset), caution
        )


def _with_positive(study: Study, command: Repair) -> tuple[Project, Problem, bool]:
    """The graph and the problem once the command's node is an example, and whether a mark says so."""
    (shape, node), project, is_marked = command, study.project, True
    name = project.prefixes.shorten(shape)
    if is_blank(shape):
        raise RefusalError("The shape that it fails has no IRI. Give it one, and it can be repaired.")
    if not project.catalogue.has_constraints(shape):
        raise RefusalError(f"{name} has no constraints to repair.")
    if node and project.dataset.data.node(node) is None:
        raise RefusalError(
            f"{project.prefixes.shorten(node)} is not in the graph that has the examples of {name}."
        )
    try:
        project = after(project, tuple(marked(study, shape, node, "positive"))) if node else project
    except RefusalError:
        if not (node and is_blank(node)):
            raise
        is_marked = False
    problem = project.annotations.problem(shape)
    if problem is None and (is_marked or shape in project.annotations.names):
        raise RefusalError(f"{name} has no examples, or a mistake among them.")
    problem = problem or Problem(shape, (), semantics=project.annotations.semantics)
    if node and not is_marked:
        problem = replace(problem, positives=(*problem.positives, node))
    return project, problem, is_marked


def _home(snapshot: Snapshot, file: str, shape: Term) -> Study:
    return study_of(snapshot, file, shape) or snapshot.studies[file]


def _mismatch(
    snapshot: Snapshot, file: str, shape: Term, effort: Effort
) -> tuple[Study, list[Finding]] | None:
    """The first graph in which the shape gets an example wrong, and what is said of that."""
    for study in snapshot.studies_holding(file):
        problem = study.project.annotations.problem(shape)
        if problem and study.project.catalogue.has_constraints(shape):
            with suppress(OutOfBudgetError):
                result = questions.standing(study, problem).examples
                result = result or check_examples(study.project, problem, effort.budget())
                if result.fails:
                    findings = Wording(study.dataset).examples(result)
                    return study, [each for each in findings if each.code == "example-mismatch"]
    return None


def _distance(finding: Finding, file: str, position: Position) -> tuple[bool, int, bool]:
    at = finding.location
    if at is None or at.file != file:
        return True, 0, True
    return False, abs(at.start.line - position.line), not at.start <= position <= at.end
