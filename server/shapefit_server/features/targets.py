"""Which shapes target a node, and giving a written shape a target so that it validates the data."""

from collections.abc import Iterator
from contextlib import suppress

from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.editing.rewrite import NotEditableError
from shapefit_core.editing.targeting import add_target
from shapefit_core.project.project import Project
from shapefit_core.rdf.findings import Position, Replacement
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.render.words.fixes import target_title
from shapefit_core.shacl.validation.targets import focus_nodes_among, selected_nodes
from shapefit_server.features.action import Action, AddTarget
from shapefit_server.features.cursor import problem_at
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.words import hedged
from shapefit_server.workspace import questions
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study


def shapes_that_target(project: Project, term: Term, effort: Effort | None = None) -> list[Term]:
    """Those that have an IRI. Targets in SPARQL count as far as `effort` goes."""
    graph, node = project.dataset.data, project.dataset.data.node(term)
    if node is None:
        return []
    named = [each for shape, each in project.catalogue.definitions.items() if is_iri(shape)]
    found = {each.shape for each in named if focus_nodes_among({node}, each, graph, project.classes)}
    if effort:
        budget = effort.budget()
        with suppress(OutOfBudgetError):
            found.update(each.shape for each in named if node in selected_nodes(each, graph, budget, {}))
    return sorted(found)


def target_actions(snapshot: Snapshot, file: str, position: Position, effort: Effort) -> Iterator[Action]:
    study, problem = snapshot.studies[file], problem_at(snapshot, file, position)
    if problem is None or not study.project.catalogue.has_constraints(problem.shape):
        return
    for target in questions.targets(study, problem, None, effort.at_most(questions.BRIEF_SECONDS)):
        title = hedged(target_title(target, study.project.prefixes), study.dataset)
        with suppress(RefusalError):
            yield Action(title, targeting(study, AddTarget(problem.shape, target.parameter, target.value)))


def targeting(study: Study, command: AddTarget) -> tuple[Replacement, ...]:
    try:
        return add_target(study.project, *command)
    except NotEditableError as error:
        raise RefusalError(str(error)) from None
