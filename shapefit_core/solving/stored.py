"""What a store adds to solving. Its replies share no snapshot, so the result is tested once more."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.project.project import Project, with_annotations
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.store.listing import store_of
from shapefit_core.solving.answer import Answer, Reading
from shapefit_core.solving.matches import matching_nodes
from shapefit_core.solving.task import Task

SHARE_BEFORE_VERIFYING = 0.9


def requests_made(graph: Graph) -> int:
    return store_of(graph).client.requests


def reading_of(graph: Graph, requests_before: int, is_verified: bool) -> Reading:
    client = store_of(graph).client
    read_at = client.read_at.strftime("%Y-%m-%dT%H:%M:%SZ") if client.read_at else None
    return Reading(client.endpoint.name, read_at, client.requests - requests_before, is_verified)


def verified(task: Task, answer: Answer, budget: Budget, requests_before: int) -> Answer:
    """With a record of the reading. A result that fares otherwise on fresh reads is taken back."""
    result, is_verified = answer.result, False
    require_life(task.graph, answer.stopped_by, budget)
    if result and result.is_writable and not answer.runaway:
        nodes = task.examples.nodes
        try:
            retest(
                task.project,
                lambda p: matching_nodes(replace(task, project=p), result, budget, nodes),
                budget,
            )
            is_verified = True
        except OutOfBudgetError as stop:
            require_life(task.graph, stop.cause, budget)
            if stop.cause == "changed":
                msf = answer.msf and "unknown"
                answer = Answer(answer.problem, answer.goal, "unknown", msf=msf, stopped_by="changed")
    return replace(answer, reading=reading_of(task.graph, requests_before, is_verified))


def require_life(graph: Graph, stopped_by: str | None, budget: Budget) -> None:
    """Raises `StoreError` if work was stopped by a store that has gone down, so that nothing is written."""
    if stopped_by == "partial":
        with suppress(OutOfBudgetError):
            store_of(graph).client.ping(budget)


def retest(project: Project, test: Callable[[Project], object], budget: Budget) -> None:
    """Raises `OutOfBudgetError`, unless `test` gives on fresh reads what it gives on those that were made."""
    graph = store_of(project.dataset.data)
    watched = graph.over(graph.files)
    with graph.reading(budget):
        if test(_on(project, watched)) != test(_on(project, watched.again())):
            raise OutOfBudgetError("changed")


def _on(project: Project, graph: Graph) -> Project:
    moved = replace(project, dataset=replace(project.dataset, data=graph), known_catalogue=project.catalogue)
    # The annotations would look for every example of every problem in the new graph.
    return with_annotations(moved, project.annotations)
