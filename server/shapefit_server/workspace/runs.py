"""What a change to its shapes would do to all files of a `shapefit.toml`, where that is quick to find."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from shapefit_core.checking.suites import Run, run_suites
from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.editing.repair_suites import effects_on
from shapefit_core.project.problem import Problem
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Finding
from shapefit_core.repairing.change import Effects
from shapefit_server.workspace.snapshot import Snapshot

#: No budget stops the reading of files, and a menu is waiting.
_MOST_BYTES = 512 << 10


def effects_in_project(
    snapshot: Snapshot, changed: Sequence[Source], problem: Problem, budget: Budget
) -> Effects | None:
    """None if the project is large, has a mistake, or time runs out. Raises `ObstacleError`."""
    dockets = [each for each in snapshot.dockets if any(each.dataset.source(new.name) for new in changed)]
    if sum(snapshot.size_of(case) for each in dockets for case in each.basis.suite.cases) <= _MOST_BYTES:
        with suppress(OutOfBudgetError):
            bases = [replace(each.basis, read=snapshot.read, known_common=None) for each in dockets]
            run = run_suites(bases, lambda: budget)
            budget.check()
            if dockets and not errors_of(snapshot, run):
                return effects_on(run, changed, problem, budget)
    return None


def errors_of(snapshot: Snapshot, run: Run) -> list[Finding]:
    """Where a store is read, it is no mistake that an example is in none of the files."""
    with_store = [roster.manifest.file for roster in snapshot.rosters.values() if roster.connection]
    homeless = {
        notice
        for suite in run.suites
        if suite.basis.manifest.file in with_store
        for notice in suite.notices
        if notice.code == "annotation" and notice not in suite.basis.annotations.findings
    }
    return [error for error in run.errors if error not in homeless]
