from itertools import islice

from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.alternatives import find_alternatives
from shapefit_core.fitting.closest import closest_shape
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.refine import Refiner
from shapefit_core.fitting.shape import TOP, Atom, Shape
from tests.fitting.worlds import A, B, World, problems, separates


def wrong(nodes, examples):
    return {*examples.positives} - nodes | {*examples.negatives} & nodes


def labelled(*labels):
    return World(tuple(frozenset(Atom("class", name) for name in label) for label in labels), ())


@given(problems(), st.booleans())
def test_closest_has_the_fewest_errors_and_then_the_fewest_steps(problem, counts):
    world, examples = problem
    best = min(
        (len(wrong(nodes, examples)), steps)
        for nodes, steps in world.definable(len(world.nodes) if counts else 1).items()
        if not nodes.isdisjoint(examples.positives)
    )
    closest = closest_shape(world.structure(), examples, Budget(), counts=counts)
    assert closest.cost == best
    assert set(closest.missed.nodes) == wrong(world.extension(closest.shape), examples)


def test_closest_without_any_time_is_the_shape_that_holds_everywhere():
    closest = closest_shape(labelled("A", "B").structure(), Examples((0,), (1,)), Budget(0))
    assert closest == (TOP, Examples((), (1,)), "time")


@given(problems(), st.booleans())
def test_refinement_scores_each_shape_as_the_definition_does(problem, counts):
    world, examples = problem
    refiner = Refiner(world.structure(), examples, Budget(), counts)
    for found in islice(refiner.candidates(lambda candidate: True), 6):
        for candidate in found:
            holding = world.extension(candidate.build())
            assert candidate.positives_lost == len(set(examples.positives) - holding)
            assert candidate.negatives_let_in == len(set(examples.negatives) & holding)


@given(problems(most_nodes=7))
def test_alternatives_fit_together_and_are_found_where_two_will_do(problem):
    world, examples = problem
    shapes = find_alternatives(world.structure(), examples, Budget())
    pure = [nodes for nodes in world.definable() if nodes.isdisjoint(examples.negatives)]
    if any(separates(nodes, examples) for nodes in pure):
        assert len(shapes) == 1
    elif len(examples.positives) > 2 and any(separates(x | y, examples) for x in pure for y in pure):
        assert len(shapes) == 2
    else:
        assert shapes is None
    if shapes:
        assert separates(frozenset().union(*map(world.extension, shapes)), examples)


def test_the_widest_alternative_comes_first():
    world = labelled("A", "AC", "B", "BC", "BD", "CD")
    assert find_alternatives(world.structure(), Examples((0, 1, 2, 3, 4), (5,)), Budget()) == (
        Shape([B]),
        Shape([A]),
    )


def test_alternatives_never_merely_list_the_positives():
    world = labelled("A", "B", "C", "")
    assert find_alternatives(world.structure(), Examples((0, 1, 2), (3,)), Budget()) is None
