from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.msf.reduce import implies, without_redundant_branches
from shapefit_core.fitting.shape import Branch, Shape, some
from tests.fitting.twins import implies_by_stretching, star_count, with_one_branch_less
from tests.fitting.worlds import A, B, R, S

STEPS = [R, R.starred, R.reversed, R.reversed.starred, S]
ATOMS = st.sampled_from([(), (), (A,), (B,)])
SMALL_SHAPES = st.recursive(
    st.builds(Shape, ATOMS),
    lambda below: st.builds(
        Shape,
        ATOMS,
        st.lists(st.builds(Branch, st.sampled_from(STEPS), below, st.just(1)), min_size=1, max_size=2),
    ),
    max_leaves=4,
).filter(lambda shape: star_count(shape) <= 2 and shape.depth <= 3)
STEP_THEN_STAR = some(R, some(R.starred, Shape([A])))
STAR_THEN_STEP = some(R.starred, some(R, Shape([A])))


@given(SMALL_SHAPES, st.data())
def test_implication_agrees_with_stretching_every_star_further(specific, data):
    general = data.draw(st.one_of(SMALL_SHAPES, st.sampled_from(specific.parts())))
    assert implies(specific, general, Budget()) == implies_by_stretching(specific, general, 7)


@given(SMALL_SHAPES)
def test_reducing_keeps_the_meaning_and_leaves_nothing_to_drop(shape):
    reduced = without_redundant_branches(shape, Budget())
    assert implies_by_stretching(reduced, shape, 4)
    assert implies_by_stretching(shape, reduced, 4)
    assert not any(implies_by_stretching(weaker, reduced, 6) for weaker in with_one_branch_less(reduced))


def test_a_step_and_its_star_commute_though_neither_order_simulates_the_other():
    assert implies(STEP_THEN_STAR, STAR_THEN_STEP, Budget())
    assert implies(STAR_THEN_STEP, STEP_THEN_STAR, Budget())
    assert without_redundant_branches(STEP_THEN_STAR & STAR_THEN_STEP, Budget()).size == 2
