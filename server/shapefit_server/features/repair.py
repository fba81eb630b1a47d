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
from shapefit_core.editing.difference import changed_sources, replacements_between
from shapefit_core.editing.edit import after
from shapefit_core.editing.repair import Repaired, repairs
from shapefit_core.project.problem import Problem
from shapefit_core.rdf.blanks import is_anonymous
from shapefit_core.rdf.findings import Finding, Position, Replacement
from shapefit_core.rdf.terms import Term, is_blank
from shapefit_core.render.words.repair import repair_title
from shapefit_core.repairing import change
from shapefit_core.repairing.change import Effects, ObstacleError
from shapefit_server.features.action import Action, Repair
from shapefit_server.features.cursor import statement_at
from shapefit_server.features.mark import marking, study_of
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.words import cut, hedged, shape_name
from shapefit_server.workspace import questions
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.runs import effects_in_project
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

_LONGEST_OBSTACLE = 240
#: A mark may declare a prefix, and then all of its file is read again. In a longer text it waits for a click.
_LONGEST_TEXT_TO_MARK = 100_000


class _Outcome(NamedTuple):
    repair: change.Repair
    replacements: tuple[Replacement, ...] = ()
    #: What else its title has to say.
    cautions: tuple[str, ...] = ()


def repair_actions(snapshot: Snapshot, file: str, position: Position, effort: Effort) -> Iterator[Action]:
    """At a statement that marks examples of a shape, or that defines it, if the shape gets one wrong."""
    statement, brief = statement_at(snapshot, file, position), effort.at_most(questions.BRIEF_SECONDS)
    for shape in sorted({triple[0] for triple in statement.triples} if statement else ()):
        if found := _mismatch(snapshot, file, shape, brief):
            study, findings = found
            here = [each for each in findings if each.location and each.location.file == file]
            near = min(here, key=lambda each: _distance(each, position), default=None)
            for action in _offers(snapshot, study, file, Repair(shape), brief):
                yield replace(action, finding=near)


def accepting_actions(
    snapshot: Snapshot, file: str, shape: Term, node: Term, effort: Effort
) -> Iterator[Action]:
    """For a node that fails a shape, and should not."""
    yield from _offers(snapshot, _home(snapshot, file, shape), file, Repair(shape, node), effort)


def repairing(snapshot: Snapshot, file: str, command: Repair, effort: Effort) -> tuple[Replacement, ...]:
    """The likeliest repair."""
    found = None if command.node else _mismatch(snapshot, file, command.shape, effort)
    study = found[0] if found else _home(snapshot, file, command.shape)
    repair, replacements, _ = _outcomes(snapshot, study, file, command, effort.budget())[0]
    if not replacements:
        raise RefusalError(repair.obstacle or "The shape passes its examples already.")
    return replacements


def _offers(snapshot: Snapshot, study: Study, file: str, command: Repair, effort: Effort) -> Iterator[Action]:
    """Editors hide a disabled action, so what stands in the way is a command, which says it in full."""
    prefixes = study.project.prefixes
    is_long = snapshot.document(file).length > _LONGEST_TEXT_TO_MARK
    waits = is_long and command.node is not None and not is_blank(command.node)
    outcomes = _outcomes(snapshot, study, file, command, effort.budget(), with_mark=not waits)
    for repair, replacements, cautions in outcomes[:1] if waits else outcomes:
        if repair.status == "repaired":
            title = f"{_opening(file, command, replacements)}: {repair_title(repair, prefixes)}"
            title = hedged(". ".join([title, *cautions]), study.dataset)
            yield Action(title, command=command) if waits else Action(title, replacements)
        elif repair.status == "unknown":
            opening = "This data is fine: relax" if command.node else "Repair"
            yield Action(f"{opening} {shape_name(command.shape, prefixes)}…", command=command)
        elif repair.status == "impossible":
            opening = f"Cannot accept {prefixes.shorten(command.node)}" if command.node else "Cannot repair"
            yield Action(f"{opening}: {_briefly(study, repair.obstacle)}", command=command)


def _opening(file: str, command: Repair, replacements: tuple[Replacement, ...]) -> str:
    if command.node:
        return "This data is fine"
    files = sorted({each.location.file for each in replacements})
    return (
        "Repair" if files == [file] else f"Repair {listed([PurePath(each).name for each in files], most=3)}"
    )


def _briefly(study: Study, obstacle: str) -> str:
    for source in study.dataset.sources:
        obstacle = obstacle.replace(source.name, PurePath(source.name).name)
    return cut(obstacle, _LONGEST_OBSTACLE)


def _outcomes(
    snapshot: Snapshot, study: Study, file: str, command: Repair, budget: Budget, with_mark: bool = True
) -> list[_Outcome]:
    """The repairs, or else one outcome that says why there is none."""
    try:
        problem, marks = _problem(study, command), _marks(snapshot, file, command) if with_mark else []
    except RefusalError as refusal:
        return [_Outcome(change.Repair(Problem(command.shape, ()), "impossible", obstacle=str(refusal)))]
    # A mark may be in the very statement that the repair changes, so it is made first.
    inside = tuple(each for each in marks if study.dataset.source(each.location.file))
    outside = tuple(each for each in marks if each not in inside)
    cautions = ("A blank node gets no mark",) if command.node and is_blank(command.node) and not marks else ()
    found = [
        _outcome(snapshot, study, each, budget)
        for each in repairs(after(study.project, inside), problem, budget)
    ]
    return [
        _Outcome(each.repair, each.replacements + outside, each.cautions + cautions)
        for each in found
        if each.replacements
    ] or found[:1]


def _outcome(snapshot: Snapshot, study: Study, repaired: Repaired, budget: Budget) -> _Outcome:
    repair, dataset = repaired.repair, repaired.project.dataset
    if repair.status in ("impossible", "unknown"):
        return _Outcome(repair)
    cautions = (
        [] if repaired.project.catalogue.has_constraints(repair.problem.shape) else ["No constraint is left"]
    )
    if study.frame.part != "lone" and repair.changes:
        changed = [new for _, new in changed_sources(study.dataset, dataset)]
        try:
            effects = effects_in_project(snapshot, changed, repair.problem, budget)
        except ObstacleError as error:
            words = repair_title(replace(repair, effects=None), study.project.prefixes)
            obstacle = f"{error} The repair would be: {words}."
            return _Outcome(replace(repair, status="impossible", obstacle=obstacle))
        cautions += [] if effects else ["Other files were not checked"]
        if study.store:
            cautions += [] if repair.effects else ["The store's other nodes were not checked"]
            effects = _together(repair.effects, effects)
        repair = replace(repair, effects=effects)
    return _Outcome(repair, replacements_between(study.dataset, dataset), tuple(cautions))


def _together(in_store: Effects | None, in_files: Effects | None) -> Effects | None:
    """The store's graph holds only some of the project's files."""
    if in_files is None or in_files == Effects():
        return in_store
    known = in_store or Effects()
    failing, passing = {*known.failing, *in_files.failing}, {*known.passing, *in_files.passing}
    class_ = known.class_ if (failing, passing) == (set(known.failing), set(known.passing)) else None
    return Effects(tuple(sorted(failing)), tuple(sorted(passing)), class_, in_files.admitted)


def _problem(study: Study, command: Repair) -> Problem:
    """With the command's node as a positive."""
    (shape, node), project = command, study.project
    name, stated = project.prefixes.shorten, project.annotations.problem(shape)
    if is_blank(shape):
        raise RefusalError("The shape that it fails has no IRI. Give it one, and it can be repaired.")
    if not project.catalogue.has_constraints(shape):
        raise RefusalError(f"{name(shape)} has no constraints to repair.")
    if stated is None and (node is None or shape in project.annotations.names):
        raise RefusalError(f"{name(shape)} has no examples, or a mistake among them.")
    problem = stated or Problem(shape, (), semantics=project.annotations.semantics)
    if node is None:
        return problem
    if project.dataset.data.node(node) is None:
        raise RefusalError(f"{name(node)} is not in the graph that has the examples of {name(shape)}.")
    positives, negatives = sorted({*problem.positives, node}), (n for n in problem.negatives if n != node)
    return replace(problem, positives=tuple(positives), negatives=tuple(negatives))


def _marks(snapshot: Snapshot, file: str, command: Repair) -> list[Replacement]:
    """None for a blank node that has no label, or whose label means nothing where the marks are."""
    if command.node is None or is_anonymous(command.node):
        return []
    try:
        return marking(snapshot, file, command.node, "positive", command.shape)
    except RefusalError:
        if is_blank(command.node):
            return []
        raise


def _home(snapshot: Snapshot, file: str, shape: Term) -> Study:
    """In a graph without the file, the same IRI would be another node."""
    study = study_of(snapshot, file, shape)
    return study if study and study.dataset.source(file) else snapshot.studies[file]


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


def _distance(finding: Finding, position: Position) -> tuple[int, bool]:
    assert finding.location is not None
    _, start, end = finding.location
    return abs(start.line - position.line), not start <= position <= end
