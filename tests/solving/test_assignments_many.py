"""Problems on 1,000 nodes with up to 2^1000 assignments. Listing them would never end."""

from random import Random

import pytest

from shapefit_core.common.budget import Budget
from shapefit_core.render.words.formula import formula
from shapefit_core.solving.assignments.fittings import smallest_over_assignments, specific_over_assignments
from shapefit_core.solving.task import Task
from tests.shacl.turtle import project_of

pytestmark = pytest.mark.parametrize("semantics", ["stable", "supported"])

EXCLUSIVE = ":S sh:not :T . :T sh:not :S .\n"
ON_LEAVES = ":S sh:class :Leaf ; sh:not :T . :T sh:class :Leaf ; sh:not :S .\n"
EXAMPLES = ":P fit:positive :a0 ; fit:negative :b0 ; fit:only :S, :T, :r .\n"


def chains(length=500):
    return "".join(f":{x}{i} :r :{x}{i + 1} .\n" for x in "ab" for i in range(length - 1))


def hub(node, leaf, size=500):
    return "".join(f":{node} :r :{leaf}{i} . :{leaf}{i} a :Leaf .\n" for i in range(size))


def forbidding(situation):
    """No assignment has a node that is in this situation."""
    return f":Never sh:not :Never ; {situation} .\n"


def some(path, shape):
    return f"sh:property [ sh:path {path} ; sh:qualifiedValueShape {shape} ; sh:qualifiedMinCount 1 ]"


def agreeing(path):
    return forbidding(f"sh:or ( [ sh:node :S ; {some(path, ':T')} ] [ sh:node :T ; {some(path, ':S')} ] )")


def twins(numbers):
    return "".join(f":a{i} :twin :b{i} .\n" for i in numbers) + agreeing(":twin")


def solved(text, semantics, solve=smallest_over_assignments):
    project, budget = project_of(text, semantics), Budget()
    task = Task(project, project.annotations.problems[0], budget)
    return solve(task.labelling, task.examples, budget), lambda shape: formula(
        shape, project.dataset.prefixes
    )


def test_lookalikes_are_told_apart_bravely(semantics):
    found, text = solved(EXCLUSIVE + chains() + EXAMPLES, semantics)
    assert (text(found.result.shape), found.result.is_smallest) == (":S", True)
    assert (found.brave, found.cautious) == (True, None)


def test_a_larger_shape_that_fits_under_all_is_offered_too(semantics):
    found, text = solved(EXCLUSIVE + chains() + ":c :r :a0 ." + EXAMPLES, semantics)
    assert (text(found.result.shape), found.brave, text(found.cautious)) == (":S", True, "∃:r⁻.⊤")


def test_a_shape_that_holds_either_way_is_not_brave(semantics):
    shapes = ":U sh:class :A ; sh:or ( :S :T ) . :a0 a :A . :P fit:only :U .\n"
    found, text = solved(EXCLUSIVE + chains() + shapes + EXAMPLES, semantics)
    assert (text(found.result.shape), found.brave) == (":U", False)


def test_both_shapes_are_needed_and_never_hold_at_one_node(semantics):
    negatives = (
        ":b0 :r :s . :b1 :r :t . :s a :OnlyS . :t a :OnlyT . :P fit:negative :b1 ; fit:language 'EL' ."
    )
    shapes = """
        :S sh:or ( [ sh:class :OnlyS ] [ sh:class :Leaf ; sh:not :T ] ) .
        :T sh:or ( [ sh:class :OnlyT ] [ sh:class :Leaf ; sh:not :S ] ) ."""
    found, text = solved(shapes + hub("a0", "leaf", 1000) + negatives + EXAMPLES, semantics)
    assert set(text(found.result.shape).split(" ∧ ")) == {"∃:r.:S", "∃:r.:T"}
    assert (found.result.is_smallest, found.brave) == (True, True)


def test_nothing_fits_examples_that_share_their_undecided_neighbours(semantics):
    found, _ = solved(ON_LEAVES + hub("a0", "leaf", 1000) + hub("b0", "leaf", 1000) + EXAMPLES, semantics)
    assert found.result.verdict == "none"


def test_a_distant_constraint_ties_the_examples_together(semantics):
    found, _ = solved(
        EXCLUSIVE + chains() + ":a499 :r :c . :b499 :r :c ." + agreeing(":r") + EXAMPLES, semantics
    )
    assert (found.result.verdict, found.loop) == ("none", ())


def test_nothing_fits_chains_that_are_free_but_agree_node_by_node(semantics):
    found, _ = solved(EXCLUSIVE + chains() + twins(range(500)) + EXAMPLES, semantics)
    assert (found.result.verdict, found.loop) == ("none", ())


def test_the_first_nodes_that_may_disagree_set_the_size(semantics):
    found, _ = solved(
        EXCLUSIVE + chains() + twins(range(3)) + EXAMPLES + ":P fit:language 'ELI' .", semantics
    )
    assert (found.result.shape.size, found.result.is_smallest) == (3, True)


def test_a_distant_loop_leaves_no_assignment(semantics):
    found, _ = solved(
        EXCLUSIVE + chains() + ":z a :Odd ." + forbidding("sh:class :Odd") + EXAMPLES, semantics
    )
    assert found.result.verdict == "none"
    assert found.loop == (("<http://example.org/Never>", "<http://example.org/z>"),)


def test_exclusive_shapes_leave_no_msf(semantics):
    found, _ = solved(
        ON_LEAVES + hub("a0", "leaf", 1) + hub("c", "other", 999) + ":b0 :s :c ." + EXAMPLES,
        semantics,
        specific_over_assignments,
    )
    assert (found.result.fitting, found.result.msf) == ("exists", "none")


def test_an_msf_can_use_both_shapes_at_different_nodes(semantics):
    text = ON_LEAVES + hub("a0", "leaf", 1000) + ":b0 :s :c . :P fit:language 'EL' ." + EXAMPLES
    found, text = solved(text, semantics, specific_over_assignments)
    assert set(text(found.result.shape).split(" ∧ ")) == {"∃:r.:S", "∃:r.:T"}
    assert (found.result.msf, found.brave) == ("exists", True)


def test_two_free_chains_have_no_msf(semantics):
    found, _ = solved(
        EXCLUSIVE + chains() + EXAMPLES + ":P fit:language 'EL' .", semantics, specific_over_assignments
    )
    assert (found.result.fitting, found.result.msf) == ("exists", "none")


@pytest.mark.parametrize("solve", [smallest_over_assignments, specific_over_assignments])
def test_the_answer_does_not_depend_on_the_order_of_the_triples(semantics, solve):
    lines = (EXCLUSIVE + chains(6) + twins([0, 1]) + ":a1 :r :c . :c :r :b3 .\n" + EXAMPLES).splitlines()
    orders = (Random(seed).sample(lines, len(lines)) for seed in range(4))
    assert len({solved("\n".join(order), semantics, solve)[0].result.shape for order in orders}) == 1
