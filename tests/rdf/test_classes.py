from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.vocabulary import RDF, RDFS
from tests.shacl.turtle import ex, project_of

GRAPH = project_of(
    ":x a :A . :y a :C . :A rdfs:subClassOf :B . :B rdfs:subClassOf :A, :C . :D a owl:Class ."
).dataset.data


def nodes(names):
    return {GRAPH.node(ex(name)) for name in names}


def test_classes_follow_subclasses_even_round_a_cycle():
    classes = Classes(GRAPH)
    assert classes.of(*nodes("x")) == nodes("ABC")
    assert classes.instances(*nodes("B")) == nodes("x")
    assert classes.instances(*nodes("C")) == nodes("xy")


names = st.sampled_from("ABCDEFGH")


@given(st.sets(st.tuples(names, names), max_size=14), st.sets(names, min_size=1), st.permutations("ABCDEFGH"))
def test_sets_that_share_their_parts_are_the_closure(edges, types, order):
    triples = [(ex(below), RDFS.subClassOf, ex(above)) for below, above in sorted(edges)]
    graph = Graph.of([*triples, *((ex("x"), RDF.type, ex(type_)) for type_ in sorted(types))])
    classes = Classes(graph)

    def check(found, reached):
        for _ in edges:
            reached = reached | {above for below, above in edges if below in reached}
        expected = sorted(graph.node(ex(name)) for name in reached)
        assert sorted(found) == sorted(node for node in graph.nodes() if node in found) == expected
        assert (len(found), hash(found)) == (len(expected), hash(frozenset(expected)))

    with patch("shapefit_core.rdf.graph.classes._MOST_COPIED", 0):
        for name in order:
            if (class_ := graph.node(ex(name))) is not None:
                check(classes.superclasses(class_), {name})
        check(classes.of(graph.node(ex("x"))), types)


def test_a_class_is_declared_or_used():
    assert set(filter(Classes(GRAPH).is_class, nodes("xyABCD"))) == nodes("ABCD")
    assert set(filter(Classes(GRAPH).is_declared_class, nodes("xyABCD"))) == nodes("D")
