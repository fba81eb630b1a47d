from hypothesis import given

from shapefit_core.rdf.files.source import read_source
from shapefit_core.rdf.terms import is_iri, is_literal
from shapefit_core.rdf.turtle.subjects import Subjects
from tests.rdf.invariants import BASE, parse
from tests.rdf.texts import valid_texts
from tests.shared import shared


def test_places_are_those_that_a_document_gives():
    compared = 0
    for folder in ("w3c-turtle", "w3c-turtle12", "real/vocpub", "real/prov-case"):
        for path in sorted(shared("data").glob(f"{folder}/**/*.ttl")):
            source = read_source(path, path.name)
            for triple in list(source.triples())[:100] if not source.errors else ():
                finder, document = source.finder(*triple), source.document
                if isinstance(finder, Subjects):
                    written = document.find(triple)
                    assert finder.find(triple) == written, (path, triple)
                    assert finder.find_subject(triple[0]) == document.find_subject(triple[0]), (path, triple)
                    assert finder.location(written.object) == document.location(written.object)
                    compared += 1
    assert compared > 1000


@given(valid_texts())
def test_they_are_in_any_layout(text):
    document, finder = parse(text), Subjects(text, "file.ttl", BASE)
    triples = list(document.triples())
    for triple in triples if not any(t[1].endswith("#reifies>") for t in triples) else ():
        if is_iri(triple[0]) and (is_iri(triple[2]) or is_literal(triple[2])):
            assert finder.find(triple) == document.find(triple)
            assert finder.find_subject(triple[0]) == document.find_subject(triple[0])
