from shapefit_core.rdf.graph.classes import Classes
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


def test_a_class_is_declared_or_used():
    assert set(filter(Classes(GRAPH).is_class, nodes("xyABCD"))) == nodes("ABCD")
    assert set(filter(Classes(GRAPH).is_declared_class, nodes("xyABCD"))) == nodes("D")
