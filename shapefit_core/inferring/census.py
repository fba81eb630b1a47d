"""The statistics of one class, from which constraints are proposed. A store can work them out itself."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field

from shapefit_core.constraints.place import Leg, Place
from shapefit_core.constraints.scope import Scope
from shapefit_core.inferring.tallies import Tally
from shapefit_core.rdf.store.client import can_be_written, integer, values, written
from shapefit_core.rdf.store.listing import store_of
from shapefit_core.rdf.store.transport import PartialReplyError
from shapefit_core.rdf.terms import Term, is_blank, literal, literal_parts
from shapefit_core.rdf.vocabulary import RDF

#: Of one property. It is more than it takes to believe in a pattern.
MOST_ASKED_VALUES = 2_500

#: How many nodes belong to exactly these of the classes that get a shape.
_Sorts = Counter[frozenset[Term]]


@dataclass
class Census:
    sorts: _Sorts = field(default_factory=Counter)
    users: defaultdict[Leg, _Sorts] = field(default_factory=lambda: defaultdict(Counter))
    tallies: defaultdict[Place, Tally] = field(default_factory=lambda: defaultdict(Tally))

    def using(self, leg: Leg, sorts: Iterable[frozenset[Term]]) -> int:
        return sum(self.users[leg][sort] for sort in sorts)


def asked_census(
    scope: Scope, instances: str, classes: Collection[Term], is_property: Callable[[Term], bool]
) -> Census:
    """Of what the pattern `instances` binds `?node` to, without the members of lists."""
    graph, census = store_of(scope.graph), Census()
    client, typed = graph.client, graph.aliases.get(RDF.type, RDF.type)
    has_kind = f"{instances} ?node {written(typed)} ?kind ."
    kinds = sorted(kind for (kind,) in client.select("?kind", has_kind))
    if not all(map(can_be_written, kinds)):
        raise PartialReplyError
    graph.prefetch(map(graph.table.number, kinds))
    above = [frozenset(_with_superclasses(scope, [kind])).intersection(classes) for kind in kinds]
    numbered = values("?kind ?i", [(kind, literal(str(i))) for i, kind in enumerate(kinds)])
    sorted_ = f'SELECT ?node (GROUP_CONCAT(?i; SEPARATOR=" ") AS ?sort) WHERE {{ {numbered} {has_kind} }}'
    sized = f"SELECT ?node ?p (COUNT(DISTINCT ?value) AS ?size) WHERE {{ {instances} ?node ?p ?value }}"
    both = f"{{ {sorted_} GROUP BY ?node }} {{ {sized} GROUP BY ?node ?p }}"
    counted = f"{{ SELECT ?p ?sort ?size (COUNT(*) AS ?n) WHERE {{ {both} }} GROUP BY ?p ?sort ?size }}"
    for predicate, numbers, size, nodes in sorted(client.select("?p ?sort ?size ?n", counted)):
        sort = frozenset[Term]().union(*(above[int(i)] for i in literal_parts(numbers).lexical.split()))
        if predicate == typed:
            census.sorts[sort] += integer(nodes)
        elif is_property(predicate):
            census.users[Leg(predicate)][sort] += integer(nodes)
            census.tallies[Leg(predicate),].sizes[integer(size)] += integer(nodes)
    for (leg,), tally in census.tallies.items():
        if not can_be_written(leg.predicate):
            raise PartialReplyError
        _ask_for_values(scope, f"{instances} ?node {written(leg.predicate)} ?value .", tally)
    return census


def _ask_for_values(scope: Scope, pattern: str, tally: Tally) -> None:
    """Those with the least hashes, so that the sample does not depend on any order."""
    graph = store_of(scope.graph)
    hashed = 'MIN(MD5(ENCODE_FOR_URI(COALESCE(STR(?value), STR(?node), ""))))'
    used = f"SELECT ?value (COUNT(DISTINCT ?node) AS ?n) ({hashed} AS ?hash) WHERE {{ {pattern} }}"
    sample = f"{{ {used} GROUP BY ?value ORDER BY ?hash LIMIT {MOST_ASKED_VALUES} }}"
    # No later query could ask about a blank value.
    kind = f"OPTIONAL {{ ?value {graph.written(RDF.type)} ?kind FILTER(COALESCE(isBlank(?value), false)) }}"
    kinds = defaultdict[Term, list[Term]](list)
    for value, uses, its in graph.client.select("?value ?n ?kind", f"{sample} {kind}"):
        name = f"_:sampled{value[2:]}" if is_blank(value) else value
        tally.uses[name] = integer(uses)
        if is_blank(value):
            kinds[name] += [its] if its and not is_blank(its) else []
    tally.classes = {name: _with_superclasses(scope, its) for name, its in kinds.items()}


def _with_superclasses(scope: Scope, kinds: Iterable[Term]) -> tuple[Term, ...]:
    """The narrowest first."""
    graph = scope.graph
    above = {graph.term(c) for kind in kinds for c in scope.classes.superclasses(graph.table.number(kind))}
    return tuple(sorted(filter(scope.may_name, above), key=scope.breadth))
