from hypothesis import given

from shapefit_core.budget import Budget
from shapefit_core.fitting.existence import Decision
from tests.fitting.worlds import problems


@given(problems())
def test_the_verdict_is_that_of_brute_force(problem):
    world, examples = problem
    outcome = Decision(world.structure(), examples).run(Budget())
    if world.fewest_steps(examples) is None:
        assert outcome.verdict == "none"
        assert world.fewest_steps(outcome.clash) is None
    else:
        assert outcome.verdict == "exists"
        assert world.fits(outcome.shape, examples)
