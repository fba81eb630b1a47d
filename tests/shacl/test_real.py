"""Published shapes and data, against pySHACL. Recursion is judged by pyrudof in test_rudof.py."""

import os
from collections import Counter

import pyshacl
import pytest
import rdflib
from rdflib import OWL, RDF, SH, BNode

from shapefit_core.checking.check import check
from shapefit_core.common.budget import Budget
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import load_dataset
from shapefit_core.render.turtle.report import report_turtle
from tests.shared import shared

REAL = shared("data/real")
FIELDS = (
    SH.focusNode,
    SH.resultPath,
    SH.value,
    SH.sourceShape,
    SH.sourceConstraintComponent,
    SH.resultSeverity,
)


def files(pattern):
    return sorted(REAL.glob(pattern))


READABLE_DCAT = [path for path in files("dcat-ap/data/*") if not path.stem.endswith(("-api", "-combined"))]
SETS = {
    "case-uco": (files("case-uco/data/*"), files("case-uco/shapes/*")),
    "brick": (files("brick/data/*") + files("brick/shapes/*"), []),
    "dcat-ap": (
        READABLE_DCAT,
        files("dcat-ap/shapes/dcat-ap-SHACL.ttl") + files("dcat-ap/shapes/ranges.ttl"),
    ),
    "dcat-ap-2": (READABLE_DCAT, files("dcat-ap/shapes/shapes*") + files("dcat-ap/shapes/range.ttl")),
    "medium-office": (files("medium-office/data/*brick.ttl"), files("medium-office/shapes/*")),
    "medium-office-2": (files("medium-office/data/*compiled.ttl"), files("medium-office/shapes/*")),
    "prov-case": (files("prov-case/data/*"), files("prov-case/shapes/*")),
    "qudt": (files("qudt-datatypes/data/*"), files("qudt-datatypes/shapes/*")),
    "qudt-2": (files("qudt-datatypes/*/*"), []),
    "vocpub": (files("vocpub/data/*"), files("vocpub/shapes/*")),
    "physh": (files("skos-physh/data/*"), files("skos-physh/shapes/*")),
    **{p.stem: (files("shawell-wheels/carwheel.ttl"), [p]) for p in files("shawell-wheels/*_nonre*")},
}


def results(report):
    return Counter(
        tuple(
            "blank" if isinstance(value, BNode) else value
            for value in (report.value(result, f) for f in FIELDS)
        )
        for result in report.objects(report.value(predicate=RDF.type, object=SH.ValidationReport), SH.result)
    )


def graph_of(paths):
    graph = rdflib.Graph()
    for path in paths:
        graph.parse(path)
    return graph


def pyshacl_results(data, shapes):
    data_graph = graph_of(data)
    shapes_graph = graph_of(shapes) if shapes else data_graph + rdflib.Graph()
    shapes_graph.remove((None, OWL.imports, None))
    for shape, undefined in list(shapes_graph.subject_objects(SH.property)):
        if (undefined, None, None) not in shapes_graph:
            shapes_graph.remove((shape, SH.property, undefined))
    return results(pyshacl.validate(data_graph, shacl_graph=shapes_graph, do_owl_imports=False)[1])


def our_results(data, shapes):
    project = Project(load_dataset(data, shapes))
    assert project.dataset.is_complete
    assert [mistake for mistake in project.catalogue.mistakes if mistake.code == "ill-formed"] == []
    return results(rdflib.Graph().parse(data=report_turtle(check(project, Budget())), format="turtle"))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", SETS)
def test_the_results_are_those_of_pyshacl(name, monkeypatch):
    if name in ("brick", "case-uco", "physh") and not os.environ.get("CI"):
        pytest.skip("pySHACL takes half a minute; set CI=1 to wait for it")
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)
    ours = our_results(*SETS[name])
    assert ours
    assert ours == pyshacl_results(*SETS[name])
