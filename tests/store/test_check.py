"""`check` on a store says what it says of files, or else that it does not know."""

import json
import threading
from random import Random

import pytest

from shapefit_core import Endpoint, InputError, check
from shapefit_core.cli.main import main
from shapefit_core.rdf.store import client
from shapefit_core.render.report.formats import FORMATS
from tests.shared import shared
from tests.store import faults
from tests.store.graphs import ODD_VALUES, PREFIXES, random_data, random_shapes
from tests.store.servers import Faulty, free_port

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


def test_the_store_takes_no_odd_object_for_an_instance(store, write, in_batches_of):
    nodes = "".join(f":n{n} :p {value} ." for n, value in enumerate(ODD_VALUES[:22]))
    endpoint = store.load(write("data.ttl", nodes + ":i a :B . :j a :C . :C rdfs:subClassOf :B ."))
    for class_ in (":B", ":C"):
        shapes = write("shapes.ttl", f":S sh:targetObjectsOf :p ; sh:class {class_} .")
        in_batches_of(1000)
        expected = results(check(shapes=shapes, endpoint=endpoint))
        in_batches_of(10)
        report = check(shapes=shapes, endpoint=endpoint)
        # As it sorts, Virtuoso drops literals that share their text.
        assert results(report) == expected or "not all objects of :p" in str(report)


def test_targets_that_select_nothing_take_no_request_each(write):
    idle = "".join(
        f":T{n} sh:targetClass :C{n} ; sh:targetObjectsOf :p{n} ; sh:class :A ." for n in range(50)
    )
    with Faulty(PEOPLE) as server:
        assert check(shapes=write("shapes.ttl", NAMED + idle), endpoint=server.url).conforms
    assert len(server.seen) <= 5


def test_nodes_that_are_too_much_for_one_batch_are_read_in_parts(write, monkeypatch):
    monkeypatch.setattr(client, "MOST_READS", 30)
    shapes = write(
        "shapes.ttl", ":S sh:targetClass :A ; sh:property [ sh:path :p ; sh:node :T ] . :T sh:class :B ."
    )
    data = "".join(f":n{n} a :A ; :p :m{n}, :k{n} . :m{n} a :B . :k{n} a :B ." for n in range(16))
    with Faulty(PREFIXES + data + ":n9 :p :odd .") as server:
        report = check(shapes=shapes, endpoint=server.url)
    assert [focus for focus, *_ in results(report)] == ["http://example.org/n9"]
    assert "not all" not in str(report)


def test_a_node_that_cannot_be_read_hides_no_other(write):
    shapes = write("shapes.ttl", NAMED + ":S sh:property [ sh:path :p ; sh:class :A ] .")
    with Faulty(PEOPLE + ":n1 :p <http://example.org/a%> . :z a :A .") as server:
        report = check(shapes=shapes, endpoint=server.url)
    assert [focus for focus, *_ in results(report)] == ["http://example.org/z"]
    assert "not all instances of :A were checked" in str(report)


def test_a_recursion_through_all_nodes_is_not_read_again_for_each_batch(write, in_batches_of):
    shapes = write("shapes.ttl", NAMED + ":S sh:property [ sh:path :knows ; sh:node :S ] .")
    data = "".join(f':n{n} a :A ; :name "n" ; :knows :n{2 * n % 61}, :n{(n + 1) % 61} .' for n in range(61))
    requests = []
    for size in (1000, 4):
        in_batches_of(size)
        with Faulty(PREFIXES + data) as server:
            assert len(results(check(shapes=shapes, endpoint=server.url))) == 2 * 61 - 1
        requests.append(len(server.seen))
    assert requests[1] < 3 * requests[0] + 10


def test_blank_nodes_that_fill_more_than_a_reply(write):
    data = PREFIXES + "".join(f'[] a :A ; :id {n} ; :name "{n}" .' for n in range(8)) + "[] a :A ; :id 8 ."
    with Faulty(data, fault=lambda reply: reply.rows.__delitem__(slice(20, None))) as server:
        report = check(shapes=write("shapes.ttl", NAMED), endpoint=server.url)
    assert len(results(report)) == 1
    assert "not all" not in str(report)


def test_a_result_says_where_its_blank_node_is(write):
    with Faulty(PREFIXES + ":a :p [ :q [ a :A ] ] . [] a :A ; :id 7 .") as server:
        text = str(check(shapes=write("shapes.ttl", NAMED), endpoint=server.url))
    assert "That blank node is a :p/:q value of :a" in text
    assert "That blank node has :id 7, rdf:type :A" in text


def test_pages_end_at_iris_beyond_ascii(store):
    names = {f"<http://example.org/{letter}{n}>" for letter in "aé漢😀" for n in range(3)}
    endpoint = store.load("".join(f"{name} a <urn:A> ." for name in names))
    assert {name for page in client.Client(endpoint).pages("?s", "?s a ?c", 2) for name in page} == names


def test_nodes_that_surely_conform_are_not_read(write, in_batches_of):
    in_batches_of(2)
    shapes = write("shapes.ttl", NAMED + ":S sh:class :Top .")
    with Faulty(PEOPLE + ":odd a :A . :A rdfs:subClassOf :Top . :top a :Top .") as server:
        report = check(shapes=shapes, endpoint=server.url)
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
            assert results(report) == expected or "warning: not all " in str(report)


@pytest.mark.parametrize(
    ("fault", "why"),
    [
        (faults.status(429, {"Retry-After": "3600"}), "longer pause"),
        (faults.status(401), "refuses the login"),
    ],
)
def test_results_stay_when_the_store_stops_answering(write, fault, why):
    shapes = write("shapes.ttl", NAMED + ":S sh:targetSubjectsOf :p .")
    with Faulty(PEOPLE + ":z a :A . :late :p 1 .") as server:
        server.fault = lambda reply: "late" in reply.query and fault(reply)
        report = check(shapes=shapes, endpoint=server.url)
    assert len(results(report)) == 1
    assert why in str(report)
    assert str(report).count("warning") == 1


@pytest.mark.parametrize("format_", ["text", "junit", "turtle"])
def test_a_store_that_never_answers_changes_no_file(write, capsys, format_):
    report, over = write("report", ""), threading.Event()
    words = ["check", "-s", str(write("shapes.ttl", NAMED)), "-f", format_, "-o", str(report)]
    with Faulty(fault=faults.status(401)) as refusing, Faulty(fault=lambda _: over.wait(60)) as slow:
        for url, more, code, why in [
            (f"http://127.0.0.1:{free_port()}/query", [], 2, "cannot be reached"),
            (refusing.url, [], 2, "refuses the login"),
            (slow.url, ["--timeout", "0.5"], 3, "--timeout"),
        ]:
            assert main([*words, "--endpoint", url, *more]) == code
            [line] = "".join(capsys.readouterr()).splitlines()
            assert why in line
        over.set()
    assert report.read_text() == PREFIXES


def test_a_store_without_shapes_is_a_mistake(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with Faulty(PEOPLE) as server, pytest.raises(SystemExit, match="2"):
        main(["check", "--endpoint", server.url])
    assert "name the shapes" in capsys.readouterr().err


def test_a_default_graph_without_focus_nodes_suggests_named_graphs(write):
    with Faulty() as server:
        assert "add --graph" in str(check(shapes=write("shapes.ttl", NAMED), endpoint=server.url))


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
        query = "SELECT $this WHERE { $this :is/:under* :A . }"
        shapes = write("shapes.ttl", NAMED.replace("sh:targetClass :A", f'sh:target [ sh:select "{query}" ]'))
        assert results(check(shapes=shapes, endpoint=endpoint)) == results(report)
        assert check(shapes=shapes, endpoint=server.url).conforms is None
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


@pytest.mark.parametrize(
    ("files", "code", "said"),
    [
        ({}, 0, "Conforms, with 1 warning"),
        ({"bad.ttl": ':x a :A ; :name "x" .'}, 1, "listed as invalid, but conforms"),
        ({"two.ttl": ":n1 a :A ."}, 1, ":n1 has no :name value"),
        ({"marks.ttl": ":S fit:positive :n2, :own ."}, 0, "Conforms"),
        ({"marks.ttl": ":S fit:positive :own ; fit:negative :n2 ."}, 1, ":n2 is a negative example"),
    ],
)
def test_the_store_is_one_more_graph_of_a_project(write, tmp_path, capsys, files, code, said):
    usual = {
        "shapes.ttl": NAMED + ":W sh:targetSubjectsOf :old ; sh:class :B ; sh:severity sh:Warning .",
        "one.ttl": ':n1 a :A ; :name "one" . :own a :A ; :name "own" ; :knows :n2 .',
        "two.ttl": ':n1 a :A ; :name "two" .',
        "bad.ttl": ":x a :A .",
    }
    for name, text in (usual | files).items():
        write(name, text)
    with Faulty(PEOPLE + ":y :old 1 .") as server:
        (tmp_path / "shapefit.toml").write_text(
            f'endpoint = "{server.url}"\nexamples = "marks.ttl"\n[[check]]\nshapes = ["shapes.ttl"]\n'
            'data = ["one.ttl", "two.ttl"]\ninvalid = ["bad.ttl"]\nfail-on = "violation"\n'
        )
        assert main(["check", str(tmp_path / "shapefit.toml"), "--online"]) == code
        report = check(tmp_path / "shapefit.toml", endpoint=server.url)
    assert report.conforms is (code == 0)
    assert report.json()["graphs"][-1]["files"] == [server.url]
    assert " of 2.\n" in str(report)
    assert said in capsys.readouterr().out
