"""The unmarked nodes that are like the positives. They are evidence, and never decide what fits."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from shapefit_core.common.budget import GAPS, OutOfBudgetError
from shapefit_core.constraints.kinds.instance import VAGUE_CLASSES
from shapefit_core.constraints.scope import Scope
from shapefit_core.rdf.vocabulary import RDF

MOST_PEERS = 60

_MOST_READS = 20_000
_SHARE_OF_TIME = 0.25


def peers_of(
    scope: Scope, positives: Collection[int], marked: Collection[int], most: int = MOST_PEERS
) -> list[int]:
    """A sample of the instances of the types that all positives state, or else that any does."""
    graph = scope.graph
    types = [
        {type_ for type_ in graph.objects(node, RDF.type) if graph.term(type_) not in VAGUE_CLASSES}
        for node in positives
    ]
    shared, instances = set.intersection(*types), set[int]()
    with as_evidence(scope):
        each = [
            graph.some_subjects(RDF.type, scope.classes.subclasses(t)) for t in shared or set.union(*types)
        ]
        instances = set.intersection(*each) if shared else instances.union(*each)
    instances.difference_update(marked)
    return scope.sampled(instances, most)


@contextmanager
def as_evidence(scope: Scope) -> Iterator[None]:
    """Leaves the block quietly if it would read much of a store, or if that cannot answer soon."""
    budget = scope.budget
    share = _SHARE_OF_TIME if scope.graph.is_remote else 1
    try:
        with scope.graph.reading(budget, _MOST_READS), budget.within(budget.seconds_left * share):
            yield
    except OutOfBudgetError as stop:
        has_time = stop.cause in ("time", "slow") and budget.seconds_left > 0
        if not has_time and stop.cause not in (*GAPS, "everything"):
            raise
