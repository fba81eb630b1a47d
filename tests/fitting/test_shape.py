import pickle

from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.evaluate import holds_at
from shapefit_core.fitting.shape import TOP, Shape, some
from tests.fitting.worlds import A, R, S, shapes, worlds


def test_order_and_repeats_of_conjuncts_do_not_matter():
    assert some(R) & some(S) & Shape([A]) == Shape([A]) & some(S) & some(R) & some(S)
    assert some(R) != some(R.starred)


def test_a_deep_shared_shape_is_measured_compared_and_pickled_without_recursion():
    shape = TOP
    for _ in range(3000):
        shape = some(R, shape) & some(S, shape)
    assert (shape.depth, shape.size, len(shape.parts())) == (3000, 2**3001 - 2, 3001)
    assert pickle.loads(pickle.dumps(shape)) == shape


@given(worlds(), st.data())
def test_evaluation_agrees_with_the_definition(world, data):
    shape = data.draw(shapes(world.steps))
    nodes = data.draw(st.sets(st.sampled_from(sorted(world.nodes))))
    for labels_are_cheap in (True, False):
        structure = world.structure(labels_are_cheap)
        assert holds_at(structure, shape, nodes, Budget()) == world.extension(shape) & nodes
