from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.rdf.graph.graph import Graph

NODES = st.sampled_from([f"<n{number}>" for number in range(6)])
TRIPLES = st.lists(st.tuples(NODES, st.sampled_from(["<p>", "<q>"]), NODES), max_size=20)


@given(
    TRIPLES,
    st.sets(NODES),
    st.sets(NODES),
    st.sampled_from(["<p>", "<r>"]),
    st.booleans(),
    st.sampled_from([0, 9]),
)
def test_a_column_is_what_reading_node_by_node_gives(triples, names, wanted, predicate, inverse, many):
    graph = Graph.of(triples)
    nodes, among = ({graph.table.number(name) for name in some} for some in (names, wanted))
    edges = {node: (graph.incoming if inverse else graph.outgoing)(node) for node in nodes}
    values = {node: set(its.get(predicate, ())) for node, its in edges.items()}
    with patch("shapefit_core.rdf.graph.graph.MANY_NODES", many):
        column = graph.column(predicate, nodes, inverse)
        assert graph.predicates_at(nodes, inverse) == set().union(*edges.values())
    assert column.uses() == {
        v: sum(v in its for its in values.values()) for v in set().union(*values.values())
    }
    assert column.with_at_least(2) == {node for node, its in values.items() if len(its) >= 2}
    assert column.with_at_least(1, among) == {node for node, its in values.items() if its & among}
