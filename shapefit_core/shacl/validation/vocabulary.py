"""A part of the data graph that is there to be looked up, and is not itself validated."""

from collections.abc import Mapping
from dataclasses import dataclass

from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.catalogue import Catalogue


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The graphs that it joins have all of its triples, and share its term table."""

    graph: Graph

    @cached_property
    def nodes(self) -> set[int]:
        return self.graph.nodes()

    def without_own(
        self, focus: Mapping[Term, set[int]], catalogue: Catalogue, joined: Graph
    ) -> dict[Term, set[int]]:
        """A node is no longer its own once the data says more about it, or makes it a target by using it."""
        described, left = joined.subjects_beyond(self.graph), {}
        for shape, nodes in focus.items():
            left[shape] = (nodes - self.nodes) | (nodes & described)
            for kind, predicate in catalogue.definitions[shape].targets:
                if kind == SH.targetObjectsOf:
                    for subject in described:
                        known = self.graph.objects(subject, predicate)
                        left[shape] |= nodes.intersection(joined.objects(subject, predicate)).difference(
                            known
                        )
        return left
