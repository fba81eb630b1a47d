"""The W3C Turtle suites and all other public files, through the bulk reader and the editor's."""

from collections import Counter
from functools import cache

import pyoxigraph
import pytest

from shapefit_core.rdf.files.source import read_source
from tests.rdf import invariants
from tests.shared import shared

DATA = shared("data")
MANIFEST = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
SUITES = {
    "w3c-turtle": "https://w3c.github.io/rdf-tests/rdf/rdf11/rdf-turtle/",
    "w3c-turtle12/syntax": "https://w3c.github.io/rdf-tests/rdf/rdf12/rdf-turtle/syntax/",
    "w3c-turtle12/eval": "https://w3c.github.io/rdf-tests/rdf/rdf12/rdf-turtle/eval/",
}


@cache
def cases(folder):
    """The name of each test's file, its type, and the name of its result."""
    tests = {}
    for quad in pyoxigraph.parse(path=DATA / folder / "manifest.ttl", base_iri=SUITES[folder]):
        key = quad.predicate.value.rpartition("#")[2]
        tests.setdefault(quad.subject, {})[key] = quad.object.value.rpartition("/")[2]
    return [(test["action"], test["type"], test.get("result")) for test in tests.values() if "action" in test]


def canonical(text):
    graph = pyoxigraph.Dataset(pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES))
    graph.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, graph))


def test_the_suites_are_whole():
    assert [len(cases(folder)) for folder in SUITES] == [313, 74, 29]


@pytest.mark.parametrize(
    ("folder", "name", "kind", "result"),
    [pytest.param(folder, *case, id=case[0]) for folder in SUITES for case in cases(folder)],
)
def test_suite(folder, name, kind, result):
    source = read_source(DATA / folder / name, name)
    document = invariants.assert_readers_agree(source.text, SUITES[folder] + name)
    assert bool(source.errors) == bool(document.errors) == ("Negative" in kind)
    invariants.assert_spans_are_right(document)
    if result:
        read = "".join(f"{s} {p} {o} .\n" for s, p, o in document.triples())
        assert canonical(read) == canonical((DATA / folder / result).read_bytes())


@pytest.mark.parametrize("folder", sorted(path.name for path in DATA.iterdir() if path.is_dir()))
def test_both_readers_agree_on_every_public_file(folder):
    paths = [path for path in (DATA / folder).rglob("*") if path.suffix in (".ttl", ".nt", ".gz")]
    assert paths
    for path in paths:
        source = read_source(path, path.name)
        assert Counter(source.document.triples()) == Counter(source.triples()), path
        assert source.document.errors == source.errors, path
        if len(source.text) < 30_000:
            invariants.assert_spans_are_right(source.document)


@pytest.mark.parametrize(("example", "line"), [("api", 20), ("combined", 32)])
def test_the_invalid_dcat_examples_get_an_error_at_the_character_and_a_fix(example, line):
    path = DATA / f"real/dcat-ap/data/example-bee-population-dataset-series-{example}.ttl"
    document = read_source(path, "bees.ttl").document
    assert str(document.errors[0]) == (
        f"bees.ttl:{line}:31: / cannot stand bare in a prefixed name. "
        "Write example-dist:BeePopulation2023\\/biojson, or the full IRI in angle brackets."
    )
    for _ in range(5):
        if document.errors:
            document, _, _ = document.replaced(document.errors[0].fixes[0].replacements)
    assert not document.errors
