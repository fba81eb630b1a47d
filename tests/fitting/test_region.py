import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.search.bits import as_integer, as_matrix, transposed
from shapefit_core.fitting.search.region import Region
from shapefit_core.fitting.shape import Step
from shapefit_core.fitting.structure import Structure
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import TermTable

NAMES = [f"<n{number}>" for number in range(45)]
STEPS = [Step("<r>"), Step("<r>", inverse=True), Step("<s>")]
triples = st.lists(
    st.tuples(st.sampled_from(NAMES), st.sampled_from(["<r>", "<s>", "<t>"]), st.sampled_from(NAMES)),
    max_size=60,
)


@given(triples, triples, st.sampled_from([0, 10_000]), st.randoms())
def test_preimages_in_a_region_of_an_edited_graph_are_those_of_single_sets(stated, added, unused, random):
    table = TermTable()
    table.number_all([f"<unused{number}>" for number in range(unused)])
    graph = Graph.of([("<a>", "<r>", "<b>"), ("<a>", "<s>", "<b>"), *stated], table).changed(
        added, stated[:3]
    )
    structure = Structure(STEPS, graph.outgoing, graph.incoming, list, edges_from=graph.edges_from)
    region = Region(structure, Examples(tuple(map(table.number, NAMES[:35]))), Budget())
    assert region.read(100)
    nodes = list(region.places)
    sets = [set(random.sample(nodes, size)) for size in (1, 2, 20)]
    rows = as_matrix([sum(1 << bit for bit in range(3) if node in sets[bit]) for node in nodes], 3)

    def as_sets(rows):
        return [
            {n for n, [row] in zip(nodes, rows.tolist(), strict=True) if row >> bit & 1} for bit in range(3)
        ]

    for step in STEPS:
        successors = structure.successors[step]
        assert {end for node in nodes for end in successors[node]} <= set(nodes)
        assert (step in region.relations) == any(successors[node] for node in nodes)
        if relation := region.relations.get(step):
            for way, preimage in ((step, relation.preimage), (step.starred, relation.star_preimage)):
                expected = [structure.preimage(way, ends, set(nodes), Budget()) for ends in sets]
                assert as_sets(preimage(rows, Budget())) == expected
            for fewer, counted in enumerate(relation.counted_preimages(rows, Budget())):
                expected = [{n for n in nodes if len(ends & set(successors[n])) > fewer} for ends in sets]
                assert as_sets(counted) == expected


def test_a_matrix_of_many_blocks_is_turned():
    flags = np.random.default_rng(0).integers(2, size=(1301, 2003), dtype=np.uint8)
    rows, columns = (
        list(map(as_integer, np.packbits(m, axis=1, bitorder="little"))) for m in (flags, flags.T)
    )
    assert list(map(as_integer, transposed(as_matrix(rows, 2003), 2003, Budget()))) == columns
