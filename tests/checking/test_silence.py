"""Nothing that an author wrote goes unchecked in silence."""

import json

import pytest

from shapefit_core.checking.check import check
from shapefit_core.common.budget import Budget
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import load_dataset
from shapefit_core.shacl.reading.namespaces import near_miss
from tests.cli.running import shapefit
from tests.files import written

NAMED = "sh:property [ sh:path ex:name ; sh:minCount 1 ]"
RULE = "sh:rule [ a sh:TripleRule {}]"
NONE_FOUND = 'sh:select "SELECT $this { FILTER (false) }"'
HTTPS = "@prefix s: <https://www.w3.org/ns/shacl#> ."


@pytest.mark.parametrize(
    ("data", "shapes", "exit_code", "said"),
    [
        ("ex:a a ex:A .", f"ex:S sh:targetClass ex:A ; {RULE.format('')} .", 3, "sh:rule is not run"),
        ("ex:a a ex:A .", f"ex:S sh:targetClass ex:A ; {RULE.format('; sh:deactivated true')} .", 0, ""),
        ("", "ex:S sh:targetNode ex:a . ex:R a sh:SPARQLRule .", 3, "sh:rule is not run"),
        ("", "ex:S sh:targetNode ex:a . ex:T sh:rule ex:R . ex:R a sh:SPARQLRule .", 0, ""),
        ("", f"ex:S sh:targetNode ex:a ; {NONE_FOUND} .", 0, "move it into an sh:sparql"),
        ("", f"ex:S sh:targetNode ex:a ; sh:sparql ex:S ; {NONE_FOUND} .", 0, ""),
        (
            "",
            f"ex:S sh:targetNode ex:a ; sh:sparql [ {NONE_FOUND} ; sh:severity sh:Info ] .",
            0,
            "on the shape",
        ),
        ("", f"ex:S sh:targetNode ex:a ; sh:sparql [ {NONE_FOUND} ; sh:mesage 1 ] .", 0, "mean sh:message?"),
        ("", "ex:S sh:targetNode ex:a . ex:C sh:validator [] .", 0, "sh:validator is never run"),
        ("ex:a a ex:A .", f"ex:A a sh:ShapeClass ; {NAMED} .", 1, "has no ex:name"),
        ("ex:a a ex:A .", f"ex:A a <http://datashapes.org/dash#ShapeClass> ; {NAMED} .", 1, "has no ex:name"),
        ("ex:a sh:shape ex:S .", f"ex:S {NAMED} .", 1, "has no ex:name"),
        (
            "ex:a a ex:A .",
            f"ex:S sh:targetWhere [ sh:class ex:A ] ; {NAMED} .",
            3,
            "nodes that are not checked",
        ),
        (
            "ex:a a ex:A .",
            f"ex:S sh:targetNode [ sh:path ex:p ] ; {NAMED} .",
            3,
            "nodes that are not checked",
        ),
        (
            "ex:a a ex:A .",
            f'ex:S sh:targetNode [ sh:select "SELECT ?this {{ ?this a ?c }}" ] ; {NAMED} .',
            1,
            "ex:a has",
        ),
        (
            "ex:a a ex:A .",
            "ex:S sh:targetClass ex:A ; sh:singleLine true .",
            3,
            "sh:singleLine is not evaluated",
        ),
        ("ex:a a ex:A .", "ex:S sh:targetClass ex:A ; sh:singleLine false .", 0, ""),
        ("ex:a a ex:A .", "ex:S sh:targetClass ex:A ; sh:clas ex:B .", 0, "did you mean sh:class?"),
        ("ex:a a ex:A .", "ex:S sh:targetClass ex:A ; sh:class ex:B {| sh:deactivated true |} .", 0, ""),
        (
            "ex:a a ex:A .",
            "ex:S sh:targetClass ex:A ; sh:class ( ex:A ex:B ) ; sh:nodeKind ( sh:IRI ) .",
            0,
            "",
        ),
        (
            "",
            "ex:S sh:targetNode 1, 1.5 ; sh:datatype ( xsd:string xsd:integer ) .",
            1,
            "xsd:string or xsd:integer",
        ),
        (
            "ex:a a ex:B ; ex:name 1 ; ex:own 1 ; ex:fax 1 .",
            f"ex:A {NAMED} . ex:B rdfs:subClassOf ex:A . ex:S sh:targetClass ex:B ; sh:closed sh:ByTypes ;"
            " sh:property [ sh:path ex:own ] .",
            1,
            "ex:a has ex:fax, which its closed shape does not allow (ex:S)\nDoes not conform: 1 violation",
        ),
        (
            "ex:a a ex:A .",
            f"{HTTPS} ex:S s:targetClass ex:A ; s:class ex:B .",
            3,
            "not the namespace of SHACL",
        ),
        (
            "ex:a a ex:A .",
            "ex:S sh:targetNode ex:a ; sh:not [ sh:datatype <http://www.w3.org/2001/XMLSchema/string> ] .",
            0,
            "Write <http://www.w3.org/2001/XMLSchema#>",
        ),
        (
            "ex:a a <https://example.org/A> .",
            f"ex:S sh:targetClass ex:A ; {NAMED} .",
            0,
            "with https they are",
        ),
        ("ex:a a ex:B .", f"ex:B rdfs:subClassOf ex:A . ex:S sh:targetClass ex:A ; {NAMED} .", 0, "with -e"),
        (
            "ex:a a ex:A ; ex:name 1 .",
            f"ex:B rdfs:subClassOf ex:A . ex:S sh:targetClass ex:A ; {NAMED} .",
            0,
            "",
        ),
        ("<> sh:shapesGraph <more.ttl> .", "ex:S sh:targetNode ex:a .", 0, "other shapes were named"),
        ("ex:a a ex:A .", "[] sh:minCount 1 . ex:S sh:targetNode ex:a .", 0, "No target or example leads"),
        (
            "ex:a a ex:A .",
            'ex:S sh:targetNode ex:a ; sh:xone ( [ sh:class ex:B ; sh:message "No B" ] [ sh:node ex:T ] ) .'
            ' ex:T sh:nodeKind sh:Literal ; sh:message "No text" .',
            1,
            "No B (ex:a must be an instance of ex:B); No text (ex:a must be a literal)",
        ),
    ],
)
def test_what_is_not_checked_is_said(tmp_path, data, shapes, exit_code, said):
    files = written(tmp_path, data), "-s", written(tmp_path, shapes, "shapes.ttl")
    code, output, errors = shapefit("check", *files)
    assert code == exit_code
    assert said in output + errors if said else (output, errors) == ("Conforms.\n", "")
    as_json = json.dumps(json.loads(shapefit("check", *files, "--format", "json")[1]), ensure_ascii=False)
    assert said.partition("\n")[0] in as_json


def test_the_data_may_name_its_shapes(tmp_path):
    written(tmp_path, f"ex:S sh:targetClass ex:A ; {NAMED} . ex:inShapes a ex:A .", "shapes.ttl")
    code, output, errors = shapefit(
        "check", written(tmp_path, "<> sh:shapesGraph <shapes.ttl> . ex:a a ex:A .")
    )
    assert (code, output.splitlines()[1:], errors) == (1, ["Does not conform: 1 violation."], "")
    _, _, errors = shapefit("check", written(tmp_path, "<> sh:shapesGraph ex:shapes ."))
    assert "The shapes graph ex:shapes is left out" in errors


def test_a_mistyped_namespace_has_a_fix(tmp_path):
    project = Project(load_dataset([written(tmp_path, f"{HTTPS} ex:S s:targetNode ex:a .")]))
    [finding] = check(project, Budget()).remarks
    document = project.dataset.sources[0].document.replaced(finding.fixes[0].replacements)[0]
    assert "@prefix s: <http://www.w3.org/ns/shacl#> ." in document.text


@pytest.mark.parametrize(
    ("iri", "meant"),
    [
        ("http://www.w3.org/ns/shacl/path", "SHACL"),
        ("http://www.w3.org/ns/shaclpath", "SHACL"),
        ("http://w3.org/ns/SHACL#path", "SHACL"),
        ("http://www.w3.org/ns/shcal#path", "SHACL"),
        ("http://www.w3.org/2001/01/rdf-schema#label", "RDF Schema"),
        ("https://www.w3.org/1999/02/22-rdf-syntax-ns#type", "RDF"),
        ("http://www.w3.org/2002/07/owl/Class", "OWL"),
        *(
            (f"http://www.w3.org/{rest}", None)
            for rest in [
                "ns/shacl#path",
                "ns/shacl-test#a",
                "ns/shacl-shacl#a",
                "ns/shex#a",
                "2001/XMLSchema-instance#a",
            ]
        ),
        ("http://www.w3.org/2002/07/owl", None),
        ("http://www.w3.org/TR/shacl/", None),
    ],
)
def test_near_misses_of_namespaces(iri, meant):
    assert getattr(near_miss(f"<{iri}>"), "name", None) == meant
