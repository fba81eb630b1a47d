import json

import pyshacl
import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core import InputError, check, infer
from tests.cli.running import shapefit
from tests.constraints.records import graphs
from tests.files import written
from tests.shared import shared

EX = "http://example.org/"


def people(count, odd=()):
    ages = ['"old"' if number in odd else 20 + number for number in range(count)]
    return "".join(f"ex:p{number} a ex:Person ; ex:age {age} .\n" for number, age in enumerate(ages))


def said(inference):
    """For each class, its constraints in words."""
    return {
        shape["class"].removeprefix(EX): [
            each["text"] + "!" * bool(each["rejects"]) for each in shape["constraints"]
        ]
        for shape in inference.json()["shapes"]
    }


def test_an_outlier_makes_a_warning_and_is_listed_at_its_place(tmp_path):
    path = written(tmp_path, people(60, odd=[7]))
    run = shapefit("infer", path)
    assert run.out.endswith("""\
# From 60 instances.
ex:PersonShape a sh:NodeShape ;
    sh:targetClass ex:Person ;
    sh:property [
        sh:path ex:age ;
        sh:minCount 1 ;
        sh:maxCount 1
    ] ;
    # 1 of 60 instances breaks this.
    sh:property [
        sh:path ex:age ;
        sh:datatype xsd:integer ;
        sh:severity sh:Warning
    ] .
""")
    assert run.err == (
        f'{path}:13:28: warning: ex:p7 has ex:age "old", which must be a literal of datatype xsd:integer;'
        " 59 other instances of ex:Person keep this rule\n"
    )
    [outlier] = json.loads(shapefit("infer", path, "--format", "json").out)["outliers"]
    assert (outlier["focus"], outlier["path"], outlier["line"]) == (f"{EX}p7", f"{EX}age", 13)


@pytest.mark.parametrize(
    ("count", "odd", "tolerance", "outliers"),
    [
        (50, [1], 0.02, 1),
        (49, [1], 0.02, 0),
        (21, [1], 0.1, 1),
        (20, [1], 0.1, 0),
        (100, [1, 2], 0.02, 2),
        (99, [1], 0, 0),
    ],
)
def test_outliers_are_few_among_many(tmp_path, count, odd, tolerance, outliers):
    assert len(infer(written(tmp_path, people(count, odd)), tolerance=tolerance).outliers) == outliers


def test_an_outlier_is_found_although_the_sample_misses_it(tmp_path):
    inference = infer(written(tmp_path, people(3000, odd=[5, 2900])))
    assert [outlier.node for outlier in inference.outliers] == [f"{EX}p2900", f"{EX}p5"]


def test_no_choice_of_datatypes_makes_room_for_the_outliers(tmp_path):
    assert "sh:or" not in str(infer(written(tmp_path, people(300, odd=[5, 9, 200]))))


def test_a_subclass_says_only_what_is_its_own(tmp_path):
    text = people(20) + "ex:Student rdfs:subClassOf ex:Person . ex:Person rdfs:subClassOf ex:Agent .\n"
    text += "".join(f"ex:s{n} a ex:Student ; ex:age 9 ; ex:enrolled true .\n" for n in range(16))
    path = written(tmp_path, text)
    assert said(infer(path)) == {
        "Person": ["it has an ex:age", "it has at most one ex:age", "each ex:age is an xsd:integer"],
        "Student": [
            "it has an ex:enrolled",
            "it has at most one ex:enrolled",
            "each ex:enrolled is an xsd:boolean",
        ],
    }
    assert "it has an ex:age" in said(infer(path, classes="ex:Student"))["Student"]


def test_a_name_that_is_taken_is_not_used(tmp_path):
    path = written(tmp_path, people(3) + "ex:PersonShape a sh:NodeShape .")
    assert infer(path).shapes == {f"{EX}Person": f"{EX}PersonShape2"}


@given(graphs(), st.randoms())
def test_data_conforms_to_its_shapes_in_any_order(tmp_path_factory, lines, random):
    folder = tmp_path_factory.mktemp("inferred")
    inference = infer(path := written(folder, "\n".join(lines)), tolerance=0)
    assert pyshacl.validate(rdflib.Graph().parse(path), shacl_graph=inference.graph())[0]
    assert str(infer(written(folder, "\n".join(random.sample(lines, len(lines)))), tolerance=0)) == str(
        inference
    )


@given(graphs(), st.lists(st.integers(0, 99), max_size=2), st.sampled_from([0.02, 0.1]))
def test_just_the_outliers_get_warnings_and_nothing_a_violation(tmp_path_factory, lines, strays, tolerance):
    copies = [line.replace("ex:n", f"ex:copy{number}-") for number in range(12) for line in lines]
    for stray in strays:
        del copies[stray % len(copies)]
    inference = infer(
        path := written(tmp_path_factory.mktemp("strays"), "\n".join(copies)), tolerance=tolerance
    )
    results = check(path, shapes=inference.graph()).json()["results"]
    assert {(each["focus"], each["severity"]) for each in results} == {
        (outlier.node, "warning") for outlier in inference.outliers
    }


@pytest.mark.parametrize("name", ["aas", "case-uco", "medium-office", "prov-case", "rml-core", "vocpub"])
def test_on_real_data_just_the_outliers_have_results(name):
    files = sorted(shared(f"data/real/{name}/data").glob("*.ttl"))
    for tolerance in (0, 0.02):
        inference = infer(*files, tolerance=tolerance)
        results = check(*files, shapes=inference.graph()).json()["results"]
        ours = [
            each for each in results if each["message"].endswith("Shape)") and each["severity"] == "error"
        ]
        assert ours == []
        assert {each["focus"] for each in results} == {outlier.node for outlier in inference.outliers}
        assert inference.shapes


def test_bad_options_change_no_file(tmp_path):
    path, output = written(tmp_path, people(3)), tmp_path / "shapes.ttl"
    before = path.read_bytes()
    for options, message in [
        (
            ["--class", "ex:Persn", "-o", output],
            "ex:Persn has no instances in this graph. Did you mean ex:Person?",
        ),
        (["--tolerance", "2%", "-o", output], "expected a share"),
        (["--tolerance", "nan"], "expected a share"),
        (["-o", path], "it is part of the input"),
        (["-o", tmp_path / "no" / "shapes.ttl"], "its folder does not exist"),
    ]:
        run = shapefit("infer", path, *options)
        assert (run.code, message in run.err) == (2, True), run.err
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])
    with pytest.raises(InputError):
        infer(path, classes=["ex:Nothing"])
    with pytest.raises(ValueError, match="tolerance"):
        infer(path, tolerance=1)


def test_output_goes_to_a_new_file_or_replaces_an_old_one(tmp_path):
    path, output = written(tmp_path, people(3)), tmp_path / "shapes.ttl"
    for _ in range(2):
        assert shapefit("infer", path, "-o", output).out == ""
        assert output.read_text() == str(infer(path))
        output.write_text("old")
