from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.msf.reduce import implies
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Atom
from shapefit_core.fitting.smallest import any_fitting, smallest_fitting
from shapefit_core.fitting.specific import most_specific
from shapefit_core.solving.assignments import existence
from shapefit_core.solving.assignments.choice import Chooser
from shapefit_core.solving.assignments.fittings import (
    Labelling,
    any_over_assignments,
    smallest_over_assignments,
    specific_over_assignments,
)
from shapefit_core.solving.assignments.sizes import witness_of_size
from tests.fitting.twins import fits
from tests.fitting.worlds import LANGUAGES, World
from tests.shacl.catalogues import NAMES, settings

A = Atom("class", "<A>")


class Case:
    """A problem over a catalogue, and one world for each of its assignments."""

    def __init__(self, setting, semantics, language, shapes, examples):
        self.setting, self.semantics, self.language = setting, semantics, language
        self.shapes, self.examples = shapes, examples

    def __repr__(self):
        return f"Case{tuple(vars(self).values())}"

    def world(self, assignment):
        labels = tuple(
            frozenset([A] * (node in self.setting.members)).union(
                Atom("shape", name) for name in self.shapes if (name, node) in assignment
            )
            for node in self.setting.nodes
        )
        return World(labels, self.setting.edges, self.language)

    def worlds(self):
        return list({self.world(assignment) for assignment in self.setting.assignments(self.semantics)})

    def labelling(self):
        return Labelling(self.world(()).structure(), self.setting.subject(self.semantics), self.shapes)

    def fewest_steps(self):
        sizes = (world.fewest_steps(self.examples) for world in self.worlds())
        return min((size for size in sizes if size is not None), default=None)


@st.composite
def cases(draw, fewest_negatives=1, languages=LANGUAGES):
    setting = draw(settings(most_nodes=4))
    nodes = draw(st.permutations(setting.nodes))
    positives = draw(st.integers(1, min(2, len(nodes) - 1)))
    negatives = nodes[positives : positives + draw(st.integers(fewest_negatives, 2))]
    return Case(
        setting,
        draw(st.sampled_from(["stable", "supported", "supported", "well-founded"])),
        draw(st.sampled_from(languages)),
        draw(st.sampled_from([NAMES, NAMES[:1]])),
        Examples(tuple(nodes[:positives]), tuple(negatives)),
    )


def together(worlds, examples):
    """One world with a copy of each, in which a shape fits if it fits in them all."""
    size = len(worlds[0].labels)
    offsets = range(0, size * len(worlds), size)
    edges = tuple((a + offset, p, b + offset) for offset in offsets for a, p, b in worlds[0].edges)
    marked = (tuple(n + offset for offset in offsets for n in nodes) for nodes in vars(examples).values())
    return World(sum((world.labels for world in worlds), ()), edges, worlds[0].language), Examples(*marked)


def implies_all_shared(shape, world, positives):
    """Without stars, that is when nothing tells the positives from the root of the shape's own tree."""
    labels, edges, unbuilt = list(world.labels), list(world.edges), [(shape, None, None)]
    while unbuilt:
        part, parent, step = unbuilt.pop()
        node = len(labels)
        labels.append(frozenset(part.atoms))
        unbuilt += [(branch.shape, node, branch.step) for branch in part.branches]
        if step:
            edges.append((node, step.predicate, parent) if step.inverse else (parent, step.predicate, node))
    structure = World(tuple(labels), tuple(edges), world.language).structure()
    return any_fitting(structure, Examples(positives, (len(world.labels),)), Budget()).verdict == "none"


def labels(structure, case):
    return tuple(map(structure.atoms, case.setting.nodes))


@given(cases())
def test_the_smallest_fitting_is_the_smallest_under_any_assignment(case):
    labelling, worlds, examples = case.labelling(), case.worlds(), case.examples
    found = smallest_over_assignments(labelling, examples, Budget())
    outcome, fewest = found.result, case.fewest_steps()
    assert outcome.verdict == ("none" if fewest is None else "exists")
    assert any_over_assignments(case.labelling(), examples, Budget()).result.verdict == outcome.verdict
    assert bool(found.loop) == (not worlds)
    if worlds:
        assert labels(found.structure, case) in {world.labels for world in worlds}
    if fewest is not None:
        assert (outcome.shape.size, outcome.is_smallest) == (fewest, True)
        assert fits(found.structure, outcome.shape, examples, Budget())
        assert found.brave == (not all(world.fits(outcome.shape, examples) for world in worlds))


@given(cases())
def test_a_brave_result_comes_with_the_smallest_shape_that_fits_under_all(case):
    found, worlds = smallest_over_assignments(case.labelling(), case.examples, Budget()), case.worlds()
    if found.brave:
        union, examples = together(worlds, case.examples)
        expected = smallest_fitting(union.structure(), examples, Budget()).shape
        assert (found.cautious and found.cautious.size) == (expected and expected.size)
        if found.cautious:
            assert union.fits(found.cautious, examples)
            assert found.cautious.size > found.result.shape.size


@given(cases().filter(lambda case: case.semantics != "well-founded"))
def test_the_game_alone_decides_whether_something_fits(case):
    with patch.object(existence, "_ASSIGNMENTS_TRIED_ONE_BY_ONE", 0):
        witness = existence.find_witness(Chooser(case.labelling(), Budget()), case.examples)
    assert (witness is None) == (case.fewest_steps() is None)


@given(cases().filter(lambda case: case.semantics != "well-founded"))
def test_the_solver_alone_finds_the_fewest_steps(case):
    witnesses = (
        witness_of_size(Chooser(case.labelling(), Budget()), case.examples, size) for size in range(4)
    )
    size, fewest = next((witness.shape.size for witness in witnesses if witness), None), case.fewest_steps()
    assert size == (None if fewest is None or fewest > 3 else fewest)


@given(cases(fewest_negatives=0, languages=["EL", "ELI"]))
def test_the_msf_is_that_of_an_assignment_and_implies_what_the_others_share(case):
    examples, positives = case.examples, case.examples.positives
    fitted = [world for world in case.worlds() if world.fewest_steps(examples) is not None]
    candidates = {most_specific(world.structure(), examples, Budget()) for world in fitted}
    winners = [
        candidate.shape
        for candidate in candidates
        if candidate.is_msf and all(implies_all_shared(candidate.shape, world, positives) for world in fitted)
    ]
    found = specific_over_assignments(case.labelling(), examples, Budget())
    specific = found.result
    assert specific.fitting == ("exists" if fitted else "none")
    assert (specific.msf, specific.is_msf) == (("exists", True) if winners else ("none", False))
    if fitted:
        assert fits(found.structure, specific.shape, examples, Budget())
        assert found.brave == (not all(world.fits(specific.shape, examples) for world in case.worlds()))
    for winner in winners:
        assert implies(winner, specific.shape, Budget())
        assert implies(specific.shape, winner, Budget())
