"""`fit` says of a store what it says of files, and never more than the store has shown."""

import json
import re
import threading

import pyoxigraph
import pytest
from hypothesis import given, settings
from rdflib import Graph

from shapefit_core import Endpoint, InputError, fit, repair
from shapefit_core.project.problem import GOALS
from shapefit_core.rdf.store import client
from tests.cli.running import shapefit
from tests.constraints.test_properties import problems
from tests.files import PREFIXES, written
from tests.judges import pyshacl_accepts
from tests.store.faults import PARTIAL, hang_up, status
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


@pytest.mark.parametrize(
    "how", [["--language=EL"], ["--goal=specific"], ["--language=SHACL"], ["--goal=profile"], ["--repair"]]
)
def test_written_shapes_use_the_stores_own_class_predicates(tmp_path, how):
    data = PREFIXES + "ex:a ex:is ex:Cat . ex:b ex:is ex:Dog . ex:c ex:is ex:Rock . ex:c a ex:Pet ."
    data += "ex:Cat ex:below ex:Pet . ex:Dog ex:below ex:Pet ."
    shape = "ex:P sh:nodeKind sh:IRI ." * ("--repair" in how)
    path = written(tmp_path, "ex:P fit:positive ex:a, ex:b ; fit:negative ex:c ." + shape)
    with Faulty(data) as server:
        own = ["--type-predicate", "ex:is", "--subclass-predicate", "ex:below", *how]
        explains = ["--explain"] * ("--repair" not in how)
        run = shapefit("fit", path, "--write", *own, *explains, *flags(server.endpoint))
    assert (run.code, "sh:targetClass" in run.out) == (0, False)
    a, b, c = (f"http://example.org/{name}" for name in "abc")
    shapes = Graph().parse(path)
    assert pyshacl_accepts(Graph().parse(data=data), shapes, "http://example.org/P", [a, b, c]) == {a, b}


def test_a_closed_shape_allows_the_stores_own_type_predicate(tmp_path):
    data = PREFIXES + "ex:a ex:is ex:Cat ; ex:name 1 . ex:b ex:is ex:Cat ; ex:name 1 ; ex:naem 1 ."
    marks = written(tmp_path, "ex:P fit:positive ex:a ; fit:negative ex:b .")
    with Faulty(data) as server:
        endpoint = Endpoint(server.url, type_predicate="ex:is")
        [answer] = fit(marks, endpoint=endpoint, language="SHACL")
        a, b = "http://example.org/a", "http://example.org/b"
        [index] = (n for n, reason in enumerate(answer.reasons[b]) if "no property but" in reason)
        answer = answer.with_reason(b, index)
    assert pyshacl_accepts(Graph().parse(data=data), answer.graph(), "http://example.org/P", [a, b]) == {a}


def test_a_shape_that_tests_literals_comes_with_a_warning(tmp_path):
    with Faulty(PREFIXES + ORDERS) as server:
        answers = [
            fit(written(tmp_path, MARKS), endpoint=server.url, language=each) for each in ("EL*", "SHACL")
        ]
    assert ["rewrite literals" in " ".join(answer.notes) for [answer] in answers] == [False, True]


@pytest.mark.parametrize("fault", [*PARTIAL.values(), status(429), hang_up], ids=[*PARTIAL, "429", "hang up"])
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
                except (TimeoutError, InputError):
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


def failing_on(*words):
    return lambda reply: all(word in reply.query for word in words) and PARTIAL["timed out"](reply)


@pytest.mark.parametrize("mode", [[], ["--repair"]])
def test_a_shape_is_written_only_once_fresh_reads_bear_it_out(tmp_path, mode):
    text = MARKS + "ex:P sh:property [ sh:path ex:total ; sh:datatype xsd:integer ; sh:maxInclusive 6 ] ."
    with Faulty(PREFIXES + ORDERS) as server:
        arguments = ["fit", written(tmp_path, text if mode else MARKS), *mode, *flags(server.endpoint)]
        said = " ".join(shapefit(*arguments).out.split())
        assert "UTC. The shape was tested again with fresh reads." in said
        again = max(n for n, query in enumerate(server.queries, 1) if "/o3>)" in query)
        before = arguments[1].read_text()
        server.seen.clear()
        server.fault = lambda reply: reply.number >= again and PARTIAL["empty"](reply)
        run = shapefit(*arguments, "--write")
    assert "only part of a reply" in " ".join((run.out + run.err).split())
    assert arguments[1].read_text() == before


@pytest.mark.parametrize("mode", [[], ["--repair"]])
def test_a_store_that_stalls_on_one_problem_leaves_the_files_alone(tmp_path, mode):
    marks = "ex:P fit:positive ex:a ; fit:negative ex:b . ex:Q fit:positive ex:c ; fit:negative ex:d ."
    data = "ex:a a ex:A . ex:b a ex:B . ex:c ex:p ex:e . ex:d ex:p ex:f . ex:f ex:p ex:f ."
    data += "ex:e ex:p ex:g . ex:g ex:p ex:far . ex:far a ex:A ."
    path, pause = written(tmp_path, marks), status(429, {"Retry-After": "3600"})
    with Faulty(PREFIXES + data, fault=lambda reply: "/far>" in reply.query and pause(reply)) as server:
        before = path.read_text()
        run = shapefit("fit", path, "--write", "--language=EL", *mode, *flags(server.endpoint))
    assert "undecided" not in run.out.splitlines()[0]
    assert (run.code, path.read_text()) == (3, before)
    assert run.err == "The store asked for a longer pause than there was time for, so no file was changed.\n"


def test_a_store_that_goes_down_on_the_way_gets_one_line(tmp_path, monkeypatch):
    monkeypatch.setattr("shapefit_core.rdf.store.transport._FIRST_PAUSE", 0)
    with Faulty(PREFIXES + ORDERS, fault=lambda reply: reply.number > 1 and status(502)(reply)) as server:
        run = shapefit("fit", written(tmp_path, MARKS), "--write", *flags(server.endpoint))
    assert (run.code, run.out, run.err) == (2, "", f"The store at {server.url} answers with HTTP 502.\n")


def test_a_store_that_cannot_say_where_literals_are_still_gives_a_forward_shape(tmp_path):
    data = (
        "ex:a ex:p ex:b . ex:b ex:p ex:c . ex:c a ex:C . ex:x ex:p ex:y . ex:y ex:p ex:z . ex:w ex:q ex:a ."
    )
    marks = written(tmp_path, "ex:P fit:positive ex:a ; fit:negative ex:x .")
    with Faulty(PREFIXES + data, fault=failing_on("isLiteral")) as server:
        run = shapefit("fit", marks, "--language=ELI", *flags(server.endpoint))
    assert run.out.startswith("ex:P: a fitting, 2 steps")
    assert "fit:only" in run.out


@pytest.mark.parametrize("is_silent", [False, True])
def test_a_class_that_is_too_large_to_count_costs_only_its_evidence(tmp_path, is_silent):
    done = threading.Event()

    def fault(reply):
        if re.search(r"AS \?n\) WHERE \{ VALUES[^}]*/Order>", reply.query):
            done.wait(60 * is_silent)
            PARTIAL["timed out"](reply)

    with Faulty(PREFIXES + ORDERS, fault=fault) as server, pytest.MonkeyPatch.context() as patch:
        patch.setattr("shapefit_core.constraints.peers._SHARE_OF_TIME", 0.02)
        [answer] = fit(written(tmp_path, MARKS), endpoint=server.url, language="SHACL")
        done.set()
    assert (answer.kind, answer.reason) == ("likeliest", "")


def test_a_verdict_does_not_wait_for_a_hub_that_is_ignored(tmp_path, monkeypatch):
    data = "ex:a a ex:A . ex:b a ex:A ." + "".join(f"ex:a ex:has {n} ." for n in range(9))
    marks = written(tmp_path, "ex:P fit:positive ex:a ; fit:negative ex:b ; fit:ignore ex:has .")
    with Faulty(PREFIXES + data, fault=lambda reply: reply.rows[5:] and PARTIAL["empty"](reply)) as server:
        monkeypatch.setattr(client, "MOST_READS", 8)
        assert fit(marks, endpoint=server.url, language="EL")[0].fitting == "none"


def test_a_literal_that_the_store_rounds_leads_to_no_wrong_none(store, tmp_path):
    data = "ex:a ex:v 1.23456789e0 . ex:twin ex:v 1.23456789e0 ; a ex:C . ex:b ex:v 2 ."
    marks = written(tmp_path, "ex:P fit:positive ex:a ; fit:negative ex:b ; fit:only ex:v, ex:C .")
    [answer] = fit(marks, endpoint=store.load(PREFIXES + data), language="ELI")
    assert answer.fitting == "exists" or (
        answer.fitting == "unknown" and "rewritten literal" in answer.reason
    )


def test_literals_that_other_nodes_share_make_a_list_of_values(tmp_path):
    data = 'ex:a ex:v "x" . ex:b ex:v "y" . ex:c ex:v "z" . ex:other ex:v "x", "y" .'
    marks = written(tmp_path, 'ex:P fit:positive ex:a, ex:b ; fit:negative ex:c ; fit:allow "values" .')
    with Faulty(PREFIXES + data) as server:
        [answer] = fit(marks, endpoint=server.url)
    assert gist(answer) == gist(fit(marks, written(tmp_path, data, "data.ttl"))[0])
    assert answer.fitting == "exists"


def test_matches_are_found_without_a_pass_over_the_store(store, tmp_path):
    marks, data = written(tmp_path, MARKS), written(tmp_path, ORDERS, "data.ttl")
    endpoint = store.load(data)
    [of_files], [of_store] = fit(marks, data), fit(marks, endpoint=endpoint)
    named = [{node for node in each.matches() if node.startswith("http")} for each in (of_files, of_store)]
    assert named[0] == named[1]
    assert "The shape matches 7 nodes" in shapefit("fit", marks, "--explain", *flags(endpoint)).out


def test_a_repair_goes_into_its_own_shape_where_a_shared_one_has_too_many_targets(tmp_path):
    shapes = """ex:P sh:property ex:Total . ex:Other sh:targetSubjectsOf ex:next ; sh:property ex:Total .
        ex:Total sh:path ex:total ; sh:minCount 1 ."""
    with Faulty(PREFIXES + ORDERS) as server:
        [found] = repair(written(tmp_path, MARKS + shapes), endpoint=server.url)
    assert (found.status, found.json()["store"]["verified"]) == ("repaired", True)
    assert [change["shared_with"] for change in found.json()["repair"]["changes"]] == [[]]


def test_a_mistyped_example_is_looked_for_in_the_store(tmp_path):
    with Faulty(PREFIXES + ORDERS) as server:
        run = shapefit("fit", written(tmp_path, "ex:P fit:positive ex:oo1, ex:zz ."), *flags(server.endpoint))
    assert "Did you mean ex:o1?" in run.err
    assert "--graph" in run.err
