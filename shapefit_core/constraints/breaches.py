"""How a node fares under learned constraints, as the validator has it."""

from collections.abc import Iterable
from typing import NamedTuple

from shapefit_core.constraints.assembly import assembled
from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.scope import Scope
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Triple
from shapefit_core.rdf.vocabulary import RDF, SH
from shapefit_core.shacl.validation.violations import Violation


class Breach(NamedTuple):
    constraint: Candidate
    #: At the constraint's own place, however far that is from the node.
    violation: Violation


def breaches_at(scope: Scope, constraints: Iterable[Candidate], node: int) -> tuple[Breach, ...]:
    """The likeliest rule first."""
    breaches = []
    for constraint in sorted(constraints, key=lambda each: each.price):
        if found := scope.trial.violations(assembled([constraint]), {node}).get(node):
            is_wrapped = found[0].constraint.parameter == SH.node != constraint.test.part.parameter
            breaches.append(Breach(constraint, found[0].cause if is_wrapped and found[0].cause else found[0]))
    return tuple(breaches)


def tested_triples(graph: Graph, constraints: Iterable[Candidate], node: int) -> tuple[Triple, ...]:
    """Those of the node itself that a constraint starts from."""
    triples: set[Triple] = set()
    for constraint in constraints:
        if constraint.place and constraint.place[0].way == "backwards":
            predicate = constraint.place[0].predicate
            triples.update(
                (graph.term(s), predicate, graph.term(node)) for s in graph.subjects(predicate, node)
            )
        elif constraint.place or constraint.test.part.parameter == SH["class"]:
            predicate = constraint.place[0].predicate if constraint.place else RDF.type
            triples.update(
                (graph.term(node), predicate, graph.term(o)) for o in graph.objects(node, predicate)
            )
    return tuple(sorted(triples))
