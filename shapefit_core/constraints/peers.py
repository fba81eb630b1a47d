"""The unmarked nodes that are like the positives. They are evidence, and never decide what fits."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.constraints.kinds.instance import VAGUE_CLASSES
from shapefit_core.constraints.scope import Scope
from shapefit_core.rdf.vocabulary import RDF

MOST_PEERS = 60

_MOST_READS = 20_000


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
    """Leaves the block quietly if it would read much of a store."""
    try:
        with scope.graph.reading(scope.budget, _MOST_READS):
            yield
    except OutOfBudgetError as stop:
        if stop.cause not in ("reads", "everything"):
            raise
