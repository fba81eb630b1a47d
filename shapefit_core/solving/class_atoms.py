"""The classes of a graph, as the atoms of a structure."""

from collections.abc import Collection, Iterator, Sequence
from collections.abc import Set as AbstractSet
from itertools import compress

from shapefit_core.common.memo import Memo
from shapefit_core.fitting.shape import Atom
from shapefit_core.fitting.structure import Hierarchy, Labeller, Sieve
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.vocabulary import OWL, RDF, RDFS
from shapefit_core.solving.signature import Signature

#: With no more subclasses than this, no label is long.
_FEW_SUBCLASSES = 300


def class_labeller(graph: Graph, classes: Classes, signature: Signature) -> Labeller:
    def own_atom(class_: int) -> list[Atom]:
        return [Atom("class", name)] if signature.allows_class(name := graph.term(class_)) else []

    own = Memo(own_atom).__getitem__
    inherited = Memo[int, frozenset[Atom]](
        lambda type_: frozenset().union(*map(own, classes.superclasses(type_)))
    )
    by_types = Memo[Sequence[int], frozenset[Atom]](
        lambda types: frozenset().union(*map(inherited.__getitem__, types))
    )
    types_of = graph.neighbours_by(RDF.type)
    return lambda nodes: map(by_types.__getitem__, map(types_of.__getitem__, nodes))


def class_sieve(graph: Graph, classes: Classes, signature: Signature) -> Sieve | None:
    """Agrees with `class_labeller`, whose labels for all nodes may add up to the square of the hierarchy."""
    if len(graph.subjects_of(RDFS.subClassOf)) <= _FEW_SUBCLASSES:
        return None
    types_of = graph.neighbours_by(RDF.type)

    def test_of(atom: Atom) -> Memo[Sequence[int], bool]:
        is_allowed = atom.kind == "class" and signature.allows_class(atom.name)
        class_ = graph.table.numbers.get(atom.name) if is_allowed else None
        return Memo(lambda types: any(class_ in classes.superclasses(type_) for type_ in types))

    tests = Memo(test_of)

    def sieve(atom: Atom, nodes: Collection[int]) -> list[int]:
        return list(compress(nodes, map(tests[atom].__getitem__, map(types_of.__getitem__, nodes))))

    return sieve


def hierarchy_of(graph: Graph, classes: Classes) -> Hierarchy:
    def superclasses(atom: Atom) -> _Atoms:
        return _Atoms(graph, classes.superclasses(graph.table.numbers[atom.name]))

    return Hierarchy(
        superclasses if graph.may_use(RDFS.subClassOf) else None,
        frozenset(Atom("class", name) for name in (OWL.Thing, RDFS.Resource)),
    )


class _Atoms(AbstractSet[Atom]):
    """A view of some classes, which spares a copy for each class of a long chain."""

    def __init__(self, graph: Graph, classes: AbstractSet[int]) -> None:
        self._graph, self._classes = graph, classes

    def __contains__(self, atom: object) -> bool:
        if not isinstance(atom, Atom) or atom.kind != "class":
            return False
        return self._graph.table.numbers.get(atom.name, -1) in self._classes

    def __iter__(self) -> Iterator[Atom]:
        return (Atom("class", self._graph.term(class_)) for class_ in self._classes)

    def __len__(self) -> int:
        return len(self._classes)
