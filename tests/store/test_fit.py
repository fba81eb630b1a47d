"""`fit` says of a store what it says of files, and never more than the store has shown."""

import json

import pyoxigraph
import pytest
from hypothesis import given, settings
from rdflib import Graph

from shapefit_core import Endpoint, fit
from shapefit_core.rdf.store import client
from shapefit_core.solving.answer import GOALS
from tests.cli.running import shapefit
from tests.constraints.test_properties import problems
from tests.files import PREFIXES, written
from tests.judges import pyshacl_accepts
from tests.store.faults import PARTIAL, status
from tests.store.servers import Faulty, free_port

ORDERS = """
ex:Cancel rdfs:subClassOf ex:Abort .
ex:o1 a ex:Order ; ex:total 5 ; ex:next [ a ex:Abort ] .
ex:o2 a ex:Order ; ex:total 7 ; ex:next ex:p2 . ex:p2 ex:next ex:c2 . ex:c2 a ex:Cancel .
ex:o3 a ex:Order ; ex:total "many" ; ex:next ex:p3 . ex:p3 ex:next ex:d3 . ex:d3 a ex:Delivery .
ex:o4 a ex:Order ; ex:total 9 ; ex:next ex:p4 . ex:p4 a ex:Abort .
"""
MARKS = "ex:P fit:positive ex:o1, ex:o2 ; fit:negative ex:o3 ."


def flags(endpoint):
    return ["--endpoint", endpoint.url, *(word for graph in endpoint.graphs for word in ("--graph", graph))]


def gist(answer):
    return answer.fitting, answer.msf, answer.kind, answer.formula


@pytest.mark.parametrize("language", ["EL", "ELI", "EL*", "ELI*", "SHACL"])
def test_each_goal_gives_what_files_give(store, tmp_path, language):
    marks, data = written(tmp_path, MARKS), written(tmp_path, ORDERS, "data.ttl")
    endpoint = store.load(data)
    for goal in (goal for goal in GOALS if language == "SHACL" or goal not in ("likeliest", "profile")):
        [of_files] = fit(marks, data, goal=goal, language=language)
        [of_store] = fit(marks, endpoint=endpoint, goal=goal, language=language)
        assert gist(of_store) == gist(of_files), goal


@settings(max_examples=25)
@given(problems())
def test_random_problems_get_the_verdicts_of_files(tmp_path_factory, lines):
    folder = tmp_path_factory.mktemp("random")
    marks = written(folder, "\n".join(line for line in lines if " fit:" in line))
    with Faulty(PREFIXES + "\n".join(line for line in lines if " fit:" not in line)) as server:
        # As the store spells its literals.
        data = folder / "data.nt"
        server.store.dump(data, pyoxigraph.RdfFormat.N_TRIPLES, from_graph=pyoxigraph.DefaultGraph())
        for language in ("ELI*", "SHACL"):
            [of_files] = fit(marks, data, language=language)
            [of_store] = fit(marks, endpoint=server.url, language=language)
            assert of_store.fitting == of_files.fitting
            assert language == "SHACL" or (of_store.kind, of_store.steps) == (of_files.kind, of_files.steps)


def test_a_predicate_with_a_literal_anywhere_is_not_followed_backwards(store, tmp_path):
    marks = written(tmp_path, "ex:P fit:positive ex:a ; fit:negative ex:b .")
    data = PREFIXES + "ex:a a ex:A . ex:b a ex:A . ex:x ex:likes ex:a ."
    verdicts = [fit(marks, endpoint=store.load(data + far))[0].fitting for far in ("", "ex:y ex:likes 1 .")]
    assert verdicts == ["exists", "none"]


def test_explain_write_and_repair(store, tmp_path):
    path, to_store = written(tmp_path, MARKS), flags(store.load(PREFIXES + ORDERS))
    run = shapefit("fit", path, "--explain", "--write", *to_store)
    assert "store: ex:c2 a ex:Cancel" in run.out
    assert "tested again with fresh reads" in " ".join(run.out.split())
    assert (run.code, "sh:zeroOrMorePath" in path.read_text()) == (0, True)

    shape = "ex:P sh:targetClass ex:Order ; sh:property [ sh:path ex:total ; sh:minCount 1 ] ."
    run = shapefit("fit", written(tmp_path, MARKS + shape), "--repair", "--write", *to_store)
    assert (run.code, "sh:datatype xsd:integer" in path.read_text()) == (0, True)


@pytest.mark.parametrize("language", ["EL", "SHACL"])
def test_written_shapes_use_the_stores_own_class_predicates(tmp_path, language):
    data = PREFIXES + "ex:a ex:is ex:Cat . ex:b ex:is ex:Dog . ex:c ex:is ex:Rock . ex:c a ex:Pet ."
    data += "ex:Cat ex:below ex:Pet . ex:Dog ex:below ex:Pet ."
    path = written(tmp_path, "ex:P fit:positive ex:a, ex:b ; fit:negative ex:c .")
    with Faulty(data) as server:
        own = ["--type-predicate", "ex:is", "--subclass-predicate", "ex:below", "--language", language]
        assert shapefit("fit", path, "--write", *own, *flags(server.endpoint)).code == 0
    a, b, c = (f"http://example.org/{name}" for name in "abc")
    shapes = Graph().parse(path)
    assert pyshacl_accepts(Graph().parse(data=data), shapes, "http://example.org/P", [a, b, c]) == {a, b}


def test_a_shape_that_tests_literals_comes_with_a_warning(tmp_path):
    with Faulty(PREFIXES + ORDERS) as server:
        answers = [
            fit(written(tmp_path, MARKS), endpoint=server.url, language=each) for each in ("EL*", "SHACL")
        ]
    assert ["rewrite literals" in " ".join(answer.notes) for [answer] in answers] == [False, True]


@pytest.mark.parametrize("fault", [*PARTIAL.values(), status(429)], ids=[*PARTIAL, "429"])
def test_no_fault_leads_to_a_wrong_claim(tmp_path, monkeypatch, fault):
    """Each request in turn goes wrong, once or from then on."""
    monkeypatch.setattr("shapefit_core.rdf.store.transport._FIRST_PAUSE", 0)
    marks = written(tmp_path, MARKS)
    with Faulty(PREFIXES + ORDERS) as server:
        [right] = fit(marks, endpoint=server.url)
        for first in range(2, len(server.seen) + 1):
            for last in (first, 10_000):
                server.seen.clear()
                server.fault = lambda reply, bad=range(first, last + 1): reply.number in bad and fault(reply)
                try:
                    [answer] = fit(marks, endpoint=server.url)
                except TimeoutError:
                    assert last > first
                    continue
                if gist(answer) != gist(right):
                    assert (answer.fitting, "store" in answer.reason) == ("unknown", True)


def test_a_shape_that_fresh_reads_refute_is_taken_back(tmp_path):
    marks = written(tmp_path, MARKS)
    with Faulty(PREFIXES + ORDERS) as server:
        [answer] = fit(marks, endpoint=server.url)
        assert answer.json()["store"]["verified"]
        # Only the second reading asks about the negative again.
        again = max(n for n, query in enumerate(server.queries) if "/o3>)" in query)
        server.seen.clear()
        change = "INSERT DATA { <http://example.org/d3> a <http://example.org/Abort> }"
        server.fault = lambda reply: reply.number == again and server.store.update(change)
        [answer] = fit(marks, endpoint=server.url)
    assert (answer.fitting, answer.reason.startswith("The store's data changed")) == ("unknown", True)


@pytest.mark.parametrize(
    ("long_way", "language", "capped", "whole"),
    [
        ("", "ELI*", ("unknown", None), ("exists", "smallest")),
        ("", "SHACL", ("unknown", None), ("exists", "likeliest")),
        ("ex:q3 ex:q 1 .", "ELI", ("exists", "fitting"), ("exists", "smallest")),
    ],
)
def test_at_the_cap_nothing_is_called_smallest_or_none(
    tmp_path, monkeypatch, long_way, language, capped, whole
):
    """The shortest way to tell the two apart leads through a hub."""
    data = "ex:a ex:in ex:h1 . ex:b ex:in ex:h2 . ex:n7 a ex:Rare . ex:m ex:at ex:h2 ."
    data += "".join(f"ex:n{n} ex:at ex:h1 . ex:m{n} ex:at ex:h2 ." for n in range(200))
    data += "ex:a ex:q ex:q1 . ex:q1 ex:q ex:q2 . ex:q2 ex:q ex:q3 ."
    data += "ex:b ex:q ex:r1 . ex:r1 ex:q ex:r2 . ex:r2 ex:q ex:r3 ."
    ignored = "" if long_way else "; fit:ignore ex:h1, ex:h2, ex:q"
    marks = written(tmp_path, f"ex:P fit:positive ex:a ; fit:negative ex:b {ignored} .")
    with Faulty(PREFIXES + data + long_way) as server:
        [answer] = fit(marks, endpoint=server.url, language=language)
        assert (answer.fitting, answer.kind) == whole
        monkeypatch.setattr(client, "MOST_READS", 150)
        [answer] = fit(marks, endpoint=server.url, language=language)
    assert (answer.fitting, answer.kind) == capped
    assert answer.reason.startswith("The limit on what is read")


def test_semantics_that_need_every_node_say_unknown(tmp_path):
    shapes = '<> fit:semantics "stable" . ex:Odd a sh:NodeShape ; sh:not ex:Odd .'
    with Faulty(PREFIXES + ORDERS) as server:
        run = shapefit("fit", written(tmp_path, MARKS + shapes), "--format=json", *flags(server.endpoint))
    [problem] = json.loads(run.out)["problems"]
    assert (run.code, problem["fitting"], "every node" in problem["reason"]) == (3, "unknown", True)


def test_a_store_that_is_down_gets_one_line_and_no_file_changes(tmp_path):
    path = written(tmp_path, MARKS)
    before = path.read_bytes()
    run = shapefit("fit", path, "--write", *flags(Endpoint(f"http://127.0.0.1:{free_port()}/query")))
    assert (run.code, run.out, len(run.err.splitlines()), path.read_bytes()) == (2, "", 1, before)


def test_a_mistyped_example_is_looked_for_in_the_store(tmp_path):
    with Faulty(PREFIXES + ORDERS) as server:
        run = shapefit("fit", written(tmp_path, "ex:P fit:positive ex:oo1, ex:zz ."), *flags(server.endpoint))
    assert "Did you mean ex:o1?" in run.err
    assert "--graph" in run.err
