import pytest
import rdflib
from rdflib.compare import isomorphic

from shapefit_core.rdf.files.interop import rdflib_from_turtle, source_from_rdflib, term_from_rdflib
from shapefit_core.rdf.findings import InputError
from tests.rdf.invariants import parse

EX = rdflib.Namespace("http://e/")


def test_terms_pass_through_rdflib_as_written():
    text = '@prefix ex: <http://e/> . ex:a ex:p 01, "a\\n\\"é"@en-GB, "x", "1.50"^^ex:t, ex:b .'
    source = source_from_rdflib(rdflib_from_turtle(text), "graph")
    assert set(source.triples()) == set(parse(text).triples())
    assert source.prefixes.shorten("<http://e/a>") == "ex:a"


def test_blank_nodes_keep_their_structure():
    text = "<http://e/a> <http://e/p> [ <http://e/p> ( _:x _:x ) ] ."
    assert isomorphic(rdflib_from_turtle(text), rdflib.Graph().parse(data=text))


def test_a_dataset_gives_the_union_of_its_graphs():
    graphs = rdflib.Dataset()
    graphs.graph(EX.g).add((EX.a, EX.p, EX.b))
    graphs.add((EX.a, EX.p, EX.c))
    assert sorted(o for _, _, o in source_from_rdflib(graphs, "graph").triples()) == [
        "<http://e/b>",
        "<http://e/c>",
    ]


def test_what_rdflib_tolerates_and_rdf_does_not_is_refused():
    with pytest.raises(InputError, match="not a valid RDF term"):
        term_from_rdflib(rdflib.URIRef("http://e/a b"))
