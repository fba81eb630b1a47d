"""The unmarked nodes that are like the positives. They are evidence, and never decide what fits."""

from collections.abc import Collection
from functools import reduce

from shapefit_core.constraints.kinds.instance import VAGUE_CLASSES
from shapefit_core.constraints.scope import Scope
from shapefit_core.rdf.vocabulary import RDF

MOST_PEERS = 60


def peers_of(
    scope: Scope, positives: Collection[int], marked: Collection[int], most: int = MOST_PEERS
) -> list[int]:
    """A sample of the instances of the types that all positives state, or else that any does."""
    graph = scope.graph
    types = [
        {type_ for type_ in graph.objects(node, RDF.type) if graph.term(type_) not in VAGUE_CLASSES}
        for node in positives
    ]
    if shared := set.intersection(*types):
        instances = reduce(set.intersection, map(scope.classes.instances, shared))
    else:
        instances = set[int]().union(*map(scope.classes.instances, set.union(*types)))
    instances.difference_update(marked)
    return scope.sampled(instances, most)
