from dataclasses import replace
from itertools import product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Atom
from shapefit_core.fitting.smallest import smallest_fitting
from tests.files import learned
from tests.fitting.worlds import A, World

VALUE = Atom("value", "v")
OWL = "@prefix owl: <http://www.w3.org/2002/07/owl#> ."


def limited(world, kinds):
    labels = tuple(label if "value" in kinds else label - {VALUE} for label in world.labels)
    return replace(
        world, labels=labels, language="EL" + "I" * ("backward" in kinds) + "*" * ("star" in kinds)
    )


def kinds_in(shape):
    steps = [branch.step for part in shape.parts() for branch in part.branches]
    uses = {
        "value": any(VALUE in part.atoms for part in shape.parts()),
        "star": any(step.star for step in steps),
        "backward": any(step.inverse for step in steps),
    }
    return {kind for kind in uses if uses[kind]}


@given(st.integers())
def test_no_value_star_or_backward_step_stays_where_the_size_allows_doing_without(seed):
    random, nodes = Random(seed), range(6)
    labels = tuple(frozenset(atom for atom in (A, VALUE) if random.random() < 0.3) for _ in nodes)
    world = World(labels, tuple(random.sample(list(product(nodes, "rs", nodes)), 8)))
    examples = Examples((0, 1), (2, 3))
    shape = smallest_fitting(world.structure(), examples, Budget()).shape
    assert (shape and shape.size) == world.fewest_steps(examples)
    if shape:
        assert world.fits(shape, examples)
        for kind in kinds_in(shape):
            assert limited(world, kinds_in(shape) - {kind}).fewest_steps(examples) != shape.size


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("ex:x a ex:Z . ex:y a ex:Z . ex:Z rdfs:subClassOf ex:B . ex:B rdfs:subClassOf ex:A .", "ex:Z"),
        ("ex:x a ex:Y . ex:y a ex:Z . ex:Y rdfs:subClassOf ex:Z . ex:Z rdfs:subClassOf ex:A .", "ex:Z"),
        ("ex:x a ex:Z . ex:y a ex:Z . ex:Z rdfs:subClassOf ex:A . ex:A rdfs:subClassOf ex:Z .", "ex:A"),
        ("ex:x a z:Z . ex:y a z:Z . z:Z rdfs:subClassOf owl:Thing .", "z:Z"),
        ("ex:x a z:Z, rdfs:Resource . ex:y a z:Z, rdfs:Resource .", "z:Z"),
        ("ex:x a owl:Thing . ex:y a owl:Thing .", "owl:Thing"),
    ],
)
def test_the_class_is_the_narrowest_that_the_positives_share(tmp_path, data, expected):
    text = f"""{OWL} @prefix z: <urn:z:> . {data} ex:a ex:r ex:x . ex:b ex:r ex:y . ex:c ex:r "text" .
        ex:P fit:positive ex:a, ex:b ; fit:negative ex:c ."""
    assert learned(tmp_path, text) == f"∃ex:r.{expected}"


@pytest.mark.parametrize("end", ["ex:x a owl:Thing .", 'ex:P fit:allow "values" .'])
def test_another_property_does_as_well_as_a_value_or_a_class_of_everything(tmp_path, end):
    text = f"{OWL} ex:a ex:r ex:x ; ex:s [] . ex:b ex:r ex:y . ex:P fit:positive ex:a ; fit:negative ex:b ."
    assert learned(tmp_path, text + end) == "∃ex:s.⊤"
