"""References and definitions. In the texts, «…» marks the places that must be found."""

import re
from functools import partial
from pathlib import Path

import pytest

from shapefit_core.rdf.findings import Replacement
from shapefit_server.features.definition import definition
from shapefit_server.features.references import references
from tests.server.editing import PREFIXES, applied, opened

DATA = '<> fit:data "data.ttl" .\n'


def check(folder, feature, text, **files):
    texts = {"main": PREFIXES + text, **files}
    plain = {name: re.sub("[«»]", "", text) for name, text in texts.items()}
    at = opened(folder, plain.pop("main"), **plain)
    marked = applied(at, [Replacement(found, f"«{at.text_of(found)}»") for found in feature(*at)])
    assert marked == {name: text.replace("$0", "") for name, text in texts.items() if "«" in text}


@pytest.mark.parametrize(
    "text",
    [
        "«ex:$0a» ex:p «<http://example.org/a>», ex:ab, ( «ex:a» ), [ «ex:a» 1 ] .",
        '«ex:a$0» ex:p "ex:a", "<http://example.org/a>" . # ex:a',
        'ex:b ex:p "1"^^«ex:$0t» . ex:c ex:p "2"^^«ex:t» .',
        "«ex:$0a» ex:p 1 . ex:b ex:p <<( «ex:a» ex:p 1 )>> .",
        "«ex:$0a» ex:p 1 .\nex:b ex:p «ex:a» ex:broken\nex:c ex:p «ex:a» .",
        "«ex:$0a» ex:p 1 . @prefix ex: <urn:other:> . @prefix e: <http://example.org/> . ex:a ex:p «e:a» .",
        "«ex:$0» ex:p 1 . @prefix e: <http://example.org/> . ex:b ex:p «e:» .",
        "«_:$0b» ex:p «_:b», _:c .",
        "ex:a $0«a» ex:A . ex:b «<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>» ex:B .",
        'ex:a ex:p "te$0xt" .',
    ],
)
def test_references(tmp_path, text):
    check(tmp_path, partial(references, with_definitions=True), text)


def test_references_reach_data_files_and_can_leave_out_definitions(tmp_path):
    data = "PREFIX d: <http://example.org/>\nd:a d:p «d:a» ."
    feature = partial(references, with_definitions=False)
    check(
        tmp_path,
        feature,
        DATA + "ex:P fit:positive «ex:$0a» .",
        data=data,
        unrelated=PREFIXES + "ex:b ex:p ex:a .",
    )


@pytest.mark.parametrize(
    "text",
    [
        "ex:b ex:p ex:$0a .\n# A comment.\n«ex:a» ex:p 1 .\n«<http://example.org/a>» ex:q ex:a .",
        "ex:$0P fit:positive ex:a .\n«ex:P» a sh:NodeShape .",
        "«ex:$0a» ex:p 1 .",
        'ex:a ex:$0p 1 . «ex:p» rdfs:label "p" .',
        "ex:a ex:p ex:$0undescribed .",
        '<> fit:data "http://exa$0mple.org/remote.ttl" .',
    ],
)
def test_definition(tmp_path, text):
    check(tmp_path, definition, text)


def test_definition_in_a_data_file(tmp_path):
    check(tmp_path, definition, DATA + "ex:P fit:positive ex:$0a .", data=PREFIXES + "«ex:a» ex:p 1 .")


def test_definition_in_another_syntax_is_its_file(tmp_path):
    (tmp_path / "data.jsonld").write_text('{"@id": "http://example.org/a", "@type": "http://example.org/A"}')
    at = opened(tmp_path, PREFIXES + '<> fit:data "data.jsonld" . ex:P fit:positive ex:$0a .')
    assert [Path(found.file).name for found in definition(*at)] == ["data.jsonld"]


def test_definition_of_a_glob_is_its_files(tmp_path):
    at = opened(tmp_path, PREFIXES + '<> fit:data "other.ttl", "da$0y*.ttl" .', day1="", day2="", other="")
    assert [Path(found.file).name for found in definition(*at)] == ["day1.ttl", "day2.ttl"]
