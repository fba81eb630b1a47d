import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyshacl.errors import ReportableRuntimeError
from rdflib import RDF, Graph, URIRef

from shapefit_core.fitting.shape import TOP, Atom, Branch, Shape, Step, some
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import dataset_of
from shapefit_core.rdf.files.source import Source
from shapefit_core.render.json import answer_json
from shapefit_core.render.text import answer_text
from shapefit_core.render.turtle.document import turtle_document, turtle_statements
from shapefit_core.render.words.notes import notes_on
from shapefit_core.solving.answer import Answer, Result
from tests.files import PREFIXES, answer_of, ex, project_of, written
from tests.fitting.worlds import worlds
from tests.judges import pyshacl_accepts

EX = "http://example.org/"
R, S, A = Step(ex("r")), Step(ex("s")), Shape([Atom("class", ex("A"))])
DATA = "ex:a a ex:A ; ex:r ex:a . ex:Named sh:or ( [ sh:not [ sh:class ex:B ] ] ) ."
PROJECT = Project(dataset_of([Source.from_text(PREFIXES + DATA, "main.ttl")]))


def answer_with(*trees):
    result = Result("fitting", trees[0]) if len(trees) == 1 else Result("alternatives", alternatives=trees)
    return Answer(Problem(ex("P"), (ex("a"),)), "smallest", "exists", result)


def chain(length, end=TOP):
    for _ in range(length):
        end = some(R, end)
    return end


def test_each_kind_of_part_is_written_as_a_person_would():
    shape = A & some(R.reversed.starred, A & some(S)) & Shape([Atom("shape", ex("Named"))])
    assert turtle_document(PROJECT, answer_with(shape), with_comments=False) == (
        """@prefix ex: <http://example.org/> .
@prefix sh: <http://www.w3.org/ns/shacl#> .

ex:P a sh:NodeShape ;
    sh:class ex:A ;
    sh:node ex:Named ;
    sh:property [
        sh:path [ sh:zeroOrMorePath [ sh:inversePath ex:r ] ] ;
        sh:qualifiedValueShape [
            sh:class ex:A ;
            sh:property [ sh:path ex:s ; sh:minCount 1 ]
        ] ;
        sh:qualifiedMinCount 1
    ] .
"""
    )


def test_a_long_part_that_is_shared_becomes_a_helper_and_a_short_one_does_not():
    def helpers(part):
        return turtle_statements(PROJECT, answer_with(some(R, part) & some(S, part))).count(
            "fit:helperOf ex:P"
        )

    assert (helpers(chain(2)), helpers(chain(3))) == (0, 1)


def test_a_shape_of_astronomical_size_and_great_depth_is_written_in_every_form():
    shape = TOP
    for _ in range(2000):
        shape = some(R, shape) & some(S, shape)
    for tree in (shape, chain(3000)):
        result = answer_json(PROJECT, answer_with(tree))["result"]
        assert Source.from_text(result["turtle"], "shape.ttl").errors == ()
        assert len(result["text"]) < 100_000
    assert "about 10^602 steps" in answer_text(PROJECT, answer_with(shape))


def test_a_shape_of_too_many_nodes_is_reported_with_its_size():
    json = answer_json(PROJECT, answer_with(chain(10_000)))
    assert json["result"] is None
    assert "10,001 nodes" in json["reason"]
    assert answer_json(PROJECT, answer_with(chain(9_999)))["result"] is not None


@pytest.mark.parametrize("end", [TOP, A, Shape([Atom("shape", ex("Named"))])])
@pytest.mark.parametrize("length", range(5, 10))
def test_depth_is_remarked_on_exactly_where_pyshacl_gives_up(length, end):
    answer, data = answer_with(chain(length, end)), Graph().parse(data=PREFIXES + DATA)
    arguments = data, data + Graph().parse(data=turtle_document(PROJECT, answer)), EX + "P", {EX + "a"}
    if notes := notes_on(PROJECT, answer):
        with pytest.raises(ReportableRuntimeError, match="too deep"):
            pyshacl_accepts(*arguments)
    depth = int(notes[0].split()[-1].rstrip(".")) if notes else 15
    assert pyshacl_accepts(*arguments, max_validation_depth=depth) == {EX + "a"}


def test_subclass_triples_in_another_file_are_remarked_on(tmp_path):
    examples = "ex:a a ex:Cat . ex:b a ex:Dog . ex:P fit:positive ex:a, ex:b . "
    classes = "ex:Cat rdfs:subClassOf ex:Pet . ex:Dog rdfs:subClassOf ex:Pet ."

    def notes(main, other):
        project = project_of(written(tmp_path, main), written(tmp_path, other, "other.ttl"))
        return notes_on(project, answer_of(project))

    assert notes(examples + classes, "ex:x ex:y ex:z .") == []
    [note] = notes(examples, classes)
    assert "rdfs:subClassOf" in note
    assert "other.ttl" in note


def trees(steps):
    atoms = st.frozensets(st.sampled_from([Atom("class", "A"), Atom("class", "B")]))

    def extend(below):
        branch = st.builds(
            lambda s, b, n: Branch(s, b, 1 if s.star else n), st.sampled_from(steps), below, st.integers(1, 2)
        )
        return st.builds(Shape, atoms, st.lists(branch, max_size=2))

    return st.recursive(st.builds(Shape, atoms), extend, max_leaves=6)


def with_iris(tree):
    atoms = [atom._replace(name=ex(atom.name)) for atom in tree.atoms]
    return Shape(
        atoms, [Branch(s._replace(predicate=ex(s.predicate)), with_iris(b), n) for s, b, n in tree.branches]
    )


@given(worlds(languages=["ELI*"]), st.data())
def test_pyshacl_finds_a_written_shape_to_hold_where_the_definition_says(world, data):
    options = data.draw(st.lists(trees(world.steps), min_size=1, max_size=2))
    graph = Graph()
    for start, predicate, end in world.edges:
        graph.add((URIRef(f"{EX}n{start}"), URIRef(EX + predicate), URIRef(f"{EX}n{end}")))
    for node, atoms in enumerate(world.labels):
        for atom in atoms:
            graph.add((URIRef(f"{EX}n{node}"), RDF.type, URIRef(EX + atom.name)))
    shapes = Graph().parse(data=turtle_document(PROJECT, answer_with(*map(with_iris, options))))
    accepted = pyshacl_accepts(
        graph, shapes, EX + "P", {f"{EX}n{n}" for n in world.nodes}, max_validation_depth=99
    )
    assert accepted == {f"{EX}n{node}" for tree in options for node in world.extension(tree)}
