import pytest
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.clash import minimal_clash
from shapefit_core.fitting.existence import Decision
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.product.lookalikes import Lookalikes
from shapefit_core.fitting.product.quotient import Data
from tests.fitting.twins import FullProduct, fits, renumbered
from tests.fitting.worlds import A, World, problems


def check(world, examples, clash, shape):
    if world.fewest_steps(examples) is None:
        assert set(clash.positives) <= set(examples.positives)
        assert set(clash.negatives) <= set(examples.negatives)
        assert world.fewest_steps(clash) is None
    else:
        assert clash is None
        assert world.fits(shape, examples)


@given(problems(), st.integers(1, 3000))
def test_the_verdict_is_that_of_brute_force_however_often_the_work_is_interrupted(problem, turn):
    world, examples = problem
    budget = Budget()
    decision, outcome = Decision(world.structure(), examples, budget), None
    while outcome is None:
        turn += 1 + turn // 8
        with budget.turn(turn):
            outcome = decision.run()
    assert outcome.verdict == ("none" if outcome.clash else "exists")
    check(world, examples, outcome.clash, outcome.shape)


@pytest.mark.parametrize("method", [Decision._on_the_fly, Decision._multiplying])
@given(problems())
def test_each_complete_method_is_right_by_itself(method, problem):
    world, examples = problem
    methods = Decision(world.structure(), examples, Budget())
    check(world, examples, method(methods), methods._shared)


@given(problems())
def test_the_first_lookalike_is_the_first_pair_that_simulates(problem):
    world, examples = problem
    pairs = (
        Examples((positive,), (negative,))
        for negative in examples.negatives
        for positive in examples.positives
        if FullProduct(world, [positive]).is_simulated_by(world, negative)
    )
    structure = world.structure()
    lookalikes = Lookalikes(structure, Data(structure, examples.nodes), examples)
    assert lookalikes.first(examples.negatives, Budget()) == next(pairs, None)


@given(problems().filter(lambda problem: problem[0].fewest_steps(problem[1]) is None), st.data())
def test_a_clash_is_minimal_and_the_same_under_any_numbering(problem, data):
    world, examples = problem
    clash = minimal_clash(world.structure(), examples, Budget())
    assert clash.minimal
    assert world.fewest_steps(clash.examples) is None
    assert len(clash.examples.negatives) == 1
    if len(clash.examples.positives) > 1:
        assert all(
            world.fewest_steps(clash.examples.without([n])) is not None for n in clash.examples.positives
        )

    order = data.draw(st.permutations(sorted(world.nodes)))
    other_world, other_examples = renumbered(world, examples, order)
    other_clash = minimal_clash(other_world.structure(), other_examples, Budget())
    assert other_clash.examples == renumbered(world, clash.examples, order)[1]


def test_out_of_time_the_known_clash_stands_and_is_not_called_minimal():
    world, known = World((frozenset(),) * 5, ()), Examples((0, 1), (3,))
    clash = minimal_clash(world.structure(), Examples((0, 1, 2), (3, 4)), Budget(seconds=0), known)
    assert (clash.examples, clash.minimal) == (known, False)


def chain_to_an_a(length, language):
    edges = tuple((node, "r", node + 1) for node in range(length))
    return World((*[frozenset()] * length, frozenset([A])), edges, language).structure()


@pytest.mark.parametrize("language", ["EL*", "ELI*"])
def test_the_work_for_a_negative_between_two_positives_on_a_chain_is_linear(language):
    def work(length):
        budget = Budget()
        assert (
            Decision(chain_to_an_a(length, language), Examples((0, 2), (1,)), budget).run().verdict == "none"
        )
        return budget.spent

    assert work(2000) < 20 * work(200)


def test_a_fitting_thousands_of_steps_deep_is_found():
    structure, examples = chain_to_an_a(3000, "ELI*"), Examples((1,), (2,))
    structure = structure.restricted(step for step in structure.steps if not step.inverse)
    assert fits(structure, Decision(structure, examples, Budget()).run().shape, examples, Budget())
