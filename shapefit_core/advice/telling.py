"""The unmarked node that best tells the leading reasons apart."""

from collections.abc import Collection, Mapping

from shapefit_core.constraints.assembly import assembled
from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.peers import peers_of
from shapefit_core.rdf.terms import is_iri
from shapefit_core.solving.answer import Answer, Reason, Result
from shapefit_core.solving.matches import matching_nodes
from shapefit_core.solving.task import Task

_MOST_NODES = 2000


def most_telling(task: Task, answer: Answer, result: Result) -> int | None:
    """It breaks some reason and keeps one of each negative's, so that either mark leaves a fitting.

    Failing that, it is the node that breaks least of what a profile says besides.
    """
    peers = peers_of(task.scope, task.examples.positives, task.examples.nodes, _MOST_NODES)
    nodes = [node for node in peers if is_iri(task.graph.term(node))]
    lists = [reasons for _, reasons in answer.rejections]
    described = [each for each in result.constraints or () if not any(each in reasons for reasons in lists)]
    failing = {reason: _failing(task, reason, nodes) for reasons in (*lists, described) for reason in reasons}
    safe = [node for node in nodes if all(any(node not in failing[r] for r in reasons) for reasons in lists)]
    splits = {node: sum(_split(reasons, failing, node) for reasons in lists) for node in safe}
    if any(splits.values()):
        return max(safe, key=splits.__getitem__)
    broken = {node: sum(node in failing[each] for each in described) for node in safe}
    return min(filter(broken.__getitem__, safe), key=broken.__getitem__, default=None)


def _failing(task: Task, reason: Reason, nodes: Collection[int]) -> set[int]:
    if isinstance(reason, Candidate):
        return task.scope.trial.failing(assembled([reason]), set(nodes))
    return set(nodes) - matching_nodes(task, Result("fitting", reason), task.budget, nodes)


def _split(reasons: tuple[Reason, ...], failing: Mapping[Reason, set[int]], node: int) -> float:
    """The least weight of reasons that a mark rules out. Each reason weighs half as much as the last."""
    sides = [0.0, 0.0]
    for rank, reason in enumerate(reasons):
        sides[node in failing[reason]] += 0.5**rank
    return min(sides)
