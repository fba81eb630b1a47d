"""What is worked out from an edit alone is what a look at the whole would give."""

from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.editing.difference import replacements_between
from shapefit_core.editing.rewrite import edited
from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.files.source import Source
from shapefit_core.shacl.reading.catalogue import read_catalogue
from tests.files import PREFIXES

SHAPES = """
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
ex:S a ex:Kind, rdfs:Class ; sh:closed true ; sh:ignoredProperties ( ex:a ex:b ) ;
    sh:property ex:P, ex:Q, ex:R .
ex:Kind rdfs:subClassOf sh:NodeShape .
ex:P sh:path ex:p ; sh:qualifiedValueShape [ sh:in ( 1 2 ) ] ; sh:qualifiedMinCount 1 ;
    sh:qualifiedValueShapesDisjoint true .
ex:Q sh:path ex:q ; sh:qualifiedValueShape ex:T ; sh:qualifiedMaxCount 1 ; sh:deactivated false ; ex:limit 3 .
ex:R sh:path [ sh:alternativePath ( ex:p [ sh:inversePath ( ex:q ex:r ) ] ) ] ;
    sh:in ex:list ; sh:mincount 1 .
ex:list rdf:first 1 ; rdf:rest ( 2 ) .
ex:T sh:or ( ex:S [ sh:in ex:list ] ) ; sh:sparql [ sh:deactivated true ] .
ex:Limit a sh:ConstraintComponent ; sh:parameter [ sh:path ex:limit ] .
"""


def dataset_of(text):
    return Dataset.index([Source.from_text(text, "main.ttl")])


@given(st.data())
def test_an_updated_catalogue_is_the_one_that_reading_gives(data):
    whole = dataset_of(PREFIXES + SHAPES).shapes
    some = st.sets(st.sampled_from(sorted(whole)), max_size=3)
    missing, catalogue = set(), read_catalogue(whole)
    for now_missing in data.draw(st.lists(some, min_size=3, max_size=3)):
        graph = whole.changed(removed=now_missing)
        catalogue, read = catalogue.updated(graph, missing ^ now_missing), read_catalogue(graph)
        assert (catalogue.definitions, catalogue.mistakes) == (read.definitions, read.mistakes)
        assert catalogue.watched >= read.watched
        missing = now_missing


LINES = st.lists(st.sampled_from(["# a\n", "# b\r\n", "\n", "# c"]), max_size=8).map("".join)


@given(LINES, LINES, LINES, LINES)
def test_the_replacements_between_two_texts_give_the_second(start, old, new, end):
    before, after = (dataset_of(start + middle + end) for middle in (old, new))
    assert edited(before, replacements_between(before, after)).sources[0].text == start + new + end
