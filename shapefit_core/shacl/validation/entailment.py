"""RDFS entailment: the graph that is validated where `sh:entailment` or the user asks for it.

These are the rules of RDF 1.1 Semantics, section 9.2.1, without the axiomatic triples and the datatypes.
"""

from collections.abc import Iterator
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from shapefit_core.common.budget import Budget
from shapefit_core.rdf.graph.adjacency import Numbers, distinct, sorted_rows
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, TermTable, Triple, is_blank, is_iri
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import Mistake

RDFS_REGIME = "<http://www.w3.org/ns/entailment/RDFS>"

#: An instance of the first has the second with the third, or with itself.
_BY_CLASS = (
    (RDF.Property, RDFS.subPropertyOf, None),
    (RDFS.Class, RDFS.subClassOf, None),
    (RDFS.Class, RDFS.subClassOf, RDFS.Resource),
    (RDFS.ContainerMembershipProperty, RDFS.subPropertyOf, RDFS.member),
    (RDFS.Datatype, RDFS.subClassOf, RDFS.Literal),
)
#: The object of the first may be replaced with what is above it by the second.
_UPWARDS = (
    (RDF.type, RDFS.subClassOf),
    (RDFS.subClassOf, RDFS.subClassOf),
    (RDFS.subPropertyOf, RDFS.subPropertyOf),
)
#: A deep hierarchy derives each triple many times over, so that not all derivations fit into memory.
_ROWS_AT_ONCE = 2_000_000

_closures: WeakKeyDictionary[Graph, Graph] = WeakKeyDictionary()


def asking_for_rdfs(catalogue: Catalogue) -> Catalogue:
    if infers(catalogue):
        return catalogue
    return replace(catalogue, entailments=(*catalogue.entailments, (RDF.nil, SH.entailment, RDFS_REGIME)))


def infers(catalogue: Catalogue) -> bool:
    return any(regime == RDFS_REGIME for *_, regime in catalogue.entailments)


def unsupported_regimes(catalogue: Catalogue) -> tuple[Mistake, ...]:
    """Any result might be different under one of these, so SHACL forbids giving any."""
    advice = f"so nothing is validated; the only one that is supported is {RDFS_REGIME}"
    return tuple(
        Mistake(triple, f"the entailment regime {triple[2]} is not supported, {advice}", "not-evaluated")
        for triple in catalogue.entailments
        if triple[2] != RDFS_REGIME
    )


def entailed(catalogue: Catalogue, graph: Graph, budget: Budget) -> Graph:
    """The graph as the shapes of `catalogue` see it."""
    if not infers(catalogue):
        return graph
    if graph not in _closures:
        _closures[graph] = rdfs_closure(graph, budget)
    return _closures[graph]


def rdfs_closure(graph: Graph, budget: Budget) -> Graph:
    rows, size = graph.rows(), -1
    while len(rows) != size:
        size, parts, waiting = len(rows), [rows], 0
        for part in _consequences(rows, graph.table):
            budget.spend(len(part) // 8 + 1)
            parts.append(part)
            waiting += len(part)
            if waiting > max(len(parts[0]), _ROWS_AT_ONCE):
                parts, waiting = [_merged(parts)], 0
        rows = _merged(parts)
    # A derivation may pass through a literal as a subject or a blank node as a predicate, but not end there.
    terms = graph.table.terms
    subjects = [n for n in distinct(rows[:, 0]).tolist() if is_iri(terms[n]) or is_blank(terms[n])]
    predicates = [n for n in distinct(rows[:, 1]).tolist() if is_iri(terms[n])]
    return Graph(graph.table, rows[np.isin(rows[:, 0], subjects) & np.isin(rows[:, 1], predicates)])


def nearest_stated(triple: Triple, stated: Graph, closure: Graph) -> Triple | None:
    """A triple of the same subject to show for one of `closure`: at best, the one that it follows from."""
    if stated.has(triple):
        return triple
    subject, predicate, object_ = triple
    edges, term = stated.outgoing(stated.table.numbers[subject]), stated.term
    below = sorted(p for p in edges if p == predicate or closure.has((p, RDFS.subPropertyOf, predicate)))
    for narrower in below:
        if stated.has((subject, narrower, object_)):
            return subject, narrower, object_
    via = dict(_UPWARDS).get(predicate)
    lower = [(subject, p, term(end)) for p in below for end in edges[p]] if via else []
    premises = [each for each in lower if via and closure.has((each[2], via, object_))]
    return min(premises or ((subject, p, min(map(term, ends))) for p, ends in edges.items()), default=None)


def _consequences(rows: Numbers, table: TermTable) -> Iterator[Numbers]:
    """Each rule, applied once."""
    number = table.number
    type_ = number(RDF.type)

    def having(predicate: Term) -> Numbers:
        return rows.compress(rows[:, 1] == number(predicate), axis=0)

    yield _rows(distinct(rows[:, 1]), type_, number(RDF.Property))
    yield _rows(distinct(rows[:, ::2]), type_, number(RDFS.Resource))
    typings = having(RDF.type)
    for class_, predicate, object_ in _BY_CLASS:
        instances = typings[typings[:, 2] == number(class_), 0]
        yield _rows(instances, number(predicate), number(object_) if object_ else instances)
    for column, predicate in ((0, RDFS.domain), (2, RDFS.range)):
        yield from (_rows(found[:, column], type_, up) for found, up in _joined(rows, 1, having(predicate)))
    for found, up in _joined(rows, 1, having(RDFS.subPropertyOf), is_strict=True):
        yield _rows(found[:, 0], up, found[:, 2])
    for predicate, via in _UPWARDS:
        for found, up in _joined(having(predicate), 2, having(via), is_strict=True):
            yield _rows(found[:, 0], found[:, 1], up)


def _joined(
    rows: Numbers, column: int, links: Numbers, is_strict: bool = False
) -> Iterator[tuple[Numbers, Numbers]]:
    """In parts: each row once for each link whose subject is in its `column`, and that link's object."""
    links = sorted_rows(links[links[:, 0] != links[:, 2]] if is_strict else links)
    if not len(links):
        return
    fan_out = np.bincount(links[:, 0], minlength=rows.max(initial=0) + 1)
    first = fan_out.cumsum() - fan_out
    step = max(1, _ROWS_AT_ONCE // int(fan_out.max()))
    for start in range(0, len(rows), step):
        part = rows[start : start + step]
        counts = fan_out[part[:, column]]
        offsets = (first[part[:, column]] - (counts.cumsum() - counts)).repeat(counts)
        yield part.repeat(counts, axis=0), links[offsets + np.arange(len(offsets)), 2]


def _rows(subjects: np.ndarray, predicates: Numbers | int, objects: Numbers | int) -> Numbers:
    return np.stack(np.broadcast_arrays(subjects, predicates, objects), axis=1, dtype=np.int32)


def _merged(parts: list[Numbers]) -> Numbers:
    rows = sorted_rows(np.concatenate(parts))
    is_first = np.ones(len(rows), dtype=bool)
    is_first[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    return rows.compress(is_first, axis=0)
