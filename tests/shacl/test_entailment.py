from dataclasses import replace
from itertools import product

import pyshacl
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

from shapefit_core import repair
from shapefit_core.checking.check import check
from shapefit_core.common.budget import Budget
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import is_iri, is_literal
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH
from shapefit_core.shacl.validation import entailment
from shapefit_core.shacl.validation.entailment import rdfs_closure
from shapefit_server.features.diagnostics import diagnostics
from tests.server.editing import analysed
from tests.shacl.turtle import HEADER, ex, marked, project_of, report_of

ASK = "<> sh:entailment <http://www.w3.org/ns/entailment/RDFS> . "
SCHEMA = [RDF.type, RDFS.domain, RDFS.range, RDFS.subClassOf, RDFS.subPropertyOf]
METACLASSES = [RDFS.Class, RDF.Property, RDFS.Datatype, RDFS.ContainerMembershipProperty, RDFS.Resource]
NAMES = [ex("a"), ex("p"), ex("q")]


def closure_by_brute_force(triples):
    known = set(triples)
    while True:
        new = set()
        for s, p, o in known:
            new |= {(p, RDF.type, RDF.Property), (s, RDF.type, RDFS.Resource), (o, RDF.type, RDFS.Resource)}
            new |= {
                (RDF.type, RDF.Property): {(s, RDFS.subPropertyOf, s)},
                (RDF.type, RDFS.Class): {(s, RDFS.subClassOf, s), (s, RDFS.subClassOf, RDFS.Resource)},
                (RDF.type, RDFS.ContainerMembershipProperty): {(s, RDFS.subPropertyOf, RDFS.member)},
                (RDF.type, RDFS.Datatype): {(s, RDFS.subClassOf, RDFS.Literal)},
            }.get((p, o), set())
        for (s, p, o), (x, y, z) in product(known, known):
            if s == y and p in (RDFS.domain, RDFS.range):
                new.add((x if p == RDFS.domain else z, RDF.type, o))
            if s == y and p == RDFS.subPropertyOf:
                new.add((x, o, z))
            if s == z and p == RDFS.subClassOf and y in (RDF.type, RDFS.subClassOf):
                new.add((x, y, o))
            if s == z and p == y == RDFS.subPropertyOf:
                new.add((x, y, o))
        if new <= known:
            return {(s, p, o) for s, p, o in known if not is_literal(s) and is_iri(p)}
        known |= new


def triples_of(subjects, predicates, objects):
    return st.tuples(*map(st.sampled_from, (subjects, predicates, objects)))


@given(
    st.lists(
        triples_of(
            [*NAMES, "_:b", *SCHEMA], NAMES[1:] + SCHEMA, [*NAMES, "_:b", '"1"', *SCHEMA, *METACLASSES]
        ),
        max_size=6,
    ),
    st.sampled_from([3, 1000]),
)
def test_the_closure_is_that_of_the_rules_applied_one_by_one(triples, rows_at_once):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(entailment, "_ROWS_AT_ONCE", rows_at_once)
        assert set(rdfs_closure(Graph.of(triples), Budget())) == closure_by_brute_force(triples)


NODES, PROPERTIES, CLASSES = [":a", ":b", ":c"], [":p", ":q", ":r"], [":A", ":B", ":C"]
SHAPES = """
    :S sh:targetClass :A ; sh:property [ sh:path :p ; sh:minCount 1 ; sh:class :B ] .
    :T sh:targetSubjectsOf :q ; sh:closed true ; sh:property [ sh:path ( :q :r ) ; sh:maxCount 1 ] .
    :U sh:targetObjectsOf :r ; sh:not [ sh:class :C ] ; sh:property [ sh:path rdf:type ; sh:maxCount 2 ] .
"""


@settings(max_examples=30)
@given(
    st.lists(
        triples_of(NODES, PROPERTIES, NODES) | triples_of(NODES, ["a"], CLASSES), min_size=2, max_size=6
    ),
    st.lists(
        triples_of(PROPERTIES, ["rdfs:domain", "rdfs:range"], CLASSES)
        | triples_of(PROPERTIES, ["rdfs:subPropertyOf"], PROPERTIES)
        | triples_of(CLASSES, ["rdfs:subClassOf"], CLASSES),
        min_size=2,
        max_size=6,
    ),
)
def test_results_are_those_of_pyshacl(facts, schema):
    data = "".join(f"{s} {p} {o} .\n" for s, p, o in facts + schema)
    shapes = SHAPES.replace("sh:closed true", "sh:closed true ; sh:ignoredProperties ( rdf:type :q )")
    graphs = [rdflib.Graph().parse(data=HEADER + text, format="turtle") for text in (data, shapes)]
    _, theirs, _ = pyshacl.validate(graphs[0], shacl_graph=graphs[1], inference="rdfs")
    keys = [rdflib.URIRef(key[1:-1]) for key in (SH.focusNode, SH.sourceConstraintComponent, SH.value)]
    rows = ([theirs.value(result, key) for key in keys] for result in theirs.subjects(keys[0]))
    report = check(replace(project_of(data + shapes), inference="rdfs"), Budget())
    assert sorted((v.focus, v.component, v.value or "") for v in report.violations) == sorted(
        tuple(term.n3() if term else "" for term in row) for row in rows
    )
    assert all(finding.location.has_position for finding in report.findings)


@pytest.mark.parametrize(
    ("text", "token"),
    [
        (":S sh:targetClass :A ; sh:class :B . :p rdfs:domain :A . :a :p 4 .", ":a"),
        (":S sh:targetClass :A ; sh:class :B . :p rdfs:range :A . :a :p :b .", ":b"),
        (":S sh:targetNode :a ; sh:path :p ; sh:in () . :q rdfs:subPropertyOf :p . :a :o 3 ; :q 4 .", "4"),
        (
            ":S sh:targetNode :a ; sh:path rdf:type ; sh:not [ sh:hasValue :A ] ."
            " :C rdfs:subClassOf :A . :a a :B, :C .",
            ":C",
        ),
        (":S sh:targetObjectsOf :p ; sh:closed true . :a :p :b .", ":b"),
    ],
)
def test_a_violation_that_rests_on_an_inferred_triple_is_at_a_stated_one(text, token):
    assert report_of(text).conforms is True
    [finding] = report_of(ASK + text).findings
    assert marked(ASK + text, finding.location) == token


def test_examples_are_judged_with_what_is_inferred():
    text = ":S sh:class :A ; fit:positive :a . :p rdfs:domain :A . :a :p 4 ."
    assert (report_of(text).conforms, report_of(ASK + text).conforms) == (False, True)


@pytest.mark.parametrize(
    "shapes", ["", ":S sh:targetNode :a ; sh:class :A .", ":S sh:class :A ; fit:positive :a . :a :p 1 ."]
)
def test_another_regime_leaves_everything_open(shapes):
    report = report_of(ASK.replace("RDFS", "OWL-Direct") + shapes)
    assert report.conforms is None
    assert any("OWL-Direct> is not supported" in finding.message for finding in report.findings)


def test_an_edit_to_the_schema_reaches_nodes_far_from_it():
    report = report_of(ASK + ":S sh:targetClass :A ; sh:class :B . :a :p 4 .")
    added = [(ex("p"), RDFS.domain, ex("A"))]
    after = report.validation.updated(report.project.dataset.data.changed(added), added, Budget())
    assert (report.violations, [each.focus for each in after.violations]) == ((), [ex("a")])


@pytest.mark.parametrize(
    ("regime", "code", "token"),
    [("RDFS", "violation", ":a"), ("OWL-Direct", "not-evaluated", "sh:entailment")],
)
def test_the_editor_shows_the_same(tmp_path, regime, code, token):
    text = ASK.replace("RDFS", regime) + ":S sh:targetClass :A ; sh:class :B . :p rdfs:domain :A . :a :p 4 ."
    at = analysed(tmp_path, HEADER + text)
    found = [each for each in diagnostics(at.snapshot)[at.file] if each.severity != "hint"]
    assert [(each.code, at.text_of(each.location)) for each in found] == [(code, token)]


@pytest.mark.parametrize(("regime", "status"), [("RDFS", "repaired"), ("OWL-Direct", "impossible")])
def test_a_repair_sees_what_is_inferred(tmp_path, regime, status):
    shape = ":S sh:property [ sh:path :p ; sh:maxCount 1 ] ; fit:positive :a ."
    path = tmp_path / "a.ttl"
    path.write_text(f"{HEADER}{ASK.replace('RDFS', regime)} {shape} :q rdfs:subPropertyOf :p . :a :q 1, 2 .")
    assert [each.status for each in repair(path)] == [status]
