import pytest
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import literal
from shapefit_core.rdf.vocabulary import SH, XSD
from tests.rdf.invariants import parse

PREFIXES = Prefixes({"ex": "http://e/", "deep": "http://e/a/", "xsd": XSD.base_iri})
HEADER = "".join(f"PREFIX {name}: <{namespace}>\n" for name, namespace in PREFIXES.namespaces.items())

local_names = st.lists(st.sampled_from([*"a1-._:/~é·×😀", "%20"]), max_size=4).map("".join)
datatypes = st.sampled_from([XSD.integer, XSD.decimal, XSD.double, XSD.boolean, XSD.string, "<http://e/t>"])
lexical_forms = st.text('01.e+-"\\\n\x7f', max_size=4) | st.just("true")


@given(local_names.map("<http://e/{}>".format) | st.builds(literal, lexical_forms, datatypes))
def test_a_shortened_term_reads_back_as_itself(term):
    assert [o for _, _, o in parse(f"{HEADER} <s> <p> {PREFIXES.shorten(term)} .").triples()] == [term]


@pytest.mark.parametrize(
    "written",
    ["deep:b", "ex:é", "<http://e/b/c>", "01", '"1"^^xsd:decimal', '"a"@en', '<<( _:x ex:p "a b" )>>'],
)
def test_terms_are_shown_as_a_person_writes_them(written):
    ((_, _, term),) = parse(f"{HEADER} <s> <p> {written} .").triples()
    assert PREFIXES.shorten(term) == written


def test_well_known_prefixes_give_way_to_those_of_the_user():
    assert Prefixes().with_well_known().shorten(SH.node) == "sh:node"
    assert Prefixes({"shacl": SH.base_iri}).with_well_known().shorten(SH.node) == "shacl:node"
    assert Prefixes({"sh": "http://e/"}).with_well_known().shorten(SH.node) == SH.node


def test_each_statement_is_read_under_the_prefixes_before_it_however_many():
    lines = [
        f"@prefix p{n % 170}: <x:{n}/> . <x:s> p{n % 170}:p (1p0:a) ; <x:q> 2.p0:s <x:q> 3 ."
        for n in range(300)
    ]
    document = parse("\n".join(lines))
    triples = list(document.triples())
    assert [p for _, p, _ in triples if p.endswith("/p>")] == [f"<x:{n}/p>" for n in range(300)]
    assert [o for _, _, o in triples if o.endswith("/a>")] == ["<x:0/a>"] * 170 + ["<x:170/a>"] * 130
    assert document.prefixes == Prefixes({f"p{n % 170}": f"x:{n}/" for n in range(300)}, document.base)
    assert document.prefixes.shorten("<x:299/a>") == "p129:a"
