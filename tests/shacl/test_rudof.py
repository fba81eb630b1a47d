"""Without negation, well-founded is pyrudof's least fixpoint, and supported conforms as its greatest does."""

import pyrudof
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import dataset_of
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.terms import iri_text
from shapefit_core.shacl.validation.validation import validate
from tests.shacl.turtle import HEADER
from tests.shared import shared

FIXPOINTS = {"well-founded": "lfp", "stable": "lfp", "supported": "gfp"}

steps = st.sampled_from([":r", ":s", "[ sh:inversePath :r ]"])
shapes = st.recursive(
    st.sampled_from(["[ sh:class :A ]", "[ sh:node :S ]", "[ sh:node :T ]"]),
    lambda inner: st.one_of(
        st.builds("[ sh:{} ( {} {} ) ]".format, st.sampled_from(["and", "or"]), inner, inner),
        st.builds("[ sh:property [ sh:path {} ; sh:node {} ] ]".format, steps, inner),
        st.builds(
            "[ sh:property [ sh:path {} ; sh:qualifiedValueShape {} ; sh:qualifiedMinCount 1 ] ]".format,
            steps,
            inner,
        ),
    ),
    max_leaves=3,
)
nodes = st.sampled_from([":a", ":b", ":c", ":d"])
triples = st.builds("{} {} {} .".format, nodes, st.sampled_from([":r", ":s"]), nodes) | nodes.map(
    "{} a :A .".format
)


@pytest.fixture(scope="module")
def disagreements(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rudof")

    def between_validators(data, shapes, semantics):
        config = folder / "rudof.toml"
        config.write_text(f'[shacl]\nrecursion_semantics = "{FIXPOINTS[semantics]}"\n')
        rudof = pyrudof.Rudof(pyrudof.RudofConfig.from_path(str(config)))
        rudof.read_data(data)
        rudof.read_shacl(shapes)
        theirs = {str(entry.focus_node).strip("<>") for entry in rudof.validate_shacl().violations}
        project = Project(
            dataset_of([Source.from_text(data, "data.ttl")], [Source.from_text(shapes, "s.ttl")])
        )
        validation = validate(project.catalogue, project.dataset.data, semantics, Budget())
        return theirs ^ {iri_text(violation.focus) for violation in validation.violations}

    return between_validators


@settings(max_examples=30)
@given(shapes, shapes, st.lists(triples, min_size=2, max_size=8), st.sampled_from(list(FIXPOINTS)))
def test_the_same_focus_nodes_fail(disagreements, s, t, data, semantics):
    catalogue = (
        f":S a sh:NodeShape ; sh:targetNode :a, :b, :c ; sh:node {s} . :T a sh:NodeShape ; sh:node {t} ."
    )
    assert not disagreements(HEADER + "\n".join(data), HEADER + catalogue, semantics)


@pytest.mark.parametrize("semantics", FIXPOINTS)
def test_a_published_shape_that_refers_to_itself(disagreements, semantics):
    folder = shared("data/real/shawell-wheels")
    data, shapes = ((folder / f"carwheel{name}.ttl").read_text() for name in ("", "_constraints_tricky"))
    assert not disagreements(data, shapes, semantics)
