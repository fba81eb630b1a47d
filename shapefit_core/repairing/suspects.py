"""Which node of an invalid file is wrong, and for which shape: the one with the likeliest reason."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from shapefit_core.checking.suites import SuiteResult
from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.place import Leg, price_of_novelty
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.repairing.change import ObstacleError
from shapefit_core.repairing.faults import Fault
from shapefit_core.repairing.side_by_side import SideBySide
from shapefit_core.repairing.tightening import task_for
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.validation.targets import all_focus_nodes
from shapefit_core.solving.likeliest import reason_search
from shapefit_core.solving.task import Task

_Nodes = dict[Term, set[Term]]

#: The cheapest reasons are found first, while showing that there is none can take long.
_WORK_FOR_A_SEARCH = 200_000


def suspects(
    suite: SuiteResult, fault: Fault, graph: Project, budget: Budget, only: Term | None = None
) -> tuple[Project, list[Problem]]:
    """Problems with one negative each, the likeliest first, and their graph. Raises `ObstacleError`."""
    suspect = {fault.shape: {fault.node}} if fault.node else _focus_nodes(suite, graph, budget)
    suspect = {shape: nodes for shape, nodes in suspect.items() if only in (None, shape)}
    if not suspect:
        raise ObstacleError("No shape with an IRI has a focus node in it, so a target is what is missing.")
    trusted = list(_trusted(suite, budget))
    together = SideBySide(suite.basis, list(dict.fromkeys([graph, *(each for each, _ in trusted)])))
    # A profile may have a shape for each requirement, and so dozens that have the same focus nodes.
    alike: dict[Problem, list[Problem]] = {}
    for shape, nodes in sorted(suspect.items()):
        stated = suite.basis.annotations.problem(shape) or Problem(
            shape, (), semantics=graph.annotations.semantics
        )
        positives = (
            together.term(each, node) for each, its in trusted for node in sorted(its.get(shape, ()))
        )
        negatives = [together.term(graph, node) for node in sorted(nodes)]
        problem = replace(
            stated,
            positives=_holding(
                together.project, stated, (p for p in positives if p not in negatives), budget
            ),
            negatives=_holding(together.project, stated, negatives, budget),
            ignored=stated.ignored | together.namesakes,
        )
        if problem.positives and problem.negatives:
            alike.setdefault(replace(problem, shape=""), []).append(problem)
    ranked: list[tuple[float, Problem]] = []
    for count, problems in enumerate(alike.values()):
        tasks = [task_for(Task(together.project, each, budget), each.negatives) for each in problems]
        with budget.within(budget.seconds_left / 2 / (len(alike) - count)):
            ranked += _priced(problems, tasks)
    if not ranked:
        raise ObstacleError(
            "No valid file has a node for the same shapes, so there is nothing to compare it with."
        )
    ranked.sort(key=lambda each: (round(each[0], 6), each[1].shape))
    return together.project, [problem for _, problem in ranked]


def _trusted(suite: SuiteResult, budget: Budget) -> Iterator[tuple[Project, _Nodes]]:
    """The focus nodes of the data files, and the nodes that are marked as positive."""
    for case in suite.cases:
        if case.report and not case.case.is_invalid:
            yield case.report.project, _focus_nodes(suite, case.report.project, budget)
    for report in (*(case.report for case in suite.cases if case.report), *suite.marks):
        for result in report.examples:
            yield report.project, {result.problem.shape: set(result.problem.positives)}


def _focus_nodes(suite: SuiteResult, project: Project, budget: Budget) -> _Nodes:
    catalogue, graph = suite.basis.common.catalogue, project.dataset.data
    targeted = (each for each in catalogue.definitions.values() if each.is_targeted and is_iri(each.shape))
    focus = {each.shape: all_focus_nodes(each, graph, project.classes, budget) for each in targeted}
    if project.vocabulary:
        focus = project.vocabulary.without_own(focus, catalogue, graph)
    return {shape: set(map(graph.term, nodes)) for shape, nodes in focus.items() if nodes}


def _holding(project: Project, problem: Problem, terms: Iterable[Term], budget: Budget) -> tuple[Term, ...]:
    graph = project.dataset.data
    nodes = list(dict.fromkeys(map(graph.table.number, terms)))
    holding = Assignments(project.catalogue, graph, problem.semantics, budget).upper(problem.shape, nodes)
    return tuple(graph.term(node) for node in nodes if node in holding)


def _priced(problems: Sequence[Problem], tasks: Sequence[Task]) -> Iterator[tuple[float, Problem]]:
    """One search serves all, since they differ only in the paths that their shapes have already.

    A node without a reason comes last. A tree may still tell it from the positives.
    """
    first, legs = tasks[0], tuple(dict.fromkeys(leg for task in tasks for leg in task.written_legs))
    search = reason_search(replace(first, written_legs=legs))
    with suppress(OutOfBudgetError), first.budget.turn(_WORK_FOR_A_SEARCH):
        search.run()
    for problem, task in zip(problems, tasks, strict=True):
        for node, reasons in search.reasons.items():
            prices = (r.price - _novelty(r, legs) + _novelty(r, task.written_legs) for r in reasons)
            yield min(prices, default=math.inf), replace(problem, negatives=(first.graph.term(node),))


def _novelty(reason: Candidate, written: Sequence[Leg]) -> float:
    return price_of_novelty(reason.place, written, reason.test.about == "property")
