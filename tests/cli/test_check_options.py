"""What pySHACL's users type, with files that are named, in a project, and in the API."""

import json
import sys
from pathlib import Path

import pytest
import rdflib
from pyshacl.cli import parser as their_parser

from shapefit_core import check
from tests.cli.running import shapefit, shapefit_process
from tests.shacl.turtle import HEADER

SHAPES = """:S sh:targetClass :Vehicle ; sh:property [ sh:path :plate ; sh:minCount 1 ],
    [ sh:path :colour ; sh:maxCount 0 ; sh:severity sh:Warning ],
    [ sh:path :name ; sh:maxCount 0 ; sh:severity sh:Info ] ."""
VOCABULARY = ":Tram rdfs:subClassOf :Vehicle . :axles rdfs:domain :Vehicle . :sample a :Vehicle ."
NAMED = ("data.ttl", "-s", "shapes.ttl")


def write(name, text):
    Path(name).write_text(HEADER + text if name.endswith(".ttl") else text, encoding="utf-8")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("shapes.ttl", SHAPES)
    write("vocabulary.ttl", VOCABULARY)
    write("data.ttl", ":a a :Vehicle . :b a :Vehicle . :c a :Vehicle .")
    write("shapefit.toml", '[[check]]\nshapes = ["shapes.ttl"]\ndata = ["data*.ttl"]\n')


@pytest.fixture(params=["named", "project"])
def checked(request):
    """The exit code and the focus nodes of the results. The API must give the same as the command."""

    def run(*flags, **keywords):
        is_named = request.param == "named"
        done = shapefit("check", *(NAMED if is_named else ()), "-f", "json", *flags)
        report = json.loads(done.out)
        given = {"shapes": "shapes.ttl"} if is_named else {}
        assert check("data.ttl" if is_named else "shapefit.toml", **given, **keywords).json() == report
        return done.code, [each["focus"].rpartition("/")[2] for each in report["results"]]

    return run


@pytest.mark.parametrize(
    ("more", "codes"),
    [(":name 1", [1, 0, 0]), (":colour 1", [1, 1, 0]), (":name 1 . :b a :Vehicle", [1, 1, 1])],
)
def test_allowed_results_are_reported_and_fail_nothing(checked, more, codes):
    write("data.ttl", f":a a :Vehicle ; :plate 1 ; {more} .")
    runs = [checked(), checked("--allow-infos", allow_infos=True), checked("-w", allow_warnings=True)]
    assert [code for code, _ in runs] == codes
    assert runs[0][1] == runs[1][1] == runs[2][1] != []


def test_the_summary_counts_by_severity():
    write("data.ttl", ":a a :Vehicle ; :plate 1 ; :name 1 ; :colour 1 .")
    assert shapefit("check", *NAMED).out.endswith("\nDoes not conform: 1 warning, 1 information.\n")
    assert shapefit("check", *NAMED, "-w").out.endswith("\nConforms, with 1 warning, 1 information.\n")
    assert "sh:conforms true" in shapefit("check", *NAMED, "-w", "-f", "turtle").out


def test_a_vocabulary_is_used_and_not_validated(checked):
    write("data.ttl", ":a a :Tram . :b :axles 4 .")
    assert checked() == (0, [])
    assert checked("-e", "vocabulary.ttl", vocabulary="vocabulary.ttl") == (1, ["a"])
    both = checked("-e", "vocabulary.ttl", "-i", "rdfs", vocabulary="vocabulary.ttl", inference="rdfs")
    assert both == (1, ["a", "b"])


def test_data_is_validated_even_if_it_is_named_as_vocabulary_too(checked):
    assert checked("-e", "data.ttl", vocabulary="data.ttl") == (1, ["a", "b", "c"])


def test_the_shapes_may_be_the_vocabulary(checked):
    write("shapes.ttl", SHAPES + VOCABULARY)
    write("data.ttl", ":a a :Tram .")
    assert checked("-e", "shapes.ttl", vocabulary="shapes.ttl") == (1, ["a"])


def test_inference_none_leaves_what_the_shapes_ask_for(checked):
    write("data.ttl", ":axles rdfs:domain :Vehicle . :a :axles 4 .")
    assert checked("-i", "none", inference="none") == (0, [])
    write("shapes.ttl", SHAPES + "<> sh:entailment <http://www.w3.org/ns/entailment/RDFS> .")
    assert checked("-i", "none", inference="none") == (1, ["a"])
    write("shapes.ttl", SHAPES + "<> sh:entailment <http://www.w3.org/ns/entailment/OWL-Direct> .")
    assert checked() == (3, [])
    assert "sh:conforms false" in shapefit("check", *NAMED, "-f", "turtle").out


def test_focus_takes_a_prefix_that_only_the_data_declares(checked):
    write("data.ttl", "PREFIX my: <http://example.org/> :a a :Vehicle . :b a :Vehicle . :c a :Vehicle .")
    nodes = ["my:a", rdflib.URIRef("http://example.org/c")]
    assert checked("--focus", "my:a, http://example.org/c", focus=nodes) == (1, ["a", "c"])


def test_focus_leaves_out_other_examples_and_invalid_files(checked):
    write("data.ttl", ":a a :Vehicle ; :plate 1 . :b :p 1 .")
    write("shapes.ttl", SHAPES + ":S fit:positive :a, :b .")
    write("bad.ttl", ":z a :Vehicle .")
    write("shapefit.toml", Path("shapefit.toml").read_text() + 'invalid = ["bad.ttl"]')
    assert checked("--focus", ":a", focus=":a")[0] == 0
    assert checked("--focus", ":b", focus=":b")[0] == 1


@pytest.mark.parametrize("files", [NAMED, ()])
def test_a_focus_node_that_nothing_targets_is_pointed_out(files):
    assert "warning: :typo was not checked" in shapefit("check", *files, "--focus", ":a,:typo").out


def test_abort_stops_at_the_first_result_that_fails(checked):
    write("data.ttl", ":a a :Vehicle ; :plate 1 ; :colour 1 . :b a :Vehicle . :c a :Vehicle .")
    write("data2.ttl", ":d a :Vehicle .")
    assert checked("--abort", abort=True) == (1, ["a"])
    assert checked("--abort", "-w", abort=True, allow_warnings=True) == (1, ["b"])


@pytest.mark.parametrize("files", [NAMED, ()])
def test_output_goes_to_a_file_that_is_no_input(files):
    run = shapefit("check", *files, "-o", "report.txt")
    assert (run.code, run.out, Path("report.txt").read_text()) == (1, "", shapefit("check", *files).out)
    write("data.ttl", "broken")
    for name in ("data.ttl", "shapes.ttl"):
        before = Path(name).read_text()
        assert "part of the input" in shapefit("check", *files, "-f", "sarif", "-o", name).err
        assert Path(name).read_text() == before


@pytest.mark.parametrize("files", [NAMED, ()])
@pytest.mark.parametrize("ending", ["", "broken"])
@pytest.mark.parametrize("name", ["linked.jsonld", "context.jsonld", "shapefit.toml"])
def test_output_spares_what_is_read_without_being_named(files, ending, name):
    write("data.ttl", f'<> <urn:shapefit:data> "linked.jsonld" . {ending}')
    write("linked.jsonld", '{"@context": "context.jsonld", "@id": "x:a", "p": 1}')
    write("context.jsonld", '{"@context": {"p": "x:p"}}')
    before = Path(name).read_text()
    assert "part of the input" in shapefit("check", *files, "-f", "junit", "-o", name).err
    assert Path(name).read_text() == before


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/stdin")
def test_output_spares_the_file_behind_standard_input():
    with Path("data.ttl").open() as data:
        run = shapefit_process("check", "-", "-s", "shapes.ttl", "-o", "data.ttl", stdin=data)
    assert "part of the input" in run.err


THEIR_WORDS = [
    (flag, *value)
    for action in their_parser._actions
    for flag in action.option_strings
    for value in ([()] if action.nargs == 0 else zip(action.choices or ["vocabulary.ttl"]))
    if action.dest not in ("help", "output", "shape", "focus")
]


@pytest.mark.parametrize("words", THEIR_WORDS, ids=" ".join)
def test_each_flag_of_pyshacl_works_or_is_answered(words):
    run = shapefit("check", *NAMED, *words)
    is_answered = f"pySHACL's {words[0]} " in run.err or f"{words[-1]}: shapefit has no" in run.err
    assert run.code == (2 if is_answered else 1)


@pytest.mark.parametrize(
    ("words", "answer"),
    [(["--shape", ":S"], "short for --shapes"), (["-e", "https://example.org/o"], "fetches nothing")],
)
def test_what_is_no_file_is_answered(words, answer):
    assert answer in shapefit("check", *NAMED, *words).err
