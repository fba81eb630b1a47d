"""The statistics of one class, from which constraints are proposed. A store can work them out itself."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field

from shapefit_core.constraints.checksums import checksum
from shapefit_core.constraints.place import Leg, Place
from shapefit_core.constraints.scope import Scope
from shapefit_core.inferring.tallies import Tally
from shapefit_core.rdf.store.client import can_be_written, integer, only_blank, values, written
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
    rows = client.select("?p ?size ?sum ?sort ?n", _counts(instances, has_kind, kinds))
    for predicate, size, _, numbers, nodes in sorted(rows):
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


def _counts(instances: str, has_kind: str, kinds: Sequence[Term]) -> str:
    """`?n` nodes have `?size` values of `?p`, and the kinds whose numbers are in `?sort`."""
    table = values(
        "?kind ?i ?hash", [(kind, literal(str(i)), checksum(kind)) for i, kind in enumerate(kinds)]
    )
    # A store concatenates in any order, so it takes a sum to tell that two nodes have the same kinds.
    of_kinds = '(SUM(?hash) AS ?sum) (GROUP_CONCAT(?i; SEPARATOR=" ") AS ?numbers)'
    sorts = f"SELECT ?node {of_kinds} WHERE {{ {table} {has_kind} }} GROUP BY ?node"
    sizes = f"SELECT ?node ?p (COUNT(DISTINCT ?value) AS ?size) WHERE {{ {instances} ?node ?p ?value }}"
    return (
        "{ SELECT ?p ?size ?sum (SAMPLE(?numbers) AS ?sort) (COUNT(*) AS ?n)"
        f" WHERE {{ {{ {sorts} }} {{ {sizes} GROUP BY ?node ?p }} }} GROUP BY ?p ?size ?sum }}"
    )


def _ask_for_values(scope: Scope, pattern: str, tally: Tally) -> None:
    """Those with the least hashes, so that the sample does not depend on any order."""
    graph = store_of(scope.graph)
    hashed = 'MIN(MD5(ENCODE_FOR_URI(COALESCE(STR(?value), STR(?node), ""))))'
    used = f"SELECT ?value (COUNT(DISTINCT ?node) AS ?n) ({hashed} AS ?hash) WHERE {{ {pattern} }}"
    sample = f"{{ {used} GROUP BY ?value ORDER BY ?hash LIMIT {MOST_ASKED_VALUES} }}"
    # No later query could ask about a blank value.
    kind = f"OPTIONAL {{ ?value {graph.written(RDF.type)} ?kind {only_blank('?value')} }}"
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
