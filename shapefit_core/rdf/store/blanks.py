"""Blank nodes of a store. No query can name one, and their labels hold for one reply only.

So they are read by way of a pattern that finds them, with all the blank nodes that they are joined to:
a *cluster*. One reply holds a cluster whole, and its content then gives its nodes lasting names.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from hashlib import blake2b
from itertools import pairwise
from typing import Literal, NamedTuple

from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.rdf.store.client import Client, only_blank
from shapefit_core.rdf.store.transport import PartialReplyError
from shapefit_core.rdf.terms import Term, Triple, is_blank
from shapefit_core.rdf.vocabulary import RDF

#: From one blank node to the next: along a triple, against one, or down the rest of a list.
_Route = tuple[Literal["along", "against", "rest"], ...]

_LONGEST_ROUTE = 24


class Cluster(NamedTuple):
    #: The same for the same content, in whichever reply.
    name: str
    #: All that have one of its nodes as subject or object.
    triples: list[Triple]
    #: Those of its nodes that the pattern found.
    found: list[Term]


def read_clusters(client: Client, pattern: Callable[[str], str]) -> list[Cluster]:
    """Of the blank nodes that a variable takes in `pattern(variable)`, which has no other `?b...`."""
    routes: set[_Route] = {()}
    has_paths = True
    while True:
        try:
            rows = client.select("?found ?bs ?bp ?bo", _query(pattern, routes))
        except PartialReplyError:
            if not any("rest" in route for route in routes):
                raise
            routes, has_paths = {()}, False
            continue
        found = {row[0] for row in rows if row[0]}
        triples = [(s, p, o) for _, s, p, o in rows if p]
        needed = _routes(found, triples, has_paths)
        if needed <= routes:
            return list(_clusters(found, triples))
        if max(map(len, needed)) > _LONGEST_ROUTE:
            raise OutOfBudgetError("unnamed")
        routes |= needed


def _query(pattern: Callable[[str], str], routes: Iterable[_Route]) -> str:
    branches = [_way(pattern, (), "?found")]
    branches += [f"{_way(pattern, r, end)} ?bs ?bp ?bo" for r in sorted(routes) for end in ("?bs", "?bo")]
    return " UNION ".join(f"{{ {branch} }}" for branch in branches)


def _way(pattern: Callable[[str], str], route: _Route, end: str) -> str:
    stops = [*(f"?b{n}" for n in range(len(route))), end]
    way = f"{pattern(stops[0])} {only_blank(stops[0])}"
    for n, (move, (here, there)) in enumerate(zip(route, pairwise(stops), strict=True)):
        verb = f"{RDF.rest}+" if move == "rest" else f"?by{n}"
        way += f" {there} {verb} {here} ." if move == "against" else f" {here} {verb} {there} ."
        way += f" {only_blank(there)}"
    return way


def _routes(found: set[Term], triples: Sequence[Triple], has_paths: bool) -> set[_Route]:
    """One to each blank node that the triples show. Once all were asked for, nothing is missing."""
    moves: defaultdict[Term, list[tuple[_Route, Term]]] = defaultdict(list)
    for subject, predicate, object_ in triples:
        if is_blank(subject) and is_blank(object_):
            moves[subject].append((("rest" if has_paths and predicate == RDF.rest else "along",), object_))
            moves[object_].append((("against",), subject))
    routes: dict[Term, _Route] = dict.fromkeys(found, ())
    level = list(found)
    while level:
        reached: dict[Term, _Route] = {}
        for node in level:
            for move, end in moves[node]:
                route = routes[node] if routes[node][-1:] == move == ("rest",) else routes[node] + move
                if end not in routes:
                    reached[end] = min(route, reached.get(end, route))
        routes |= reached
        level = list(reached)
    return set(routes.values())


def _clusters(found: set[Term], triples: Sequence[Triple]) -> Iterator[Cluster]:
    touching: defaultdict[Term, list[Triple]] = defaultdict(list)
    for triple in triples:
        for node in filter(is_blank, {triple[0], triple[2]}):
            touching[node].append(triple)
    seen = set[Term]()
    copies = defaultdict[str, int](int)
    for first in found:
        if first in seen:
            continue
        seen.add(first)
        nodes = [first]
        for node in nodes:
            new = {end for triple in touching[node] for end in triple[::2] if is_blank(end)} - seen
            seen |= new
            nodes += new
        colours = _colours({node: touching[node] for node in nodes})
        content = _digest(sorted(colours.values()))
        # No pattern tells equal clusters apart, so they always come together.
        copies[content] += 1
        name = f"{content}c{copies[content]}"
        names = {node: f"_:s{name}n{n}" for n, node in enumerate(sorted(nodes, key=colours.__getitem__))}
        own = {(names.get(s, s), p, names.get(o, o)) for node in nodes for s, p, o in touching[node]}
        yield Cluster(name, sorted(own), sorted(names[node] for node in nodes if node in found))


def _colours(touching: dict[Term, list[Triple]]) -> dict[Term, str]:
    """Refined by each node's triples, until that tells no more nodes apart."""
    colours, kinds = dict.fromkeys(touching, ""), 0
    while kinds < (kinds := len(set(colours.values()))):
        colours = {
            node: _digest(
                [
                    colours[node],
                    *sorted(" ".join("*" if t == node else colours.get(t, t) for t in e) for e in its),
                ]
            )
            for node, its in touching.items()
        }
    return colours


def _digest(lines: Iterable[str]) -> str:
    return blake2b("\n".join(lines).encode(errors="surrogatepass"), digest_size=8).hexdigest()
