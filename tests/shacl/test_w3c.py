"""The W3C SHACL suites. Reports are compared in full, messages included where one is expected."""

from collections import Counter
from pathlib import Path
from urllib.request import url2pathname

import pytest
import rdflib
from rdflib import RDF, SH, BNode, Namespace

from shapefit_core.checking.check import check
from shapefit_core.common.budget import Budget
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import load_dataset
from shapefit_core.render.turtle.report import report_turtle
from tests.shared import shared

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
SHT = Namespace("http://www.w3.org/ns/shacl-test#")
CORE, SPARQL = (
    sorted(
        path for path in shared(suite).rglob("*.ttl") if "sht:Validate" in path.read_text(encoding="utf-8")
    )
    for suite in ("data/w3c-shacl-core", "data/w3c-shacl-sparql")
)
FIELDS = (
    SH.focusNode,
    SH.value,
    SH.sourceShape,
    SH.resultSeverity,
    SH.sourceConstraintComponent,
    SH.sourceConstraint,
)


def results(graph, report, with_messages):
    """Blank nodes of the data and the shapes are not comparable across files. Those of paths are."""

    def plain(node):
        return "blank" if isinstance(node, BNode) else node

    def path(node):
        if not isinstance(node, BNode):
            return node
        return frozenset((predicate, path(value)) for predicate, value in graph.predicate_objects(node))

    return Counter(
        (
            *(plain(graph.value(result, field)) for field in FIELDS),
            path(graph.value(result, SH.resultPath)),
            frozenset(graph.objects(result, SH.resultMessage)) if with_messages else None,
        )
        for result in graph.objects(report, SH.result)
    )


def test_the_suites_are_whole():
    assert (len(CORE), len(SPARQL)) == (98, 23)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("path", CORE + SPARQL, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_the_report_is_the_expected_one(path, monkeypatch):
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)
    manifest = rdflib.Graph().parse(path)
    test = manifest.value(predicate=RDF.type, object=SHT.Validate)
    action, expected = manifest.value(test, MF.action), manifest.value(test, MF.result)
    data, shapes = (
        Path(url2pathname(manifest.value(action, role).removeprefix("file://")))
        for role in (SHT.dataGraph, SHT.shapesGraph)
    )
    project = Project(load_dataset([data], [shapes] * (shapes != data)))
    if expected == SHT.Failure:
        assert [mistake.code for mistake in project.catalogue.mistakes][:1] == ["not-evaluated"]
        assert check(project, Budget()).conforms is None
        return
    assert [mistake for mistake in project.catalogue.mistakes if mistake.code != "ignored"] == []

    written = rdflib.Graph().parse(data=report_turtle(check(project, Budget())), format="turtle")
    report = written.value(predicate=RDF.type, object=SH.ValidationReport)
    with_messages = (None, SH.resultMessage, None) in manifest
    assert written.value(report, SH.conforms) == manifest.value(expected, SH.conforms)
    assert results(written, report, with_messages) == results(manifest, expected, with_messages)
