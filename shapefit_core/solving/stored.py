"""What a store adds to solving. Its replies share no snapshot, so the result is tested once more."""

from dataclasses import replace

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.solving.answer import Answer, Reading, Result
from shapefit_core.solving.matches import matching_nodes
from shapefit_core.solving.task import Task


def requests_made(graph: Graph) -> int:
    assert isinstance(graph, StoreGraph)
    return graph.client.requests


def verified(task: Task, answer: Answer, budget: Budget, requests_before: int) -> Answer:
    """With a record of the reading. A result that fares otherwise on fresh reads is taken back."""
    graph, is_verified = task.graph, False
    assert isinstance(graph, StoreGraph)
    if answer.result and answer.result.is_writable and not answer.runaway:
        try:
            with graph.reading(budget):
                watched = graph.over(graph.files)
                before = _accepted(task, watched, answer.result, budget)
                is_verified = before == _accepted(task, watched.again(), answer.result, budget)
        except OutOfBudgetError:
            pass
        else:
            if not is_verified:
                msf = answer.msf and "unknown"
                answer = Answer(answer.problem, answer.goal, "unknown", msf=msf, stopped_by="changed")
    client = graph.client
    read_at = client.read_at.strftime("%Y-%m-%dT%H:%M:%SZ") if client.read_at else None
    reading = Reading(client.endpoint.name, read_at, client.requests - requests_before, is_verified)
    return replace(answer, reading=reading)


def _accepted(task: Task, graph: Graph, result: Result, budget: Budget) -> set[int]:
    dataset = replace(task.project.dataset, data=graph)
    project = replace(task.project, dataset=dataset, known_catalogue=task.project.catalogue)
    # The annotations would look for every example of every problem in the new graph.
    vars(project)["annotations"] = task.project.annotations
    task = replace(task, project=project)
    return matching_nodes(task, result, budget, task.examples.nodes)
