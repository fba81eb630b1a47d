"""A store that filters the nodes of a target leaves out none that fails, and most that do not."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shapefit_core import check
from shapefit_core.rdf.store import listing
from shapefit_core.shacl.validation import stored
from tests.store.graphs import GOOD_VALUES, ODD_VALUES, PREFIXES
from tests.store.test_check import results

CLASSES = ":i a :B . :j a :C . :C rdfs:subClassOf :B ."
VALUES = list(
    dict.fromkeys([*ODD_VALUES, *(each for its in GOOD_VALUES.values() for each in its.split(", "))])
)
#: Each constraint has a target of its own, so that the store tests it alone.
SHAPES = "".join(
    f":S{n} sh:targetClass :A{n} ; sh:property [ sh:path :p ; {each} ] ."
    for n, each in enumerate(GOOD_VALUES)
)


def assert_as_if_all_were_read(store, shapes, runs):
    """Both ways see the literals as the store has rewritten them."""
    nodes = (f":n{n} a :A {''.join(f'; :p {each} ' for each in run)}." for n, run in enumerate(runs))
    above = (f":A rdfs:subClassOf :A{n} ." for n in range(len(GOOD_VALUES)))
    endpoint = store.load(PREFIXES + CLASSES + "".join([*nodes, *above]))
    expected = check(shapes=shapes, endpoint=endpoint, timeout=300)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(listing, "BATCH", len(runs) - 1)
        found = check(shapes=shapes, endpoint=endpoint, timeout=300)
    assert "not all" not in f"{expected}{found}"
    assert results(found) == results(expected)


@pytest.fixture(scope="module")
def shapes(tmp_path_factory):
    path = tmp_path_factory.mktemp("suspects") / "shapes.ttl"
    path.write_text(PREFIXES + SHAPES, encoding="utf-8")
    return path


def test_no_odd_value_is_taken_for_a_good_one(store, shapes):
    assert_as_if_all_were_read(store, shapes, [[], *([each] for each in VALUES)])


@settings(max_examples=2)
@given(seed=st.integers())
def test_nor_among_other_values(store, shapes, seed):
    random = Random(seed)
    runs = [random.sample(VALUES[: random.choice([13, None])], random.randint(2, 5)) for _ in range(30)]
    assert_as_if_all_were_read(store, shapes, runs)


@settings(max_examples=3)
@given(seed=st.integers())
def test_nor_under_several_constraints(store, shapes, seed):
    random = Random(seed)
    constraints = random.sample(list(GOOD_VALUES), 4)
    properties = "".join(f"; sh:property [ sh:path :p ; {each} ] " for each in constraints)
    (several := shapes.with_name("several.ttl")).write_text(
        f"{PREFIXES} :S sh:targetClass :A {properties}.", "utf-8"
    )
    assert_as_if_all_were_read(store, several, [[], *([each] for each in VALUES)])


def test_everyday_values_are_not_read(store, write, in_batches_of, monkeypatch):
    pairs = list(enumerate(GOOD_VALUES.items()))
    data = (f":m{n} a :A{n} ; :p {good} . :n{n} a :A{n} ; :p {good} ." for n, (_, good) in pairs)
    endpoint, read = store.load(PREFIXES + CLASSES + "".join(data)), []
    in_batches_of(1)
    monkeypatch.setattr(stored._Run, "_judge", lambda _, batch, its: read.extend(its * len(batch.nodes)))
    assert check(shapes=write("shapes.ttl", SHAPES), endpoint=endpoint, timeout=300).conforms
    assert not read
