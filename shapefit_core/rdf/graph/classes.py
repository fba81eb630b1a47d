"""Classes as `sh:class` has them: `rdf:type`, then any number of `rdfs:subClassOf`."""

from collections.abc import Callable, Sequence

from shapefit_core.rdf.graph.adjacency import Edges
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.vocabulary import OWL, RDF, RDFS


class Classes:
    """Reads `graph` on demand and remembers the answers. Every class is its own superclass."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._types = graph.neighbours_by(RDF.type)
        self._above: dict[Sequence[int], frozenset[int]] = {}

    def of(self, node: int) -> frozenset[int]:
        """The classes of `node`. Nodes with the same types share one set."""
        return self._superclasses_of_any(self._types[node])

    def superclasses(self, class_: int) -> frozenset[int]:
        return self._superclasses_of_any((class_,))

    def subclasses(self, class_: int) -> frozenset[int]:
        return _closure((class_,), self._graph.incoming)

    def instances(self, class_: int) -> set[int]:
        return set[int]().union(*(self._graph.subjects(RDF.type, below) for below in self.subclasses(class_)))

    def is_class(self, node: int) -> bool:
        """Whether `node` is declared as a class or used as one."""
        incoming = self._graph.incoming(node)
        if RDF.type in incoming or RDFS.subClassOf in incoming:
            return True
        return RDFS.subClassOf in self._graph.outgoing(node) or self.is_declared_class(node)

    def is_declared_class(self, node: int) -> bool:
        """Whether `node` is an `rdfs:Class` or an `owl:Class`, which makes a shape its own target."""
        return any(self._graph.term(class_) in (RDFS.Class, OWL.Class) for class_ in self.of(node))

    def _superclasses_of_any(self, classes: Sequence[int]) -> frozenset[int]:
        above = self._above.get(classes)
        if above is None:
            above = self._above[classes] = _closure(classes, self._graph.outgoing)
        return above


def _closure(classes: Sequence[int], edges: Callable[[int], Edges]) -> frozenset[int]:
    reached, stack = set(classes), list(classes)
    while stack:
        fresh = [class_ for class_ in edges(stack.pop()).get(RDFS.subClassOf, ()) if class_ not in reached]
        reached.update(fresh)
        stack += fresh
    return frozenset(reached)
