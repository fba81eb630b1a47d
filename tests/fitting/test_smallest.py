import math
from itertools import product
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.search.deepening import Search
from shapefit_core.fitting.search.table import Table
from shapefit_core.fitting.shape import Shape, some
from shapefit_core.fitting.smallest import any_fitting, smallest_fitting
from tests.fitting.worlds import LANGUAGES, A, B, R, World, problems

NOTHING = frozenset()


def table_of(sizes, and_branches):
    """A table that has so many sizes from the start, and perhaps the branches of the next, and no more."""

    def work_to_grow(table):
        is_done = table.covers_branches(sizes) if and_branches else table.covers(sizes - 1)
        return math.inf if is_done else 0

    return patch.multiple(Table, _work_to_grow=work_to_grow, _most_nodes=lambda *_: 100 * bool(sizes))


def smallest_sample():
    sizes = ("_FIRST_POSITIVES", "_MOST_FIRST_POSITIVES", "_FIRST_NEGATIVES", "_MORE_NEGATIVES")
    return patch.multiple("shapefit_core.fitting.search.sample", **dict.fromkeys(sizes, 1))


def probing_early():
    return patch("shapefit_core.fitting.search.node_sets._FEW_TO_AVOID", 1)


def with_one_part_less(shape):
    for atom in shape.atoms:
        yield Shape(set(shape.atoms) - {atom}, shape.branches)
    for branch in shape.branches:
        others = [other for other in shape.branches if other != branch]
        yield Shape(shape.atoms, others)
        for below in with_one_part_less(branch.shape):
            yield Shape(shape.atoms, [*others, branch._replace(shape=below)])


def cycles(*lengths, language):
    """One cycle of each length with an A just before its start, and a negative that loops."""
    labels, edges, starts = [NOTHING], [(0, "r", 0)], []
    for length in lengths:
        start = len(labels)
        starts.append(start)
        labels += [NOTHING] * (length - 1) + [frozenset([A])]
        edges += [(start + index, "r", start + (index + 1) % length) for index in range(length)]
    return World(tuple(labels), tuple(edges), language), Examples(tuple(starts), (0,))


@settings(max_examples=max(200, settings().max_examples))
@given(problems(), st.booleans())
def test_verdict_and_size_agree_with_brute_force(problem, counts):
    world, examples = problem
    most_counted = len(world.nodes) if counts else 1
    fewest = world.fewest_steps(examples, most_counted)
    outcome = smallest_fitting(world.structure(), examples, Budget(), counts=counts)
    assert any_fitting(world.structure(), examples, Budget(), counts).verdict == outcome.verdict
    if fewest is None:
        assert outcome.verdict == "none"
        assert world.fewest_steps(outcome.clash, most_counted) is None
    else:
        assert (outcome.verdict, outcome.shape.size, outcome.is_smallest) == ("exists", fewest, True)
        assert world.fits(outcome.shape, examples)
        assert not any(world.fits(less, examples) for less in with_one_part_less(outcome.shape))


@pytest.mark.parametrize("table", [(0, False), (1, True), (2, False), (2, True), (3, True), (9, True)])
@settings(max_examples=settings().max_examples // 4)
@given(seed=st.integers(), counts=st.booleans())
def test_the_search_finds_the_hardest_sets_of_a_world_in_their_fewest_steps(table, seed, counts):
    """Drawn worlds tend to be too simple to need more than two steps, so these are evenly random."""
    random = Random(seed)
    nodes = range(random.randint(6, 8))
    world = World(
        tuple(frozenset(atom for atom in (A, B) if random.random() < 0.3) for _ in nodes),
        tuple(random.sample(list(product(nodes, "rs", nodes)), random.randint(7, 14))),
        random.choice(LANGUAGES),
    )
    costs = world.definable(len(nodes) if counts else 1)
    for hard in sorted(filter(None, costs), key=lambda nodes: (-costs[nodes], sorted(nodes)))[:6]:
        examples = Examples(tuple(sorted(hard)), tuple(sorted(world.nodes - hard)))
        with table_of(*table), smallest_sample(), probing_early():
            search = Search(world.structure(), examples, Budget(), counts)
            search.advance(float("inf"), up_to=min(costs[hard], 5))
        assert search.lower_bound == min(costs[hard], 6)
        if costs[hard] <= 5:
            assert (search.fitting.size, world.extension(search.fitting)) == (costs[hard], hard)


@given(problems(), st.randoms(), st.integers(1, 500))
def test_the_answer_depends_on_neither_node_numbers_nor_turns(problem, random, first_turn):
    world, examples = problem
    new = random.sample(sorted(world.nodes), len(world.nodes))
    renumbered = World(
        tuple(world.labels[new.index(node)] for node in sorted(world.nodes)),
        tuple((new[start], predicate, new[end]) for start, predicate, end in reversed(world.edges)),
        world.language,
    )
    moved = Examples(tuple(new[n] for n in examples.positives), tuple(new[n] for n in examples.negatives))
    expected = smallest_fitting(world.structure(), examples, Budget()).shape
    with patch("shapefit_core.fitting.smallest._FIRST_TURN", first_turn + 2):
        assert smallest_fitting(renumbered.structure(), moved, Budget()).shape == expected


def test_a_fitting_may_be_deeper_than_the_recursion_limit():
    length = 1100
    edges = tuple((node, "r", node + 1) for node in range(length))
    world = World((NOTHING,) * (length + 1), edges, "EL")
    outcome = any_fitting(world.structure(), Examples((0,), (1,)), Budget())
    assert outcome.shape.depth == length


def test_a_star_is_found_where_plain_steps_would_take_millions():
    world, examples = cycles(2, 3, 5, 7, 11, 13, 17, 19, 23, language="EL*")
    assert smallest_fitting(world.structure(), examples, Budget()).shape == some(R.starred, Shape([A]))


def test_a_cancelled_search_says_unknown_and_what_it_has_ruled_out():
    world, examples = cycles(2, 3, 5, 7, 11, 13, 17, 19, 23, language="EL")
    budget = Budget(cancelled=lambda: budget.spent > 50_000)
    outcome = smallest_fitting(world.structure(), examples, budget)
    assert (outcome.verdict, outcome.shape, outcome.stopped_by) == ("unknown", None, "cancelled")
    assert outcome.lower_bound > 5


def test_a_search_cancelled_after_its_first_fitting_keeps_that_fitting():
    world, examples = cycles(2, 3, 5, 7, language="EL")
    found = []
    budget = Budget(cancelled=lambda: bool(found))
    outcome = smallest_fitting(world.structure(), examples, budget, found.append)
    assert (outcome.verdict, outcome.shape, outcome.shape.size) == ("exists", found[-1], 209)


def test_counts_are_ruled_out_on_a_small_graph_with_little_work():
    pairs = {
        "r": [(0, 3), (1, 4), (2, 1)],
        "s": [(2, 0), (2, 3), (3, 5), (4, 3), (5, 2), (5, 6)],
        "t": [(4, 7)],
    }
    labels = tuple(map(frozenset, [[], [A], [], [B], [], [], [], []]))
    world = World(labels, tuple((start, name, end) for name in pairs for start, end in pairs[name]))
    steps = [step for step in world.steps if not step.inverse or step.predicate == "r"]
    budget = Budget(cancelled=lambda: budget.spent > 200_000)
    examples = Examples((1, 2, 3, 5), (0, 4))
    assert (
        smallest_fitting(world.structure().restricted(steps), examples, budget, counts=True).verdict == "none"
    )
