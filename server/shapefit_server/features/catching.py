"""Learning the constraint that would catch an `invalid` file which conforms."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from shapefit_core.checking.cases import UNCAUGHT
from shapefit_core.checking.suites import run_suites
from shapefit_core.common.budget import Budget
from shapefit_core.common.words import listed
from shapefit_core.editing.difference import replacements_of
from shapefit_core.editing.edit import after, spoiled_problems
from shapefit_core.editing.repair_suites import catches, changed_between
from shapefit_core.manifest.manifest import Case
from shapefit_core.rdf.findings import Position, Replacement
from shapefit_server.features.action import Action, Spelling
from shapefit_server.features.diagnostics import findings_of, top_of
from shapefit_server.features.refusal import RefusalError
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.roster import Docket, Roster
from shapefit_server.workspace.runs import errors_of
from shapefit_server.workspace.snapshot import Snapshot


class Catch:
    def spelled(self) -> Spelling:
        return "catch", {}


class Caught(NamedTuple):
    replacements: tuple[Replacement, ...]
    #: The shapes may be in a file that is not on screen.
    message: str


def catching_actions(snapshot: Snapshot, file: str, position: Position, effort: Effort) -> Iterator[Action]:
    cases = list(_invalid_cases(snapshot, file))
    if not cases or position.line > top_of(snapshot.studies[file]).end.line:
        return
    for _, docket, case in cases:
        study = snapshot.study_of_case(docket, case)
        study.validation(effort)
        if finding := next((each for each in findings_of(study) if each.code == UNCAUGHT), None):
            yield Action("Learn the constraint that catches this file", command=Catch(), finding=finding)
            return


def catching(snapshot: Snapshot, file: str, effort: Effort) -> Caught:
    """As `shapefit fit --repair` would: every file and example that is right stays right."""
    budget = effort.budget()
    for roster in dict.fromkeys(roster for roster, _, _ in _invalid_cases(snapshot, file)):
        bases = [replace(each.basis, read=snapshot.read, known_common=None) for each in roster.dockets]
        run = run_suites(bases, lambda: budget)
        if errors := errors_of(snapshot, run):
            at = errors[0].location
            raise RefusalError(f"Correct the mistake in {Path(at.file if at else file).name} first.")
        if budget.has_run_out:
            raise RefusalError("Time ran out before all files were checked. Raise shapefit.timeLimit.")
        obstacle = None
        for mended in catches(run, Path(file), budget):
            repair, changed = mended.repair, changed_between(run, mended.run)
            if repair.status != "repaired":
                obstacle = repair.obstacle
            elif spoiled := _spoiled_in_store(snapshot, roster, replacements_of(changed), budget):
                obstacle = f"The examples of {listed(spoiled)} in the store would no longer pass."
            else:
                shape = run.suites[mended.fault.suite].basis.common.prefixes.shorten(repair.problem.shape)
                files = listed([roster.manifest.short_name(Path(old.name)) for old, _ in changed])
                words = "; ".join(change.words for change in repair.changes)
                return Caught(replacements_of(changed), f"Changed {shape} in {files}: {words}.")
        if obstacle is not None:
            raise RefusalError(f"No constraint was found that catches this file. {obstacle}")
    raise RefusalError("This is no invalid file that conforms, so there is nothing to catch.")


def _spoiled_in_store(
    snapshot: Snapshot, roster: Roster, replacements: tuple[Replacement, ...], budget: Budget
) -> list[str]:
    """The problems that the edit would spoil. A run of the files cannot tell for examples in a store."""
    for study in snapshot.studies.values():
        if study.store and study.store.connection is roster.connection and study.frame.part == "marks":
            project, shapes = study.project, set(study.project.annotations.names)
            spoiled = spoiled_problems(project, after(project, replacements), "", shapes, budget)
            return list(map(project.prefixes.shorten, spoiled))
    return []


def _invalid_cases(snapshot: Snapshot, file: str) -> Iterator[tuple[Roster, Docket, Case]]:
    for roster in snapshot.rosters_for(Path(file)):
        yield from ((roster, docket, case) for docket, case in roster.cases_of(Path(file)) if case.is_invalid)
