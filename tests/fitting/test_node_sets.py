from itertools import product

from hypothesis import example, given
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.search.node_sets import NodeSets
from shapefit_core.fitting.shape import Atom
from tests.fitting.worlds import World

# Node n has the atoms of its binary digits.
LABELS = tuple(frozenset(Atom("class", str(bit)) for bit in range(3) if n >> bit & 1) for n in range(8))
nodes = st.frozensets(st.integers(0, 7), min_size=1, max_size=3)


@given(st.lists(nodes, min_size=1, max_size=4), nodes)
@example([frozenset([3, 5]), frozenset([3, 5])], frozenset([0]))
def test_atoms_are_chosen_from_one_node_of_each_group_even_of_groups_that_look_alike(groups, avoid):
    common = {frozenset.intersection(*(LABELS[node] for node in choice)) for choice in product(*groups)}
    separating = {atoms for atoms in common if not any(atoms <= LABELS[node] for node in avoid)}
    sets = NodeSets(World(LABELS, ()).structure(), Budget())
    assert set(sets.atom_choices(groups)) == common
    assert sets.separating_atoms(groups, avoid) in (separating or {None})
