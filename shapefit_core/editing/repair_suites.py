"""Repair the shapes of a manifest, with its valid and invalid files as the examples.

A repair is offered only after every `[[check]]` was run with it, and nothing that was right went wrong.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from shapefit_core.checking.suites import Run, run_suites
from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.common.words import listed
from shapefit_core.editing.difference import changed_sources
from shapefit_core.editing.repair import repairs
from shapefit_core.manifest.basis import Basis
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.terms import Term
from shapefit_core.render.words.verdict import STOPS
from shapefit_core.repairing.change import Effects, ObstacleError, Repair
from shapefit_core.repairing.faults import Fault, faults_in
from shapefit_core.repairing.suspects import suspects

#: How many of an invalid file's nodes are tried as its negative.
_MOST_SUSPECTS = 4


@dataclass(frozen=True)
class Mended:
    """The shape of `repair.problem` is empty where no repair was found for an invalid file."""

    fault: Fault
    repair: Repair
    #: With the repair made, if there is one.
    run: Run


def repair_all(run: Run, seconds: float, only: Term | None = None) -> Iterator[Mended]:
    """One for each file and shape that is wrong, building on those before. Each has `seconds`."""
    tried: set[Fault] = set()
    while fault := next((f for f in faults_in(run) if f not in tried and _concerns(f, only)), None):
        tried.update(_mended_with(fault, run))
        mended = next(mendings(run, fault, Budget(seconds), only))
        run = mended.run
        yield mended


def catches(run: Run, path: Path, budget: Budget) -> Iterator[Mended]:
    """The ways to catch the invalid file at `path`, or why there is none. Nothing if it fails already."""
    names = {case.name for case in run.cases if case.case.is_invalid and case.case.files[0].path == path}
    for fault in islice((f for f in faults_in(run) if f.kind == "invalid" and f.file in names), 1):
        yield from mendings(run, fault, budget)


def mendings(run: Run, fault: Fault, budget: Budget, only: Term | None = None) -> Iterator[Mended]:
    """At least one outcome. The likeliest repair comes first."""
    failed = Repair(Problem(fault.shape, ()), "impossible")
    is_mended = False
    try:
        for repair, changed in _proposals(run, fault, budget, only):
            if repair.status == "repaired":
                try:
                    yield _checked(
                        run, Mended(fault, replace(repair, effects=None), _with(run, changed, budget)), budget
                    )
                    is_mended = True
                except ObstacleError as error:
                    failed = replace(failed, obstacle=failed.obstacle or str(error))
            elif repair.status == "unknown" or not failed.obstacle:
                status = "unknown" if repair.status == "unknown" else failed.status
                failed = replace(failed, status=status, obstacle=repair.obstacle)
    except ObstacleError as error:
        failed = replace(failed, obstacle=str(error))
    except OutOfBudgetError as stop:
        failed = replace(failed, status="unknown", obstacle=f"{STOPS[stop.cause]} before a repair was found.")
    if not is_mended:
        yield Mended(fault, failed, run)


def effects_on(run: Run, changed: Sequence[Source], problem: Problem, budget: Budget) -> Effects:
    """Of a repair that was found in one graph. Raises `ObstacleError` if it gets a mark wrong elsewhere."""
    before, after = faults_in(run), faults_in(_with(run, changed, budget))
    new, gone = [f for f in after if f not in before], [f for f in before if f not in after]
    if mark := next((each for each in new if each.kind == "mark"), None):
        name, outcome = after[mark].prefixes.shorten, "pass" if mark.is_accepted else "fail"
        raise ObstacleError(
            f"In {mark.file}, the example {name(mark.node)} would {outcome} {name(mark.shape)}."
        )
    examples = {*problem.positives, *problem.negatives}
    failing, passing = (
        tuple(sorted({each.node for each in some if each.kind == "data"} - examples)) for some in (new, gone)
    )
    admitted = {Path(each.file).name for each in new if each.kind == "invalid"}
    return Effects(failing, passing, admitted=tuple(sorted(admitted)))


def changed_between(before: Run, after: Run) -> list[tuple[Source, Source]]:
    """The files of shapes that differ, each once."""
    pairs = zip(before.suites, after.suites, strict=True)
    changed = (
        pair
        for old, new in pairs
        for pair in changed_sources(old.basis.common.dataset, new.basis.common.dataset)
    )
    return list({old.path: (old, new) for old, new in changed}.values())


def _concerns(fault: Fault, only: Term | None) -> bool:
    return only in (None, fault.shape) or fault.kind == "invalid"


def _mended_with(fault: Fault, run: Run) -> list[Fault]:
    """A shape is relaxed for all nodes of a file at once."""
    if fault.is_accepted:
        return [fault]
    return [each for each in faults_in(run) if each._replace(node="") == fault._replace(node="")]


def _proposals(
    run: Run, fault: Fault, budget: Budget, only: Term | None
) -> Iterator[tuple[Repair, list[Source]]]:
    suite, graph = run.suites[fault.suite], faults_in(run)[fault]
    if fault.is_accepted:
        project, problems = suspects(suite, fault, graph, budget, only)
    else:
        project, problems = _relaxing(suite.basis, graph, _mended_with(fault, run))
    for problem in problems[:_MOST_SUSPECTS]:
        for repaired in repairs(project, problem, budget):
            changed = [new for _, new in changed_sources(project.dataset, repaired.project.dataset)]
            if any(suite.basis.common.dataset.source(each.name) is None for each in changed):
                raise ObstacleError("The shape is in a data file. Name that file on the command line.")
            yield repaired.repair, changed


def _relaxing(basis: Basis, graph: Project, faults: Sequence[Fault]) -> tuple[Project, list[Problem]]:
    shape, nodes = faults[0].shape, tuple(fault.node for fault in faults)
    if not shape:
        raise ObstacleError("The shape that it fails has no IRI. Give it one, and it can be repaired.")
    # A mark asks that the shape holds in full, whatever `fail-on` lets pass.
    tolerated = basis.suite.tolerated if faults[0].kind == "data" else frozenset()
    problem = Problem(shape, nodes, semantics=graph.annotations.semantics)
    return replace(graph, tolerated=tolerated, known_catalogue=None), [problem]


def _with(run: Run, changed: Sequence[Source], budget: Budget) -> Run:
    """Run again, with no file read anew. Raises `OutOfBudgetError`."""
    known = {s.path: s for suite in run.suites for s in suite.basis.common.dataset.sources}
    known |= {s.path: s for each in run.cases if each.report for s in each.report.project.dataset.sources}
    known |= {source.path: source for source in changed}

    def reusing(basis: Basis) -> Basis:
        read = basis.read
        return replace(basis, read=lambda path, name: known.get(path) or read(path, name))

    after = run_suites([reusing(suite.basis) for suite in run.suites], lambda: budget)
    budget.check()
    return after


def _checked(before: Run, mended: Mended, budget: Budget) -> Mended:
    """Invalid files that a relaxed shape lets in are caught in another way. Raises `ObstacleError`."""
    allowed = faults_in(before).keys() - _mended_with(mended.fault, before)
    words = listed([f'"{change.words}"' for change in mended.repair.changes], most=3)
    if {each.message for each in mended.run.errors} - {each.message for each in before.errors}:
        raise ObstacleError(f"{words} would make the shapes of another [[check]] ill-formed.")
    while fault := next((each for each in faults_in(mended.run) if each not in allowed), None):
        may_catch = fault.is_accepted and not mended.fault.is_accepted
        caught = next(mendings(mended.run, fault, budget)) if may_catch else None
        if caught and caught.repair.status == "unknown":
            budget.check()
        if caught is None or caught.repair.status != "repaired":
            outcome = "pass" if fault.is_accepted else "fail"
            raise ObstacleError(f"With {words}, {fault.file} would {outcome}.")
        repair = replace(mended.repair, changes=mended.repair.changes + caught.repair.changes)
        mended = Mended(mended.fault, repair, caught.run)
    return mended
