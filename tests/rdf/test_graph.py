from collections import Counter
from itertools import product
from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.rdf.graph.graph import Graph

NODES, PREDICATES = ["<a>", "<b>", "_:c"], ["<p>", "<q>"]
triples = st.lists(st.tuples(*map(st.sampled_from, [NODES, PREDICATES, [*NODES, '"text"']])), max_size=8)


def assert_holds_exactly(graph, expected):
    def terms(nodes):
        return sorted(map(graph.term, nodes))

    assert sorted(graph) == sorted(expected)
    assert graph.predicates == Counter(p for _, p, _ in expected)
    assert graph.literal_predicates == Counter(p for _, p, o in expected if o == '"text"')
    assert set(terms(graph.nodes())) == {term for s, _, o in expected for term in (s, o)}
    for predicate in PREDICATES:
        pairs = {(s, o) for s, p, o in expected if p == predicate}
        assert set(terms(graph.subjects_of(predicate))) == {s for s, _ in pairs}
        assert set(terms(graph.objects_of(predicate))) == {o for _, o in pairs}
        for node in graph.nodes():
            term = graph.term(node)
            assert terms(graph.objects(node, predicate)) == sorted(o for s, o in pairs if s == term)
            assert terms(graph.subjects(predicate, node)) == sorted(s for s, o in pairs if o == term)
            assert graph.neighbours_by(predicate)[node] == graph.objects(node, predicate)
            assert graph.neighbours_by(predicate, inverse=True)[node] == graph.subjects(predicate, node)


@given(triples, st.lists(st.tuples(triples, triples), max_size=4), st.sampled_from([2, 100]))
def test_edits_act_on_a_bag_of_statements_and_spare_older_snapshots(first, edits, most_overlaid):
    stated = Counter(first)
    snapshots = [(Graph.of(first), set(stated))]
    with patch("shapefit_core.rdf.graph.graph._MOST_OVERLAID_NODES", most_overlaid):
        for added, removed in edits:
            removed = Counter(removed) & stated
            stated = stated - removed + Counter(added)
            snapshots.append((snapshots[-1][0].changed(added, removed.elements()), set(stated)))
    for graph, expected in snapshots:
        assert_holds_exactly(graph, expected)


@given(triples, st.sampled_from([0, 9]))
def test_a_triple_is_found_from_either_end(stated, many):
    graph, every = Graph.of(stated), product(NODES, PREDICATES, [*NODES, '"text"'])
    with patch("shapefit_core.rdf.graph.graph.MANY_NODES", many):
        assert set(filter(graph.has, every)) == set(stated)
