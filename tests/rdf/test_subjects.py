from shapefit_core.rdf.files.source import read_source
from shapefit_core.rdf.turtle.subjects import Subjects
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
