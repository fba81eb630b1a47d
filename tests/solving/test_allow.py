import pytest
from rdflib import Graph

from shapefit_core.render.turtle.document import turtle_document
from shapefit_core.render.words.formula import formula
from shapefit_core.render.words.notes import notes_on
from tests.files import answer_of, learned, project_of, written
from tests.judges import pyshacl_accepts

EX = "http://example.org/"


def problem(allow, positives, negatives, predicate="ex:p"):
    """Examples that differ only in the objects of one predicate."""
    text = f"ex:P fit:allow {allow} .\n" if allow else ""
    for mark, objects in (("positive", positives), ("negative", negatives)):
        for number, each in enumerate(objects):
            text += f"ex:P fit:{mark} ex:{mark}{number} . ex:{mark}{number} {predicate} {each} .\n"
    return text


@pytest.mark.parametrize(
    ("allow", "positives", "negatives", "expected", "constraint"),
    [
        ("'values'", ["'high'", "'high', 'new'"], ["'low'"], '∃ex:p.{"high"}', 'sh:hasValue "high"'),
        ("'values'", ["'a'@en"], ["'a'"], '∃ex:p.{"a"@en}', "sh:hasValue"),
        (
            "'values'",
            ["ex:red", "ex:red", "ex:blue"],
            ["ex:green"],
            "∃ex:p.{ex:blue, ex:red}",
            "sh:in ( ex:b",
        ),
        (
            "'values'",
            ["[ ex:q 1 ]", "[ ex:q 1 ]", "[ ex:q 2 ]"],
            ["[ ex:q 3 ]"],
            "∃ex:p.∃ex:q.{1, 2}",
            "sh:in",
        ),
        ("'datatypes'", ["1", "2"], ["'1'", "1.0"], "∃ex:p.xsd:integer", "sh:datatype xsd:integer"),
        ("'datatypes'", ["1"], ["'one'^^xsd:integer"], "∃ex:p.xsd:integer", "sh:datatype"),
        ("'counts'", ["1, 2", "3, 4, 5"], ["6"], "≥2 ex:p.⊤", "sh:minCount 2"),
        ("'counts', 'datatypes'", ["1, 2"], ["3, 'x'"], "≥2 ex:p.xsd:integer", "sh:qualifiedMinCount 2"),
    ],
)
def test_an_allowance_gives_a_fitting_that_pyshacl_accepts(
    tmp_path, allow, positives, negatives, expected, constraint
):
    assert learned(tmp_path, problem("", positives, negatives)) == "none"
    path = written(tmp_path, problem(allow, positives, negatives))
    project = project_of(path)
    answer = answer_of(project)
    assert formula(answer.result, project.prefixes) == expected
    turtle = turtle_document(project, answer)
    assert constraint in turtle
    wanted = {f"{EX}positive{number}" for number in range(len(positives))}
    examples = wanted | {f"{EX}negative{number}" for number in range(len(negatives))}
    assert pyshacl_accepts(Graph().parse(path), Graph().parse(data=turtle), f"{EX}P", examples) == wanted


def test_no_example_is_named_and_no_blank_node(tmp_path):
    assert learned(tmp_path, problem("'values'", ["ex:positive0"], ["ex:negative0"])) == "none"
    assert learned(tmp_path, problem("'values'", ["_:x"], ["_:y"])) == "none"


def test_positives_are_not_listed_by_their_names_and_then_nothing_is_proved(tmp_path):
    assert learned(tmp_path, problem("'values'", ["'Ann'", "'Bob'"], ["'Cy'"])) == "unknown"


def test_values_that_other_nodes_have_too_make_a_list(tmp_path):
    text = problem("'values'", ["'S'", "'M'"], ["'L'"]) + "ex:other ex:p 'S', 'M' ."
    assert learned(tmp_path, text) == '∃ex:p.{"M", "S"}'


def test_an_ignored_value_or_datatype_is_not_used(tmp_path):
    text = problem("'values', 'datatypes'", ["ex:v"], ["ex:w"]) + "ex:P fit:ignore ex:v ."
    assert learned(tmp_path, text) == "none"
    assert (
        learned(tmp_path, problem("'datatypes'", ["1"], ["'a'"]) + "ex:P fit:ignore xsd:integer .") == "none"
    )


def test_the_closest_shape_uses_allowances(tmp_path):
    text = problem("'values'", ["1", "1", "_:x"], ["2", "2"])
    assert learned(tmp_path, text, "closest") == "∃ex:p.{1}"


def test_the_most_specific_goal_does_without_allowances_and_says_so(tmp_path):
    project = project_of(written(tmp_path, problem("'values'", ["1"], [])))
    answer = answer_of(project)
    assert "{" not in formula(answer.result, project.prefixes)
    assert "does not use fit:allow" in notes_on(project, answer)[0]


def test_the_most_specific_goal_does_not_deny_a_fitting_that_an_allowance_gives(tmp_path):
    answer = answer_of(project_of(written(tmp_path, problem("'values'", ["1"], ["2"]))), "specific")
    assert (answer.fitting, answer.msf, answer.result.kind) == ("exists", "unknown", "smallest")
