"""`check` on a store says what it says of files, or else that it does not know."""

import json
from random import Random

import pytest

from shapefit_core import Endpoint, InputError, check
from shapefit_core.cli.main import main
from shapefit_core.render.report.formats import FORMATS
from tests.shared import shared
from tests.store import faults
from tests.store.graphs import PREFIXES, random_data, random_shapes
from tests.store.servers import Faulty

NAMED = ":S sh:targetClass :A ; sh:property [ sh:path :name ; sh:minCount 1 ] ."
PEOPLE = PREFIXES + "".join(f':n{n} a :A ; :name "{n}" .' for n in range(8))


def results(report):
    def plain(term):
        return "_:" if str(term).startswith("_:") else str(term)

    keys = ("focus", "path", "value", "component", "status")
    return sorted(tuple(plain(each[key]) for key in keys) for each in report.json()["results"])


def assert_as_files(store, data, shapes, *files, **options):
    expected = check(data, *files, shapes=shapes, **options)
    found = check(*files, shapes=shapes, endpoint=store.load(data), **options | {"timeout": 300})
    assert (found.conforms, results(found)) == (expected.conforms, results(expected)), found
    return found


def test_real_mappings_with_nested_blank_nodes(store, tmp_path):
    folder = shared("data/real/rml-core")
    data, shapes = folder / "data/data.ttl", folder / "shapes/shapes.ttl"
    spoiled = tmp_path / "spoiled.ttl"
    spoiled.write_text(data.read_text().replace('rml:reference "$.Name"', "rml:reference 1, 2"))
    assert len(results(assert_as_files(store, spoiled, shapes))) > 10


@pytest.mark.parametrize("seed", range(40))
def test_random_graphs(oxigraph, write, in_batches_of, seed):
    random = Random(seed)
    in_batches_of(random.choice([1, 2, 1000]))
    data, shapes = write("data.ttl", random_data(random)), write("shapes.ttl", random_shapes(random))
    files = [write("more.ttl", random_data(random))] * (seed % 4 == 0)
    vocabulary = [write("terms.ttl", random_data(random))] * (seed % 4 == 1)
    focus = [":a", ":b", ":c"] if seed % 8 == 2 else None
    assert_as_files(oxigraph, data, shapes, *files, vocabulary=vocabulary, focus=focus)


@pytest.mark.parametrize("seed", range(8))
def test_the_store_leaves_out_no_node_that_fails(store, write, in_batches_of, seed):
    random = Random(seed)
    in_batches_of(2)
    data = write("data.ttl", random_data(random))
    assert_as_files(store, data, write("shapes.ttl", random_shapes(random, is_simple=True)))


def test_nodes_that_surely_conform_are_not_read(write, in_batches_of):
    in_batches_of(2)
    with Faulty(PEOPLE + ":odd a :A .") as server:
        report = check(shapes=write("shapes.ttl", NAMED), endpoint=server.url)
    assert [focus for focus, *_ in results(report)] == ["http://example.org/odd"]
    assert not any("example.org/n3" in query for query in server.queries)


@pytest.mark.parametrize("fault", faults.PARTIAL)
@pytest.mark.parametrize("lasts", [False, True])
def test_no_fault_at_any_request_leads_to_conforms(write, monkeypatch, fault, lasts):
    monkeypatch.setattr("shapefit_core.rdf.store.transport._FIRST_PAUSE", 0)
    shapes = write("shapes.ttl", NAMED)
    with Faulty(PEOPLE + ":z a :A . [] a :A .") as server:
        expected = results(check(shapes=shapes, endpoint=server.url))
        assert len(expected) == 2
        for first in range(2, len(server.seen) + 1):
            server.seen.clear()
            server.fault = lambda reply, first=first: (
                (reply.number == first or (lasts and reply.number > first)) and faults.PARTIAL[fault](reply)
            )
            report = check(shapes=shapes, endpoint=server.url)
            assert report.conforms is not True
            assert set(results(report)) <= set(expected)
            assert results(report) == expected or "not all instances of :A were checked" in str(report)


@pytest.mark.parametrize(
    ("fault", "why"),
    [
        (faults.status(429, {"Retry-After": "3600"}), "longer pause"),
        (faults.status(401), "refuses the login"),
    ],
)
def test_results_stay_when_the_store_stops_answering(write, fault, why):
    shapes = write("shapes.ttl", NAMED + ":S sh:targetSubjectsOf :late .")
    with Faulty(PEOPLE + ":z a :A .", fault=lambda reply: "late" in reply.query and fault(reply)) as server:
        report = check(shapes=shapes, endpoint=server.url)
    assert len(results(report)) == 1
    assert why in str(report)


def test_a_redirect_to_another_store_is_not_followed(write):
    with Faulty(PEOPLE) as other, Faulty(PEOPLE) as server:
        server.fault = lambda reply: reply.number > 2 and faults.status(302, {"Location": other.url})(reply)
        report = check(shapes=write("shapes.ttl", NAMED), endpoint=server.url)
    assert (report.conforms, other.seen) == (None, [])
    assert "redirects to" in str(report)


def test_a_store_that_never_answers_is_a_mistake(write):
    with Faulty(fault=faults.status(401)) as server, pytest.raises(InputError, match="refuses the login"):
        check(shapes=write("shapes.ttl", NAMED), endpoint=server.url)


@pytest.mark.parametrize(
    ("data", "shapes", "flags", "why"),
    [
        ("", ':S sh:sparql [ sh:select "SELECT $this { $this ?p 1 }" ] .', [], "not run on a store"),
        ("", ':S sh:target [ sh:select "SELECT ?this { ?this ?p 1 }" ] .', [], "not run on a store"),
        ("", "", ["-i", "rdfs"], "RDFS entailment is not evaluated"),
        ("", ":T sh:property [ sh:path :p ; sh:not :T ] .", ["--semantics", "stable"], "stable semantics"),
        ("<http://example.org/a%> a :A .", "", [], "invalid IRI"),
    ],
)
def test_what_is_not_evaluated_is_said(write, capsys, data, shapes, flags, why):
    with Faulty(PEOPLE + data) as server:
        assert (
            main(["check", "--endpoint", server.url, "-s", str(write("s.ttl", NAMED + shapes)), *flags]) == 3
        )
    assert why in capsys.readouterr().out


def test_examples_are_tested(write):
    shapes = write("shapes.ttl", NAMED + ":S fit:positive :n1 ; fit:negative :n2 .")
    with Faulty(PEOPLE) as server:
        report = check(shapes=shapes, endpoint=server.url)
    assert report.conforms is False
    assert report.json()["examples"][0]["missed"] == ["http://example.org/n2"]


def test_abort_stops_at_the_first_failure(write):
    with Faulty(PEOPLE + ":y a :A . :z a :A .") as server:
        assert len(results(check(shapes=write("shapes.ttl", NAMED), endpoint=server.url, abort=True))) == 1


def test_other_predicates_for_classes(write):
    with Faulty(PREFIXES + ":B :under :A . :b :is :B . :c a :A .") as server:
        endpoint = Endpoint(server.url, type_predicate=":is", subclass_predicate=":under")
        report = check(shapes=write("shapes.ttl", NAMED), endpoint=endpoint)
    assert [focus for focus, *_ in results(report)] == ["http://example.org/b"]


def test_every_format_takes_no_request_and_makes_up_no_position(write):
    shapes = write("shapes.ttl", ":S sh:targetObjectsOf :p ; sh:datatype xsd:int ; sh:not [ sh:in (:b) ] .")
    with Faulty(PREFIXES + ":a :p :b, [] .") as server:
        report = check(shapes=shapes, endpoint=server.url)
        server.seen.clear()
        texts = {each: report.formatted(each) for each in FORMATS}
        assert not server.seen
    assert {each["line"] for each in json.loads(texts["json"])["results"]} == {None}
    for each in ("text", "json", "sarif", "github", "junit"):
        assert "was last read at" in texts[each]
        assert "can change the verdict of sh:datatype" in texts[each]


def test_a_project_is_checked_against_its_store_only_online(write, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write("shapes.ttl", NAMED)
    with Faulty(PEOPLE + ":z a :A .") as server:
        manifest = f'endpoint = "{server.url}"\n[[check]]\nshapes = ["shapes.ttl"]\n'
        (tmp_path / "shapefit.toml").write_text(manifest)
        main(["check"])
        assert not server.seen
        assert main(["check", "--online"]) == 1
    assert ":z has no :name value" in capsys.readouterr().out
