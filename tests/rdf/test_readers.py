"""RDF/XML and JSON-LD are read as rdflib reads them, except where the specifications say otherwise."""

import json
from collections import Counter
from random import Random

import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.rdf.files.source import Source, read_source
from shapefit_core.rdf.terms import is_blank, literal
from tests.rdf.documents import RDF, XSD, JsonLd, Xml

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
BASE = "http://e/"


def term_of(node):
    if isinstance(node, rdflib.Literal):
        return literal(str(node), f"<{node.datatype or f'{XSD}string'}>", node.language or "")
    return f"_:{node}" if isinstance(node, rdflib.BNode) else f"<{node}>"


def read_by_rdflib(content, syntax, base):
    dataset = rdflib.Dataset()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rdflib, "NORMALIZE_LITERALS", False)
        dataset.parse(content, format=syntax, publicID=base)
    return [tuple(map(term_of, quad[:3])) for quad in dataset.quads()]


def canonical(triples):
    """Each blank node is named for its surroundings, which is far quicker than a test for isomorphism."""
    triples = set(triples)
    names = {term: "_" for triple in triples for term in triple if is_blank(term)}
    for _ in range(6):
        around = {blank: [] for blank in names}
        for triple in triples:
            for place, term in enumerate(triple):
                around.get(term, []).append((place, *map(names.get, triple, triple)))
        names = {blank: f"_:{hash(tuple(sorted(edges)))}" for blank, edges in around.items()}
    return Counter(tuple(map(names.get, triple, triple)) for triple in triples)


@pytest.mark.parametrize(("writer", "syntax"), [(Xml, "xml"), (JsonLd, "json-ld")])
@given(seed=st.integers(0, 1 << 32))
def test_generated_documents_give_the_triples_of_rdflib(tmp_path_factory, writer, syntax, seed):
    path = tmp_path_factory.getbasetemp() / "generated"
    path.write_bytes(writer(Random(seed)).stored())
    source = read_source(path, "generated")
    assert not source.errors
    assert canonical(source.triples()) == canonical(read_by_rdflib(path, syntax, source.base))


def xml(properties, doctype=""):
    root = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:ex="{BASE}" xml:base="{BASE}" xml:lang="en">'
    return f'{doctype}{root}<rdf:Description rdf:about="a">{properties}</rdf:Description></rdf:RDF>'


def json_ld(members, context=()):
    return json.dumps({"@context": {"@base": BASE, "ex": BASE, **dict(context)}, "@id": "a", **members})


def graph_of(turtle):
    header = f"BASE <{BASE}> PREFIX : <{BASE}> PREFIX rdf: <{RDF}>"
    return canonical(Source.from_text(f"{header} {turtle} .", "a.ttl").triples())


@pytest.mark.parametrize(
    ("text", "turtle"),
    [
        (xml("<ex:p>x <![CDATA[a<b]]><!-- c --> y</ex:p>"), ":a :p 'x a<b y'@en"),
        (xml('<ex:p xml:lang="">a</ex:p><ex:q>b</ex:q>'), ":a :p 'a' ; :q 'b'@en"),
        (
            xml('<ex:p rdf:resource="&e;b"/>', "<!DOCTYPE r [<!ENTITY e 'x:'><!-- <!ENTITY e \"y:\"> -->]>"),
            ":a :p <x:b>",
        ),
        (json_ld({"ex:p": 1, "draft": {"@id": "b", "ex:p": {"@id": "not valid"}}}), ":a :p 1"),
        (json_ld({"draft": {"@context": "https://example.org/unread", "@id": 5}, "ex:p": 1}), ":a :p 1"),
        (
            json_ld({"ex:p": {"@value": "v", "note": 1}, "ex:q": {"@list": [], "note": 1}}),
            ":a :p 'v' ; :q ()",
        ),
        (json_ld({"p": 1, "ex:q": {"@context": {"@vocab": BASE}, "p": 2}}), ":a :q [ :p 2 ]"),
        (json_ld({"p": 1, "ex:q": {"@context": None, "p": {"x:p": 2}}}, {"@vocab": BASE}), ":a :p 1 ; :q []"),
        (json_ld({"_:p": 1, "q": 2, "ex:p": 3}, {"q": "_:q"}), ":a :p 3"),
        (json_ld({"@id": "_:a b", "ex:p": {"@value": "v", "@language": ""}}), "[] :p 'v'"),
    ],
)
def test_ordinary_documents(text, turtle):
    assert canonical(Source.from_text(text, "a").triples()) == graph_of(turtle)


SCOPED = {"T": {"@id": "ex:T", "@context": {"q": "ex:q"}}}
#: Each is what the specification asks for, with what rdflib 7.6 does instead.
NOT_AS_IN_RDFLIB = {
    "leaves a relative rdf:datatype unresolved": (xml('<ex:p rdf:datatype="t">1</ex:p>'), ":a :p '1'^^:t"),
    "leaves a relative rdf:type of a property unresolved": (xml('<ex:p rdf:type="T"/>'), ":a :p [ a :T ]"),
    "drops comments and the namespaces of attributes from an XML literal, and does not sort these": (
        xml('<ex:p rdf:parseType="Literal"><b ex:z="1" y="2" x="3"/><!--c--></ex:p>'),
        """:a :p '<b xmlns:ex="http://e/" x="3" y="2" ex:z="1"></b><!--c-->'^^rdf:XMLLiteral""",
    ),
    "writes a double as Python does": (json_ld({"ex:p": [1.5, 2.0]}), ":a :p 1.5E0, 2"),
    "gives @none the default language": (
        json_ld({"p": {"@none": "v"}}, {"@language": "en", "p": {"@id": "ex:p", "@container": "@language"}}),
        ":a :p 'v'",
    ),
    "keeps the context of a type in an @id map": (
        json_ld({"@type": "T", "p": {"b": {"q": 1}}}, SCOPED | {"p": {"@id": "ex:p", "@container": "@id"}}),
        ":a a :T ; :p :b",
    ),
    "keeps the context of a type under @reverse": (
        json_ld({"@type": "T", "@reverse": {"q": {"@id": "b"}}}, SCOPED),
        ":a a :T",
    ),
    "keeps the context of a type under a term that has one of its own": (
        json_ld({"@type": "T", "p": [{"ex:r": {"q": 1}}]}, SCOPED | {"p": {"@id": "ex:p", "@context": {}}}),
        ":a a :T ; :p [ :r [] ]",
    ),
    "drops the context of a type under @nest": (
        json_ld({"@type": "T", "more": {"q": 1}}, SCOPED | {"more": "@nest"}),
        ":a a :T ; :q 1",
    ),
    "keeps the old meaning of a term that its own context defines anew, in a list": (
        json_ld(
            {"p": {"@list": [{"q": 1}]}},
            {"p": {"@id": "ex:p", "@context": {"p": {"@id": "ex:p", "@context": {"q": "ex:q"}}}}},
        ),
        ":a :p ( [ :q 1 ] )",
    ),
    "loses the members of a set under a term whose values are a list": (
        json_ld(
            {"p": {"@set": [1, 2]}, "q": [{"all": [3]}, {"@list": [4]}, 5]},
            {"all": "@set"} | {term: {"@id": f"ex:{term}", "@container": "@list"} for term in "pq"},
        ),
        ":a :p ( 1 2 ) ; :q ( ( 3 ) ( 4 ) 5 )",
    ),
}


@pytest.mark.parametrize("fault", NOT_AS_IN_RDFLIB)
def test_the_specification_decides_where_rdflib_departs_from_it(fault):
    text, turtle = NOT_AS_IN_RDFLIB[fault]
    assert canonical(Source.from_text(text, "a").triples()) == graph_of(turtle)


def test_the_warning_points_at_the_key_where_it_is_undefined():
    text = '{"x:q": {"@context": {"p": "x:p"}, "p": "p"},\n "p": 1, "x:p": 1, "x:p": 2}'
    source = Source.from_text(text, "a")
    assert len(source.triples()) == 4
    assert list(map(str, source.warnings)) == [
        'a:2:2: The @context gives no IRI to the key "p", whose values are left out.'
    ]


OUTER = {"q": "ex:outer", "z": "ex:z", "T": {"@id": "ex:T", "@context": {"z": "ex:typed"}}}
OWN = {"@id": "ex:p", "@context": {"q": "ex:inner"}}
DEEP = {"@id": "b", "z": 1, "q": {"@id": "c", "q": 2}}


@pytest.mark.parametrize(
    ("context", "value"),
    [
        ({"p": OWN}, DEEP),
        ({"p": OWN, "@protected": True, "q": None} | {"z": {"@id": "ex:z", "@protected": False}}, [DEEP]),
        ({"T": {"@id": "ex:T", "@context": {"z": "ex:typed", "p": OWN}}}, {"@set": [DEEP]}),
        ({"p": OWN | {"@context": {}}}, DEEP | {"@context": {"q": "ex:inner"}}),
        ({"p": OWN | {"@container": "@id"}}, {"b": {"z": 1, "q": DEEP["q"]}}),
    ],
)
def test_the_context_of_a_property_reaches_all_below_it_and_that_of_a_type_nothing(context, value):
    source = Source.from_text(json_ld({"@type": "T", "p": value}, OUTER | context), "a")
    assert not source.errors
    assert canonical(source.triples()) == graph_of(":a a :T ; :p :b . :b :z 1 ; :inner :c . :c :inner 2")


def test_a_term_of_a_type_is_left_out_of_an_index_map_with_a_warning():
    context = SCOPED | {"p": {"@id": "ex:p", "@container": "@index"}}
    source = Source.from_text(json_ld({"@type": "T", "p": {"i": {"@id": "b", "q": 1}}}, context), "a")
    assert canonical(source.triples()) == graph_of(":a a :T ; :p :b")
    assert ['the key "q"' in each.message for each in source.warnings] == [True]


@pytest.mark.parametrize("key", ["@direction", "dir"])
def test_a_direction_is_left_out_with_a_warning(key):
    value = {"@value": "v", "@language": "ar", key: "rtl"}
    source = Source.from_text(json_ld({"ex:p": value}, {"dir": "@direction"}), "a")
    assert canonical(source.triples()) == graph_of(":a :p 'v'@ar")
    assert ["@direction of strings is left out" in each.message for each in source.warnings] == [True]


def test_names_and_tags_that_the_specifications_frown_on_are_read_as_written():
    source = Source.from_text(xml('<ex:3d xml:lang="en_US">v</ex:3d>'), "a")
    assert list(source.triples()) == [(f"<{BASE}a>", f"<{BASE}3d>", '"v"@en_us')]


def test_an_undeclared_prefix_is_named():
    [error] = Source.from_text(xml('<ex:p no:q="1"/>'), "a").errors
    assert error.message == "The prefix of no:q is not declared."
