from itertools import cycle, repeat

from hypothesis import given, settings
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.msf.cycles import has_endless_walk, share_endless_step, share_endless_walk
from shapefit_core.fitting.msf.folding import fold
from shapefit_core.fitting.msf.game import attacker_wins
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.product.multiply import Multiplier
from shapefit_core.fitting.product.quotient import Data
from shapefit_core.fitting.shape import Shape, some
from shapefit_core.fitting.specific import most_specific, reduced_product
from tests.fitting.twins import (
    FullProduct,
    fits,
    holds_at_root,
    implies_by_stretching,
    renumbered,
    star_count,
    stretched,
    with_one_branch_less,
)
from tests.fitting.worlds import LANGUAGES, A, B, R, World, problems

NO_ATOMS = frozenset()
LENGTHS = st.lists(st.integers(0, 3), min_size=1, max_size=5)


@st.composite
def forests(draw, languages=LANGUAGES):
    """Two positives in two small trees. Their products have no endless walk, which leaves the hard cases."""
    labels, edges, positives = [], [], []
    for _ in range(2):
        first, size = len(labels), draw(st.integers(1, 4))
        labels += [draw(st.frozensets(st.sampled_from([A, B]))) for _ in range(size)]
        for node in range(first + 1, first + size):
            edge = (draw(st.integers(first, node - 1)), draw(st.sampled_from("rrs")), node)
            edges.append(edge[::-1] if draw(st.booleans()) else edge)
        positives.append(first)
    return World(tuple(labels), tuple(edges), draw(st.sampled_from(languages))), Examples(tuple(positives))


def small_problems():
    two_positives = problems(4, fewest_negatives=0).filter(lambda problem: len(problem[1].positives) < 3)
    return st.one_of(forests(), two_positives)


def built_product(world, examples):
    structure, budget = world.structure(), Budget()
    data = Data(structure, examples.positives).merge(budget)
    return Multiplier(data.diagram, structure.steps, budget).product(
        map(data.node_of.get, examples.positives)
    )


@given(small_problems(), LENGTHS)
def test_there_is_an_msf_when_the_full_product_folds_and_it_implies_that_product(problem, lengths):
    world, examples = problem
    specific, full = (
        most_specific(world.structure(), examples, Budget()),
        FullProduct(world, examples.positives),
    )
    if world.fewest_steps(examples) is None:
        assert (specific.fitting, specific.msf, specific.shape) == ("none", "none", None)
        return
    assert fits(world.structure(), specific.shape, examples, Budget())
    assert specific.is_msf == (specific.msf == "exists") == full.folds()
    assert specific.msf != "unknown" or "*" in world.language
    if specific.is_msf and specific.shape.size < 15:
        assert full.is_simulated_by(stretched(specific.shape, cycle(lengths), world.language), 0)


@settings(max_examples=settings().max_examples // 2)
@given(forests())
def test_an_msf_has_no_redundant_branch(problem):
    world, examples = problem
    specific = most_specific(world.structure(), examples, Budget())
    if specific.is_msf and star_count(specific.shape) <= 3:
        weaker = with_one_branch_less(specific.shape)
        assert not any(implies_by_stretching(other, specific.shape, 3) for other in weaker)


@given(forests(["EL*", "ELI*"]))
def test_where_the_attacker_wins_no_unravelling_implies_the_product(problem):
    world, examples = problem
    product = built_product(world, examples)
    if attacker_wins(product, Budget()):
        assert fold(product.diagram, product.root, Budget()) is None
        shape = most_specific(world.structure(), examples, Budget(), depth=3).shape
        model = stretched(shape, repeat(2), world.language)
        assert not holds_at_root(model, FullProduct(world, examples.positives).unravelled(12))


@given(problems(5))
def test_sets_of_nodes_share_an_endless_walk_exactly_when_the_product_has_one(problem):
    world, examples = problem
    expected = has_endless_walk(built_product(world, examples), Budget())
    assert share_endless_walk(world.structure(), examples.positives, Budget()) == expected
    assert expected or not share_endless_step(world.structure(), examples.positives, Budget())


@given(small_problems(), st.integers(0, 3), LENGTHS)
def test_a_given_depth_gives_the_unravelling_to_that_depth(problem, depth, lengths):
    world, examples = problem
    specific = most_specific(world.structure(), examples, Budget(), depth)
    if specific.fitting == "exists":
        unravelled = FullProduct(world, examples.positives).unravelled(depth)
        holding = world.extension(specific.shape)
        assert specific.shape.depth <= depth
        assert holding >= set(examples.positives)
        assert specific.admitted == tuple(node for node in examples.negatives if node in holding)
        assert holds_at_root(stretched(specific.shape, cycle(lengths)), unravelled)


@given(small_problems(), st.data())
def test_nothing_depends_on_how_the_nodes_are_numbered(problem, data):
    world, examples = problem
    other_world, other_examples = renumbered(world, examples, data.draw(st.permutations(sorted(world.nodes))))
    one, other = (
        (most_specific(w.structure(), e, Budget()).shape, reduced_product(w.structure(), e, Budget()))
        for w, e in ((world, examples), (other_world, other_examples))
    )
    assert one == other


@given(small_problems())
def test_the_recursive_shape_holds_exactly_where_the_full_product_is_simulated(problem):
    world, examples = problem
    rows, full = (
        reduced_product(world.structure(), examples, Budget()),
        FullProduct(world, examples.positives),
    )
    holding = {
        (row, n) for row in range(len(rows)) for n in world.nodes if world.labels[n] >= {*rows[row].atoms}
    }
    while failing := {
        (row, node)
        for row, node in holding
        for step, to, _ in rows[row].links
        if not any(start == node and (to, end) in holding for start, end in world.relation(step))
    }:
        holding -= failing
    assert {node for row, node in holding if row == 0} == {
        node for node in world.nodes if full.is_simulated_by(world, node)
    }


def test_an_msf_that_is_no_fold_of_the_product_is_not_denied():
    world = World((NO_ATOMS, frozenset([B]), frozenset([B]), NO_ATOMS), ((0, "r", 1), (2, "r", 3)))
    assert most_specific(world.structure(), Examples((1, 3)), Budget()).msf == "unknown"


def test_the_game_denies_an_msf_where_only_stars_go_back_and_forth():
    labels = tuple(map(frozenset, [[A], [B], [], [], [B], [], [A]]))
    world = World(labels, ((0, "s", 1), (0, "r", 2), (3, "s", 1), (4, "s", 5), (6, "r", 5)))
    product = built_product(world, Examples((0, 4)))
    assert not has_endless_walk(product, Budget())
    assert attacker_wins(product, Budget())


def test_the_game_denies_an_msf_where_a_star_follows_only_from_later_ones():
    labels = tuple(map(frozenset, [[], [A], [A, B], [], [B], [B], [B], []]))
    pairs = [(0, 1), (3, 4), (4, 4), (4, 7), (5, 2), (6, 2), (7, 0)]
    world = World(labels, tuple((start, "r", end) for start, end in pairs))
    for positives in ((5, 7), (7, 5)):
        assert most_specific(world.structure(), Examples(positives, (2,)), Budget()).msf == "none"


def chain(length, end=NO_ATOMS):
    shape = Shape(end)
    for _ in range(length):
        shape = some(R, shape)
    return shape


def loop_beside_a_chain(length):
    """Node 0 has a loop, and a chain of `length` edges starts at node 1."""
    edges = ((0, "r", 0), *((node, "r", node + 1) for node in range(1, length + 1)))
    return World((NO_ATOMS,) * (length + 2), edges, "EL").structure()


def test_without_an_msf_the_shape_is_as_deep_as_fifty_steps_allow():
    specific = most_specific(loop_beside_a_chain(3), Examples((0,), (1,)), Budget())
    assert (specific.msf, specific.depth, specific.shape) == ("none", 50, chain(50))


def test_it_goes_past_fifty_steps_to_keep_a_negative_out():
    assert most_specific(loop_beside_a_chain(70), Examples((0,), (1,)), Budget()).shape == chain(71)


def test_a_depth_of_thousands_needs_no_recursion():
    assert most_specific(loop_beside_a_chain(1), Examples((0,)), Budget(), depth=3000).shape == chain(3000)


def test_the_msf_of_a_long_chain_is_that_chain():
    world = stretched(some(R.starred, Shape([A])), repeat(5000))
    assert most_specific(world.structure(), Examples((0,)), Budget()).shape == chain(5000, [A])


def test_out_of_time_nothing_is_claimed():
    specific = most_specific(loop_beside_a_chain(3), Examples((0,), (1,)), Budget(seconds=0))
    assert (specific.fitting, specific.msf, specific.stopped_by) == ("unknown", "unknown", "time")


def prime_cycles(primes):
    """In EL the first node of each cycle has an `A` after as many steps as their product, less one."""
    labels, edges, starts = [], [], []
    for prime in primes:
        first = len(labels)
        starts.append(first)
        labels += [NO_ATOMS] * (prime - 1) + [frozenset([A])]
        edges += [(first + index, "r", first + (index + 1) % prime) for index in range(prime)]
    loop = len(labels)
    return World((*labels, NO_ATOMS), (*edges, (loop, "r", loop)), "EL"), Examples(tuple(starts), (loop,))


def test_the_depth_is_the_least_that_keeps_the_negative_out():
    world, examples = prime_cycles([2, 5, 7])
    assert most_specific(world.structure(), examples, Budget()).shape == chain(69, [A])


def test_cycles_whose_product_is_vast_are_seen_to_have_no_msf():
    world, examples = prime_cycles([2, 3, 5, 7, 11, 13, 17, 19, 23])
    specific = most_specific(world.structure(), Examples(examples.positives), Budget())
    assert (specific.msf, specific.shape) == ("none", chain(50))
