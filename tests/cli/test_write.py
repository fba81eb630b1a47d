import json

from tests.cli.running import ORDERS, shapefit, shapefit_process
from tests.files import written

DATA = "ex:a a ex:A . ex:b a ex:B .\n"
TWO = DATA + "ex:P fit:positive ex:a ; fit:negative ex:b .\nex:Q fit:positive ex:b ; fit:negative ex:a .\n"


def test_write_then_refit_and_refit_again_changes_nothing(tmp_path):
    path = tmp_path / "orders.ttl"
    path.write_bytes(ORDERS.read_bytes())
    assert shapefit("fit", path, "--write").err == f"Wrote ex:AbortedOrder to {path}.\n"
    once = path.read_bytes()
    assert b"sh:zeroOrMorePath ex:next" in once
    for _ in range(2):
        assert shapefit("fit", path, "--write", "--replace").err == "ex:AbortedOrder is up to date.\n"
        assert path.read_bytes() == once
    assert shapefit("check", path).code == 0


def test_write_alone_fills_empty_shapes_and_reports_the_rest(tmp_path):
    path = written(tmp_path, TWO + "ex:P sh:class ex:B .\n")
    run = shapefit("fit", path, "--write", "--format", "json")
    assert [problem["written"] for problem in json.loads(run.out)["problems"]] == [False, True]
    assert "ex:P already has constraints. Use --replace." in run.err
    assert path.read_text().endswith("ex:Q a sh:NodeShape ;\n    sh:class ex:B .\n\nex:P sh:class ex:B .\n")
    assert shapefit("check", path).code == 1
    wrong, right = shapefit("fit", path).out.split("ex:Q: ")
    assert "does not pass its examples. --repair mends it, and --write --replace" in wrong
    assert "in the file passes its examples" in right

    assert shapefit("fit", path, "--write", "--replace").code == 0
    assert path.read_text().endswith("ex:P sh:class ex:A .\n")
    assert shapefit("check", path).code == 0


def test_each_shape_goes_to_the_file_of_its_examples(tmp_path):
    data = written(tmp_path, DATA, "data.ttl")
    linked = written(tmp_path, "ex:Q fit:positive ex:b .\n", "linked.ttl")
    main = written(tmp_path, '<> fit:data "data.ttl", "linked.ttl" . ex:P fit:positive ex:a .\n')
    assert shapefit("fit", main, "--write").code == 0
    assert ["sh:class" in path.read_text() for path in (main, linked, data)] == [True, True, False]


def test_a_problem_that_is_a_class_is_warned_about_before_it_is_written(tmp_path):
    run = shapefit("fit", written(tmp_path, TWO + "ex:P a rdfs:Class ."), "--write")
    assert run.err.startswith("Warning: ex:P is also a class")
    assert "sh:target" not in (tmp_path / "main.ttl").read_text()


def test_bad_input_or_an_inexact_shape_changes_no_file(tmp_path):
    for text, code in (
        (TWO + "ex:R fit:positive ex:nobody .", 2),
        (DATA + "ex:P fit:positive ex:A ; fit:negative ex:B .", 1),
    ):
        path = written(tmp_path, text)
        before = path.read_bytes()
        assert shapefit("fit", path, "--write", "--goal", "closest").code == code
        assert path.read_bytes() == before


def test_standard_input_cannot_be_written():
    run = shapefit_process("fit", "-", "--write", input=ORDERS.read_bytes())
    assert run.code == 2
    assert "not a file on disk" in run.err


def test_constraints_that_the_flag_asked_for_bring_their_language_along(tmp_path):
    path = written(tmp_path, "ex:P fit:positive ex:a ; fit:negative ex:b .\nex:a ex:r 1 . ex:b ex:r 1, 2 .\n")
    assert shapefit("fit", path, "--language", "SHACL", "--write").code == 0
    assert 'ex:P fit:language "SHACL" ; fit:positive ex:a' in path.read_text()
    assert shapefit("fit", path, "--write", "--replace").err == "ex:P is up to date.\n"
