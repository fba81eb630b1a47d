"""What the queries of shapes find. Each may raise `QueryError`."""

from collections.abc import Collection, Mapping

from shapefit_core.common.budget import Budget
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term
from shapefit_core.shacl.reading.definitions import Sparql
from shapefit_core.shacl.reading.paths import Automaton
from shapefit_core.shacl.sparql.engine import solve
from shapefit_core.shacl.sparql.query import THIS, VALUE
from shapefit_core.shacl.sparql.tokens import QueryError


def selected(sparql: Sparql, graph: Graph, budget: Budget) -> set[int]:
    solutions = solve(sparql.query, [()], graph, sparql.shapes, budget).get((), [])
    return {graph.table.number(each[THIS]) for each in solutions if THIS in each}


def objections(
    sparql: Sparql, path: Automaton | None, nodes: Collection[int], graph: Graph, budget: Budget
) -> dict[int, list[Mapping[str, Term]]]:
    """For each focus node, a solution for each result: those of a SELECT, or the values that fail an ASK."""
    found: dict[int, list[Mapping[str, Term]]] = {node: [] for node in nodes}
    rows: list[tuple[Term, ...]] = [(graph.term(node),) for node in nodes]
    if sparql.query.is_ask:
        values = {node: path.values(graph, node, budget) if path else [node] for node in nodes}
        rows = [(graph.term(node), graph.term(value)) for node in nodes for value in values[node]]
    solutions = solve(sparql.query, rows, graph, sparql.shapes, budget) if rows else {}
    for row in rows:
        if not sparql.query.is_ask:
            found[graph.table.numbers[row[0]]] += solutions.get(row, ())
        elif row not in solutions:
            found[graph.table.numbers[row[0]]].append({VALUE: row[1]})
    if any(each.get("?failure", "").startswith('"true"') for some in solutions.values() for each in some):
        raise QueryError("it reports a failure")
    return found
