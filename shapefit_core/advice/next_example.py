"""The unmarked node to ask the user about next."""

from dataclasses import dataclass

from shapefit_core.advice.telling import most_telling
from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.constraints.peers import peers_of
from shapefit_core.fitting.evaluate import holds_at
from shapefit_core.fitting.suggest import most_disputed
from shapefit_core.project.problem import Marked
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.solving.answer import Answer
from shapefit_core.solving.matches import matching_nodes, structure_for
from shapefit_core.solving.task import Task

#: In a graph with more triples than this, only the nodes nearest to the examples are considered.
_MOST_TRIPLES = 60_000
_MOST_NEAR_NODES = 10_000
_MOST_NODES_OF_A_STORE = 300


@dataclass(frozen=True)
class Suggestion:
    """Some fitting holds at `node` and another does not, so either mark leaves a fitting."""

    node: Term
    #: Whether the answer's own shape holds there.
    matches: bool


def next_example(task: Task, answer: Answer, budget: Budget) -> Suggestion | None:
    """None where there is no fitting, no disagreement was found, or `budget` ran out."""
    result = answer.result
    if result is None or result.missed != Marked():
        return None
    try:
        if result.constraints is not None and (disputed := most_telling(task, answer, result)) is not None:
            return Suggestion(
                task.graph.term(disputed), bool(matching_nodes(task, result, budget, [disputed]))
            )
        if result.shape is None or result.constraints:
            return None
        structure = structure_for(task, result, budget)
        node = most_disputed(structure, task.examples, result.shape, _candidates(task, budget), budget)
        if node is None:
            return None
        return Suggestion(task.graph.term(node), bool(holds_at(structure, result.shape, [node], budget)))
    except OutOfBudgetError:
        return None


def _candidates(task: Task, budget: Budget) -> list[int]:
    """The unmarked IRIs, by name. Classes, predicates and shapes count only if an example is one too."""
    graph, project = task.graph, task.project
    shapes = project.annotations.names.union(project.annotations.helpers, project.catalogue.named)
    predicates = () if graph.is_remote else graph.predicates

    def is_vocabulary(node: int) -> bool:
        budget.spend(2)
        term = graph.term(node)
        return term in shapes or term in predicates or project.classes.is_class(node)

    if graph.is_remote:
        peers = peers_of(task.scope, task.examples.positives, task.examples.nodes)
        nodes = _nearest(task, budget, _MOST_NODES_OF_A_STORE).union(peers)
        graph.expect(map(graph.term, nodes))
    else:
        nodes = graph.nodes() if len(graph) <= _MOST_TRIPLES else _nearest(task, budget, _MOST_NEAR_NODES)
    named = [node for node in nodes.difference(task.examples.nodes) if is_iri(graph.term(node))]
    if not any(map(is_vocabulary, task.examples.nodes)):
        named = [node for node in named if not is_vocabulary(node)]
    return sorted(named, key=graph.term)


def _nearest(task: Task, budget: Budget, most: int) -> set[int]:
    graph, found = task.graph, set(task.examples.nodes)
    frontier = set(found)
    while frontier and len(found) < most:
        neighbours: set[int] = set()
        for node in frontier:
            for ends in graph.neighbours(node):
                budget.spend(1 + len(ends) // 8)
                neighbours.update(ends)
        frontier = set(sorted(neighbours - found, key=graph.term)[: most - len(found)])
        found |= frontier
    return found
