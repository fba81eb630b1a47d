"""Ways out of a diagnostic: its own fixes, a missing `fit:data`, and changes that lead to a fitting."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from shapefit_core.editing.annotate import NotEditableError, add_data, restate
from shapefit_core.rdf.files.source import read_source
from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.rdf.vocabulary import FIT
from shapefit_core.render.words.fixes import fix_title
from shapefit_server.features.action import Action
from shapefit_server.features.cursor import problem_at
from shapefit_server.features.diagnostics import absent_examples, findings_with_graphs, place
from shapefit_server.features.proofreading import slips
from shapefit_server.workspace import questions
from shapefit_server.workspace.disk import may_mention
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

#: For the missing examples from the cursor on. Each search looks into every file.
_MOST_WORKSPACE_SEARCHES = 3


def quick_fixes(
    snapshot: Snapshot, file: str, start: Position, end: Position, effort: Effort
) -> Iterator[Action]:
    """For all of the lines from `start` to `end`, since some editors ask at the cursor alone."""
    actions = [
        *_fixes_of_findings(snapshot, file, start, end, effort),
        *_fixes_of_slips(snapshot, file, start, end),
        *_fixes_of_problem(snapshot, file, start, effort),
    ]
    yield from {(action.title, action.replacements): action for action in actions}.values()


def _fixes_of_findings(
    snapshot: Snapshot, file: str, start: Position, end: Position, effort: Effort
) -> Iterator[Action]:
    graphs = [study.file for study in snapshot.studies_holding(file)]
    here = [
        (study, finding)
        for study, finding in findings_with_graphs(snapshot, graphs)
        if (at := place(finding)).file == file and start.line <= at.end.line and at.start.line <= end.line
    ]
    mistakes = [(study, finding) for study, finding in here if finding.code == "annotation"]
    mistakes.sort(key=lambda each: place(each[1]).end < start)
    for study, finding in mistakes[:_MOST_WORKSPACE_SEARCHES]:
        node = absent_examples(study).get(place(finding))
        for relative_path in _files_describing(snapshot, study, node, effort) if node else ():
            with suppress(NotEditableError):
                replacements = add_data(study.project, study.file, relative_path)
                yield Action(f'Add fit:data "{relative_path}"', replacements, finding=finding)
    for _, finding in here:
        yield from (Action(fix.title, fix.replacements, finding=finding) for fix in finding.fixes)


def _fixes_of_slips(snapshot: Snapshot, file: str, start: Position, end: Position) -> Iterator[Action]:
    for slip in slips(snapshot, file):
        if start.line <= place(slip).end.line and place(slip).start.line <= end.line:
            yield from (Action(fix.title, fix.replacements, finding=slip) for fix in slip.fixes)


def _files_describing(snapshot: Snapshot, study: Study, node: Term, effort: Effort) -> Iterator[str]:
    """As they would be written after `fit:data`."""
    home = study.dataset.sources[0].path
    if home is None or not is_iri(node):
        return
    reach = snapshot.reach(home)
    for path, on_disk in sorted(snapshot.disk.items()):
        effort.poll()
        if study.dataset.source(str(path)) or not any(map(path.is_relative_to, reach)):
            continue
        source = snapshot.sources.get(str(path))
        if source is None and may_mention(path, on_disk, node):
            source = read_source(path, str(path))
        if source and any(triple[0] == node and triple[1] not in FIT for triple in source.triples()):
            # On Windows no relative path leads to another drive.
            yield (Path(os.path.relpath(path, home.parent)) if path.drive == home.drive else path).as_posix()


def _fixes_of_problem(snapshot: Snapshot, file: str, position: Position, effort: Effort) -> Iterator[Action]:
    """Each was checked to give a fitting."""
    study, problem = snapshot.studies[file], problem_at(snapshot, file, position)
    brief = effort.at_most(questions.BRIEF_SECONDS)
    answer = questions.standing(study, problem, brief).answer if problem else None
    # With a statement unreadable, the way out is to finish it, and not to drop examples.
    if answer is None or answer.fitting != "none" or not study.dataset.is_complete:
        return
    for fix in questions.fixes(study, answer, brief):
        with suppress(NotEditableError):
            replacements = restate(study.project, answer.problem, fix.problem)
            yield Action(fix_title(fix, study.project.prefixes), replacements)
