import subprocess
import sys

import pytest
from rdflib import RDF, SH, BNode, Graph, Literal, Namespace

import shapefit_core
from shapefit_core import InputError, check, fit
from tests.cli.running import ORDERS, PACKAGES, TICKETS, shapefit
from tests.judges import pyshacl_accepts

EX = Namespace("http://example.org/")


def test_a_path_and_a_graph_give_the_same_answer_as_the_command():
    [from_path], [from_graph] = fit(ORDERS), fit(Graph().parse(ORDERS))
    assert from_path.json()["result"] == from_graph.json()["result"]
    assert shapefit("fit", ORDERS).out.startswith(str(from_path))
    assert (from_path.shape, from_path.fitting, from_path.kind, from_path.steps) == (
        str(EX.AbortedOrder),
        "exists",
        "smallest",
        1,
    )


def test_the_shape_is_a_graph_that_pyshacl_and_check_can_use():
    data = Graph().parse(ORDERS)
    [answer] = fit(data)
    orders = set(map(str, data.subjects(RDF.type, EX.Order)))
    assert pyshacl_accepts(data, answer.graph(), answer.shape, orders) == answer.matches() & orders
    assert check(data, shapes=answer.graph()).conforms is True

    shapes = answer.graph().add((EX.AbortedOrder, SH.targetClass, EX.Order))
    report = check(ORDERS, shapes=[shapes])
    assert report.conforms is False
    assert set(report.graph().objects(None, SH.focusNode)) == {EX.order3}
    assert [result["focus"] for result in report.json()["results"]] == [str(EX.order3)]


def test_examples_can_be_given_as_terms_iris_or_prefixed_names():
    graph, blank = Graph(), BNode()
    graph.bind("ex", EX)
    for node in (blank, EX.a, EX.b):
        graph.add((node, EX.name, Literal("n")))
    [answer] = fit(graph, positives=[blank, "ex:a", str(EX.b)], negatives=Literal("n"))
    assert answer.formula == "∃ex:name.⊤"
    assert len(graph) == 3


def test_given_examples_add_to_those_of_the_shape():
    [answer] = fit(ORDERS, PACKAGES, shape="ex:AbortedOrder", negatives=[EX.abort1])
    assert answer.formula == "ex:Order ∧ ∃ex:next*.ex:Abort"


def test_any_node_can_be_explained():
    [answer] = fit(ORDERS)
    [holds, fails] = answer.explain("ex:abort1", EX.delivery3)
    assert (holds.holds, holds.triples) == (True, ((str(EX.abort1), str(RDF.type), str(EX.Abort)),))
    assert (fails.holds, fails.triples) == (False, ())
    with pytest.raises(ValueError, match="not in the graph"):
        answer.explain("ex:nobody")


def test_without_a_fitting_there_is_no_shape_but_a_reason_and_fixes():
    [answer] = fit(TICKETS)
    assert (answer.fitting, answer.kind, answer.formula, answer.next_example()) == ("none", None, None, None)
    assert any("values" in fix for fix in answer.fixes())
    assert "ex:ticket3" in answer.svg()
    with pytest.raises(ValueError, match="accepts ex:ticket3 too"):
        answer.graph()
    assert fit(TICKETS, goal="closest")[0].missed == (str(EX.ticket3),)


@pytest.mark.parametrize(
    ("data", "options", "error", "words"),
    [
        (["absent.ttl"], {}, InputError, "absent.ttl: "),
        ([ORDERS], {"positives": ["ex:ordr1"]}, InputError, "Did you mean ex:order1"),
        ([ORDERS], {"positives": ["not a name"]}, InputError, "neither an IRI"),
        ([ORDERS], {"language": "ALC"}, ValueError, "expected one of"),
        ([ORDERS], {"goal": "smallest", "depth": 1}, ValueError, "depth"),
        ([[ORDERS]], {}, TypeError, "not list"),
        ([], {}, TypeError, "at least one"),
    ],
)
def test_a_mistake_is_named(data, options, error, words):
    with pytest.raises(error, match=words):
        fit(*data, **options)


def test_importing_is_lazy_and_paths_need_no_rdflib():
    script = f"""import sys, shapefit_core
assert "numpy" not in sys.modules
shapefit_core.fit({str(ORDERS)!r})[0].explain("ex:order4")
assert "rdflib" not in sys.modules"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)
    assert all(getattr(shapefit_core, name).__name__ == name for name in shapefit_core.__all__)
