"""A graph that is read from a store is the graph that was put there."""

import pyoxigraph
import pytest

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.rdf.graph.classes import Classes
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.store.endpoint import Endpoint
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.rdf.terms import is_literal, literal
from tests.store.faults import PARTIAL
from tests.store.servers import Faulty, n_triples

PREFIX = "@prefix : <urn:x:> . "
TANGLE = f"""{PREFIX}
:a :p :b, _:shared, [], [] ; :name "A", "Ä \\"q\\" \\\\u0022"@de, 5 ; :list (1 [ :q :b ] :c 4 5 6 7 8) .
:b :p _:shared ; a :C . _:shared :q [ :q [ :r :c ] ] . [] :above _:shared . [ a :C ; :p :c ] .
_:x :p _:y . _:y :p _:x ; :q :c . :c :name "A" .
"""


def opened(endpoint, *triples):
    return StoreGraph.open(endpoint, Graph.of(triples), Prefixes())


def crawl(graph, start):
    nodes, triples = [graph.node(start)], set()
    for node in nodes:
        for inverse, edges in enumerate((graph.outgoing(node), graph.incoming(node))):
            for predicate, ends in edges.items():
                nodes += [end for end in ends if end not in nodes]
                triples |= {(inverse, (graph.term(node), predicate, graph.term(end))) for end in ends}
    forwards = {triple for inverse, triple in triples if not inverse}
    assert forwards == {triple[::-1] for inverse, triple in triples if inverse}
    return [f"{s} {p} {o} .\n" for s, p, o in forwards]


def canonical(lines):
    dataset = pyoxigraph.Dataset(pyoxigraph.parse("".join(lines), pyoxigraph.RdfFormat.N_TRIPLES))
    dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))


@pytest.mark.parametrize("start", ["<urn:x:a>", "<urn:x:C>"])
def test_blank_nodes_keep_their_identity_between_replies(store, start):
    assert canonical(crawl(opened(store.load(TANGLE)), start)) == canonical(n_triples([TANGLE]))


def test_the_same_label_in_two_replies_is_not_the_same_node():
    with Faulty(TANGLE) as server:
        assert canonical(crawl(opened(server.endpoint), "<urn:x:c>")) == canonical(n_triples([TANGLE]))


def test_a_hub_is_counted_and_only_read_on_demand_and_in_whole(store):
    graph = opened(store.load(PREFIX + "".join(f":n{n} :p :hub ." for n in range(12_000))))
    [hub] = graph.objects(graph.node("<urn:x:n1>"), "<urn:x:p>")
    assert "<urn:x:p>" in graph.incoming(hub)
    assert graph.client.rows_read < 10
    with graph.reading(Budget(), most_reads=1000), pytest.raises(OutOfBudgetError, match="reads"):
        graph.subjects("<urn:x:p>", hub)
    assert len(graph.subjects("<urn:x:p>", hub)) == 12_000


def test_blank_nodes_of_a_hub_are_not_read_ahead():
    with Faulty(PREFIX + ":a :p [] . " + "[] :p :hub . " * 200) as server:
        graph = opened(server.endpoint)
        hub, a = graph.node("<urn:x:hub>"), graph.node("<urn:x:a>")
        server.fault = lambda reply: (
            "?bs" in reply.query and "hub>" in reply.query and PARTIAL["empty"](reply)
        )
        with pytest.raises(OutOfBudgetError, match="partial"):
            graph.subjects("<urn:x:p>", hub)
        server.queries.clear()
        assert len(graph.objects(a, "<urn:x:p>")) == 1
        assert not any("hub>" in query for query in server.queries)


def test_pages_lose_no_literal_that_shares_its_text(store):
    objects = ", ".join(f'"{text}"@{tag}' for text in "abÄé" for tag in ("de", "en", "fr"))
    client = opened(store.load(f"{PREFIX} :a :p {objects}, :b .")).client
    found = [term for page in client.pages("?o", "?s ?p ?o .", size=2) for term in page]
    assert sorted(found) == sorted([*objects.split(", "), "<urn:x:b>"])


def test_files_join_the_store_and_other_predicates_give_the_classes(store):
    loaded = store.load(PREFIX + ':a :is :C ; a :Other ; :name "A" . :C :below :D .')
    endpoint = Endpoint(loaded.url, loaded.graphs, {}, "urn:x:is", "urn:x:below")
    graph = opened(endpoint, ("<urn:x:D>", "<urn:x:below>", "<urn:x:E>"))
    classes = Classes(graph).of(graph.node("<urn:x:a>"))
    assert sorted(map(graph.term, classes)) == ["<urn:x:C>", "<urn:x:D>", "<urn:x:E>"]
    asked = ["<urn:x:is>", "<urn:x:name>", "<urn:x:unused>"]
    assert (graph.used(asked), graph.used(asked, with_literals=True)) == ({*asked[:2]}, {asked[1]})


@pytest.mark.parametrize("text", ['" } UNION { ?s ?p ?o } #', "\\u0022 } #", "a\nb\\"])
def test_a_term_stays_a_term(store, text):
    graph = opened(store.load(f"{PREFIX} :a :p {literal(text)} . :b :p 1 ."))
    node = graph.node(literal(text))
    assert is_literal(graph.term(node))
    assert list(map(graph.term, graph.subjects("<urn:x:p>", node))) == ["<urn:x:a>"]
    assert graph.node("<urn:x:a> } { ?s ?p <urn:x:b>") is None


@pytest.mark.parametrize(
    "sweep", [len, list, StoreGraph.nodes, lambda g: g.predicates, lambda g: g.subjects_of("<urn:x:p>")]
)
def test_a_pass_over_the_whole_graph_stops_the_work(sweep):
    with Faulty() as server, pytest.raises(OutOfBudgetError, match="everything"):
        sweep(opened(server.endpoint))
