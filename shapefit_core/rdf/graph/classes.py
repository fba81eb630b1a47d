"""Classes as `sh:class` has them: `rdf:type`, then any number of `rdfs:subClassOf`."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from collections.abc import Set as AbstractSet
from itertools import chain

from shapefit_core.rdf.graph.adjacency import Edges
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.vocabulary import OWL, RDF, RDFS

_MOST_COPIED = 48


class Classes:
    """Reads `graph` on demand and remembers the answers. Every class is its own superclass."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._types = graph.neighbours_by(RDF.type)
        self._above: dict[int, AbstractSet[int]] = {}
        self._by_types: dict[Sequence[int], AbstractSet[int]] = {}

    def of(self, node: int) -> AbstractSet[int]:
        """The classes of `node`. Nodes with the same types share one set, which can be hashed."""
        types = self._types[node]
        classes = self._by_types.get(types)
        if classes is None:
            classes = self._by_types[types] = self._widened(map(self.superclasses, types), types)
        return classes

    def superclasses(self, class_: int) -> AbstractSet[int]:
        """Each set is built on that of a superclass, so a long chain costs little more than its length."""
        above, waiting, entered = self._above, [class_], set[int]()
        while class_ not in above:
            current = waiting[-1]
            parents = self._graph.objects(current, RDFS.subClassOf)
            unknown = [parent for parent in parents if parent not in above and parent != current]
            if current in above:
                waiting.pop()
            elif unknown and current not in entered:
                entered.add(current)
                waiting += unknown
            else:
                # A parent is still unknown only on a cycle.
                above[current] = self._widened((above[each] for each in parents if each in above), [current])
        return above[class_]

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
        numbers, classes = self._graph.table.numbers, self.of(node)
        return numbers.get(RDFS.Class) in classes or numbers.get(OWL.Class) in classes

    def _widened(self, known: Iterable[AbstractSet[int]], classes: Sequence[int]) -> AbstractSet[int]:
        """All superclasses of `classes`, given some sets of them that lack no superclass of a member."""
        largest = max(known, key=len, default=frozenset[int]())
        newest = _closure(classes, self._graph.outgoing, largest)
        if not newest:
            return largest
        layers = list(largest.layers) if isinstance(largest, _Layered) else [largest]
        while layers and len(layers[-1]) <= max(len(newest), _MOST_COPIED):
            newest = newest.union(layers.pop())
        return _Layered((*layers, newest)) if layers else newest


class _Layered(AbstractSet[int]):
    """The union of a few disjoint sets, which other unions share."""

    def __init__(self, layers: tuple[AbstractSet[int], ...]) -> None:
        self.layers = layers

    def __contains__(self, member: object) -> bool:
        return any(member in layer for layer in self.layers)

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(self.layers)

    def __len__(self) -> int:
        return sum(map(len, self.layers))

    def __hash__(self) -> int:
        return hash(frozenset(self))

    @classmethod
    def _from_iterable(cls, members: Iterable[int]) -> frozenset[int]:  # type: ignore[override]
        return frozenset(members)


def _closure(
    classes: Sequence[int], edges: Callable[[int], Edges], known: Container[int] = ()
) -> frozenset[int]:
    """It stops short of those that are `known`."""
    reached, stack = set[int](), list(classes)
    while stack:
        class_ = stack.pop()
        if class_ not in reached and class_ not in known:
            reached.add(class_)
            stack += edges(class_).get(RDFS.subClassOf, ())
    return frozenset(reached)
