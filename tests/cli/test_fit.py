import json
import os
from importlib.metadata import version
from xml.etree import ElementTree

import pytest
from rdflib import SH, Graph, URIRef

from tests.cli.running import ORDERS, PACKAGES, TICKETS, endless_problems, shapefit, shapefit_process
from tests.files import written


def problems_of(run):
    return json.loads(run.out)["problems"]


def test_json_has_the_promised_form():
    run = shapefit("fit", ORDERS, "--format", "json")
    document = json.loads(run.out)
    [problem] = document["problems"]
    assert (run.code, run.err) == (0, "")
    assert document["load_seconds"] > 0
    assert problem.pop("seconds") > 0
    assert (URIRef("http://example.org/AbortedOrder"), SH.property, None) in Graph().parse(
        data=problem["result"].pop("turtle")
    )
    assert problem.pop("lower_bound") == 1
    step = {"predicate": "http://example.org/next", "inverse": False, "star": True, "to": 1}
    assert problem == {
        "shape": "http://example.org/AbortedOrder",
        "language": "ELI*",
        "semantics": "well-founded",
        "fitting": "exists",
        "reason": "",
        "notes": [],
        "result": {
            "kind": "smallest",
            "steps": 1,
            "text": "∃ex:next*.ex:Abort",
            "nodes": [{"atoms": [], "steps": [step]}, {"atoms": ["http://example.org/Abort"], "steps": []}],
        },
    }


def test_the_first_exit_code_that_applies_is_given(tmp_path):
    endless = written(tmp_path, endless_problems())
    assert shapefit("fit", ORDERS, PACKAGES).code == 0
    assert shapefit("fit", ORDERS, endless, "--timeout", "0.5").code == 3
    assert shapefit("fit", TICKETS, endless, "--timeout", "0.5").code == 1
    assert shapefit("fit", TICKETS, "--goal", "closest").code == 1
    assert shapefit("fit", TICKETS, tmp_path / "absent.ttl").code == 2


def test_flags_override_annotations_in_any_case_and_any_place():
    run = shapefit("fit", ORDERS, "--language", "el", "--semantics", "Stable", PACKAGES, "--format", "json")
    assert [(p["language"], p["semantics"], p["fitting"]) for p in problems_of(run)] == [
        ("EL", "stable", "none"),
        ("EL", "stable", "exists"),
    ]


@pytest.mark.parametrize(
    "name", ["ex:AbortedOrder", "http://example.org/AbortedOrder", "<http://example.org/AbortedOrder>"]
)
def test_one_problem_can_be_chosen(name):
    run = shapefit("fit", ORDERS, TICKETS, "--shape", name, "--format", "json")
    assert [problem["shape"] for problem in problems_of(run)] == ["http://example.org/AbortedOrder"]


def test_turtle_is_one_document_with_comments_for_what_has_no_shape():
    run = shapefit("fit", ORDERS, PACKAGES, TICKETS, "--format", "turtle")
    assert len(set(Graph().parse(data=run.out).subjects(SH.property))) == 2
    assert "# ex:UrgentTicket: no fitting" in run.out
    assert run.out.count("@prefix sh:") == 1


def test_svg_is_one_document():
    picture = ElementTree.fromstring(shapefit("fit", ORDERS, TICKETS, "--format", "svg").out)
    assert {"ex:AbortedOrder", "ex:UrgentTicket"} <= {
        word.strip(":") for word in " ".join(picture.itertext()).split()
    }


def test_explain_adds_reasons_matches_and_fixes_to_json():
    orders, tickets = problems_of(shapefit("fit", ORDERS, TICKETS, "--format", "json", "--explain"))
    assert [(why["node"][19:], why["holds"], len(why["triples"])) for why in orders["why"]] == [
        ("order1", True, 2),
        ("order2", True, 4),
        ("order3", False, 0),
    ]
    assert (orders["matches"], orders["fixes"]) == (9, [])
    assert ("allow", ["values"]) in [(fix["kind"], fix["terms"]) for fix in tickets["fixes"]]


def test_alternatives_are_offered_and_can_be_written(tmp_path):
    text = """ex:a1 a ex:A . ex:a2 a ex:A . ex:b1 a ex:B . ex:b2 a ex:B . ex:c a ex:C .
        ex:P fit:positive ex:a1, ex:a2, ex:b1, ex:b2 ; fit:negative ex:c .\n"""
    path = written(tmp_path, text)
    assert "if it either:\n  - is an ex:A\n  - is an ex:B\n" in shapefit("fit", path).out
    [problem] = problems_of(shapefit("fit", path, "--format", "json", "--explain"))
    assert (problem["result"], problem["alternatives"]["text"]) == (None, "ex:A ∨ ex:B")
    assert shapefit("fit", path, "--goal", "alternatives", "--write").code == 1
    assert "sh:or (" in path.read_text()
    assert shapefit("check", path).code == 0


def test_notices_go_to_standard_error_once(tmp_path):
    text = """<> <http://www.w3.org/2002/07/owl#imports> <http://example.org/remote> .
        ex:Query a sh:NodeShape ; sh:js [ sh:jsFunctionName "query" ] .
        ex:a a ex:A . ex:P fit:positive ex:a . ex:Q fit:positive ex:a ."""
    run = shapefit("fit", written(tmp_path, text), "--format", "json")
    assert (run.code, len(problems_of(run))) == (0, 2)
    assert [("ex:remote" in line, "ex:Query" in line) for line in run.err.splitlines()] == [
        (True, False),
        (False, True),
    ]


def test_standard_input_is_read_and_output_is_utf8_in_any_locale():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    run = shapefit_process("fit", "-", input=ORDERS.read_bytes(), env=environment)
    assert (run.code, run.err) == (0, "")
    assert "∃ex:next*.ex:Abort" in run.out


def test_version():
    assert shapefit("--version") == (0, f"shapefit {version('shapefit')}\n", "")


def test_help_does_not_wait_for_numpy():
    prelude = "import atexit; atexit.register(lambda: print('numpy' in sys.modules))"
    assert shapefit_process("fit", "--help", prelude=prelude).out.endswith("\nFalse\n")


def test_a_plain_run_imports_none_of_the_slow_libraries():
    slow = ("clingo", "lark", "multiprocessing", "pygls", "rdflib", "regex", "tqdm")
    prelude = f"import atexit; atexit.register(lambda: print([m for m in {slow} if m in sys.modules]))"
    assert shapefit_process("fit", ORDERS, prelude=prelude).out.endswith("\n[]\n")


@pytest.mark.parametrize(("semantics", "is_offered"), [("supported", True), ("well-founded", False)])
def test_writing_is_offered_only_for_a_shape_that_would_pass(tmp_path, semantics, is_offered):
    path = written(tmp_path, "ex:a ex:knows ex:a . ex:P fit:positive ex:a .")
    run = shapefit("fit", path, "--goal", "recursive", "--semantics", semantics)
    assert ("run again with --write" in run.out) == is_offered
