import json

import pytest
import rdflib
from rdflib import SH

from shapefit_core.cli.main import main
from tests.shacl.turtle import HEADER

SHAPES = ":Person sh:targetClass :Human ; sh:property [ sh:path :age ; sh:datatype xsd:integer ] ."


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(data, *arguments, shapes=SHAPES):
        (tmp_path / "data.ttl").write_text(HEADER + data, encoding="utf-8")
        (tmp_path / "shapes.ttl").write_text(HEADER + shapes, encoding="utf-8")
        return main(["check", "data.ttl", "-s", "shapes.ttl", *arguments]), *capsys.readouterr()

    return run


def test_conforming_data(check):
    assert check(":a a :Human ; :age 1 .") == (0, "Conforms.\n", "")


def test_nothing_to_check_is_pointed_out(check):
    assert check(":a :age 1 .")[:2] == (0, "Conforms, but no shape has a focus node or examples to check.\n")


def test_text_has_source_positions(check):
    assert check(':a a :Human ; :age "x" .')[:2] == (
        1,
        'data.ttl:2:20: error: :a has :age "x", which must be a literal of datatype xsd:integer (:Person)\n'
        "Does not conform: 1 violation.\n",
    )


def test_json(check):
    code, output, _ = check(':a a :Human ; :age "x" .', "--format", "json")
    report = json.loads(output)
    (result,) = report["results"]
    assert (code, report["conforms"]) == (1, False)
    assert [result[key] for key in ("focus", "path", "value", "status", "file", "line", "column")] == [
        *("http://example.org/a", "http://example.org/age", '"x"', "violated", "data.ttl", 2, 20)
    ]


def test_turtle_is_a_report_and_mismatches_go_to_standard_error(check):
    data = "[] a :Human ; :age 1.5, 2.5 . :P sh:class :A ; fit:positive :b . :b :age 1 ."
    code, output, errors = check(data, "--format", "turtle")
    report = rdflib.Graph().parse(data=output, format="turtle")
    assert (
        code,
        len(set(report.objects(None, SH.result))),
        len(set(report.objects(None, SH.focusNode))),
    ) == (1, 2, 1)
    assert ":b is a positive example" in errors


def test_shape_files_give_no_data(check):
    assert check(":a a :Human .", shapes=f'{SHAPES} :a :age "x" .')[0] == 0


def test_the_flag_overrides_the_semantics(check):
    data = '<> fit:semantics "supported" . :S sh:targetNode :a ; sh:node :S .'
    assert (check(data)[0], check(data, "--semantics", "stable")[0]) == (0, 1)


def test_an_ill_formed_shape_is_bad_input(check):
    code, output, errors = check("", shapes=':S sh:pattern "(" ; sh:targetNode :a .')
    assert (code, output) == (2, "")
    assert errors.startswith("shapes.ttl:2:15: this is not a valid regular expression")


def test_what_was_not_checked_is_undecided(check):
    code, output, errors = check(":a a :Human .", shapes=f"{SHAPES} :Person sh:sparql [] .")
    assert code == 3
    assert "sh:sparql is not evaluated" in errors
    assert output.endswith("Not known to conform: 1 shape not evaluated.\n")
    assert check(":a a :Human .", "--timeout", "0")[0] == 3
